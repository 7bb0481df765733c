import re
import time
from datetime import timedelta

import pytest
from django.core import mail
from django.test import Client
from django.utils import timezone

from teambuilder.accounts.housekeeping import forget_what_has_lapsed
from teambuilder.accounts.links import hand_out_links, locked_out, withdraw_links
from teambuilder.accounts.models import AuditEntry, Cohort, PersonalLink, Role, Student, User
from tests.accounts import visits
from tests.accounts.visits import ask_for_code, by_code, by_link, is_signed_in, last_code, rows_seen_by, type_code


@pytest.fixture
def elsewhere(students):
    """The first student's row in a cohort that the teacher does not teach."""
    return Student.objects.create(cohort=Cohort.objects.create(name="Other"), number="1", email="Pupil1@Example.org")


def readdress(student, email):
    Student.objects.filter(pk=student.pk).update(email=email)


def link_for(admin, student, days=7):
    return hand_out_links(admin, student.cohort, Student.objects.filter(pk=student.pk), days)[0].url


def test_a_code_opens_every_row_with_that_address_in_any_case(students, elsewhere):
    assert rows_seen_by(by_code("PUPIL1@example.org")) == [students[0], elsewhere]


def test_a_code_works_only_where_it_was_asked_for_and_not_after_three_wrong_ones(students):
    client = ask_for_code("pupil1@example.org")
    code = last_code()
    assert not is_signed_in(type_code(ask_for_code("pupil2@example.org"), code))
    for _guess in range(3):
        type_code(client, "AAAA-AAAA")
    assert not is_signed_in(type_code(client, code))


def test_going_back_to_correct_a_mistyped_address_works(students):
    client = ask_for_code("pupil1@example.ogr")
    client.post("/accounts/login/code/", {"email": "pupil1@example.org"})
    assert rows_seen_by(type_code(client, last_code())) == [students[0]]


@pytest.mark.parametrize(("minutes", "works"), [(14, True), (16, False)])
def test_a_code_lasts_fifteen_minutes(students, monkeypatch, minutes, works):
    client = ask_for_code("pupil1@example.org")
    later = time.time() + minutes * 60
    monkeypatch.setattr(time, "time", lambda: later)
    assert is_signed_in(type_code(client, last_code())) == works


def test_sign_in_does_not_say_who_is_on_a_roster(students, teacher):
    pages = set()
    for address in ("pupil1@example.org", "nobody@example.org", teacher.email):
        client = ask_for_code(address)
        wrong = client.post(client.asked.url, {"code": "AAAA-AAAA"})
        pages.add((client.asked.url, re.sub(r"[A-Za-z0-9]{64}", "", wrong.text.replace(address, ""))))
    assert len(pages) == 1
    assert [message.to for message in mail.outbox] == [["pupil1@example.org"]]


@pytest.mark.parametrize("code", ["", "-", " ", "None"])
def test_an_address_that_was_sent_no_code_accepts_none(students, teacher, code):
    for address in ("nobody@example.org", teacher.email):
        assert not is_signed_in(type_code(ask_for_code(address), code))


def test_staff_get_no_code_even_from_a_roster_or_the_password_form(students, teacher):
    readdress(students[0], teacher.email.upper())
    ask_for_code(teacher.email)
    visits.by_password(teacher.email, "")
    Client().post("/accounts/login/", {"login": teacher.email})
    assert mail.outbox == []
    assert list(locked_out(students[0].cohort)) == [students[0]]


def test_a_corrected_address_takes_the_row_from_whoever_had_it(students):
    wrong_person = by_code("pupil1@example.org")
    readdress(students[0], "right@example.org")
    assert rows_seen_by(wrong_person) == []
    assert rows_seen_by(by_code("right@example.org")) == [students[0]]


def test_a_teacher_who_types_their_own_mailbox_on_a_row_gets_only_that_row(students, elsewhere):
    student = by_code("pupil1@example.org")
    readdress(students[0], "private@example.org")
    assert rows_seen_by(by_code("private@example.org")) == [students[0]]
    assert rows_seen_by(student) == [elsewhere]


def test_a_link_opens_one_row_whatever_its_address(admin, students, elsewhere):
    student = by_code("pupil1@example.org")
    holder = by_link(link_for(admin, students[0]))
    assert (rows_seen_by(holder), rows_seen_by(student)) == ([students[0]], [elsewhere])
    assert rows_seen_by(by_code("pupil1@example.org")) == [students[0], elsewhere]
    assert rows_seen_by(holder) == []


def test_a_link_never_opens_a_staff_account(admin, students):
    Student.objects.filter(pk=students[0].pk).update(email=admin.email, user=admin)
    holder = by_link(link_for(admin, students[0]))
    assert (rows_seen_by(holder), holder.get("/staff/").status_code) == ([students[0]], 403)


def test_two_classmates_with_one_address_both_need_links(students, cohort):
    first = by_code("pupil1@example.org")
    readdress(students[1], "pupil1@example.org")
    assert rows_seen_by(first) == []
    ask_for_code("pupil1@example.org")
    assert len(mail.outbox) == 1
    assert list(locked_out(cohort)) == students[:2]


def test_a_student_with_a_password_may_use_it(student_user, students):
    visits.with_password(student_user)
    assert rows_seen_by(visits.by_password("pupil1")) == [students[0]]


def test_a_link_survives_a_scanner_and_works_again_until_it_expires(admin, students):
    url, scanner = link_for(admin, students[0]), Client()
    assert (scanner.head(url).status_code, scanner.get(url).status_code) == (200, 200)
    assert not is_signed_in(scanner)
    assert "Pupil" not in scanner.get(url).text
    phone, laptop = by_link(url), by_link(url)
    assert rows_seen_by(phone) == rows_seen_by(laptop) == [students[0]]
    assert phone.session.get_expiry_date() == PersonalLink.objects.get().expires_at
    PersonalLink.objects.update(expires_at=timezone.now())
    assert Client().post(url).status_code == 410


def test_replacing_or_withdrawing_a_link_signs_its_holder_out(admin, students, cohort):
    old = link_for(admin, students[0])
    holder = by_link(old)
    new_holder = by_link(link_for(admin, students[0]))
    assert (is_signed_in(holder), is_signed_in(by_link(old)), is_signed_in(new_holder)) == (False, False, True)
    withdraw_links(admin, cohort)
    assert not is_signed_in(new_holder)


def test_with_mail_off_the_pages_say_so_and_an_admin_hands_out_links(admin, students, cohort, client_of, settings):
    settings.MAIL_ENABLED = False
    assert "mail is off" in Client().get("/accounts/login/").text
    assert "Mail is off" in ask_for_code("pupil1@example.org").asked.text
    choice = {"who": "locked_out", "days": 30, "spreadsheet": ""}
    sheet = client_of(admin).post(f"/accounts/links/{cohort.pk}/", choice).text
    urls = re.findall(r"http[^,]+", sheet)
    assert (len(urls), rows_seen_by(by_link(urls[3]))) == (12, [students[3]])
    assert AuditEntry.objects.get().summary == "Handed out 12 personal links in Class A, for 30 days"
    assert "no links were made" in client_of(admin).post(f"/accounts/links/{cohort.pk}/", choice).text


def test_an_account_with_no_rows_is_deleted_in_time(students):
    by_code("pupil1@example.org")
    by_code("pupil2@example.org")
    students[0].delete()
    User.objects.update(created_at=timezone.now() - timedelta(days=1))
    forget_what_has_lapsed()
    assert [user.email for user in User.objects.filter(role=Role.STUDENT)] == ["pupil2@example.org"]
