import re
import time

import pytest
from allauth.mfa.totp.internal.auth import format_hotp_value, hotp_value
from django.core import mail
from django.test import Client

from teambuilder.accounts.models import Role, User
from tests.accounts.visits import PASSWORD, ask_for_code, by_password, is_signed_in, last_code, type_code, with_password

NEW = {"name": "New Teacher", "email": "New@Example.org", "role": "teacher"}


def link_in(text):
    return re.search(r"http://\S+/reset/key/[\w-]+/", text)[0]


def choose_password(link, password=PASSWORD):
    client = Client()
    if (page := client.get(link)).status_code == 302:
        client.post(page.url, {"password1": password, "password2": password})
    return client


def details(member, **changes):
    return {"name": member.name, "email": member.email, "role": member.role, "is_active": "on", **changes}


@pytest.mark.parametrize("mail_enabled", [True, False])
def test_an_invitation_survives_a_scanner_and_works_once(admin, cohort, client_of, settings, mail_enabled):
    settings.MAIL_ENABLED = mail_enabled
    page = client_of(admin).post("/staff/invite/", {**NEW, "cohorts": [cohort.pk]})
    link = link_in(mail.outbox[0].body if mail_enabled else page.text)
    assert link.startswith(settings.SITE_URL)
    Client().get(link, follow=True)
    assert is_signed_in(choose_password(link))
    assert not is_signed_in(choose_password(link, "another long password"))
    assert by_password("new@example.org").get(cohort.get_absolute_url()).status_code == 200


def test_a_password_link_does_not_sign_in_someone_who_was_disabled(admin, client_of):
    client_of(admin).post("/staff/invite/", NEW)
    User.objects.filter(email="new@example.org").update(is_active=False)
    assert not is_signed_in(choose_password(link_in(mail.outbox[0].body)))


def test_an_address_cannot_be_invited_twice(admin, teacher, client_of):
    page = client_of(admin).post("/staff/invite/", {**NEW, "email": teacher.email.upper()})
    assert "already has this address" in page.text


def test_a_code_sent_before_an_invitation_does_not_open_the_staff_account(admin, students, client_of):
    waiting, code = ask_for_code("pupil1@example.org"), last_code()
    client_of(admin).post("/staff/invite/", {**NEW, "email": "pupil1@example.org", "role": "admin"})
    assert User.objects.get(email="pupil1@example.org").is_admin
    assert not is_signed_in(type_code(waiting, code))


def test_correcting_an_invited_address_ends_the_old_link(admin, client_of):
    client_of(admin).post("/staff/invite/", NEW)
    member = User.objects.get(email="new@example.org")
    client_of(admin).post(f"/staff/{member.pk}/", details(member, email="right@example.org"))
    choose_password(link_in(mail.outbox[0].body))
    member.refresh_from_db()
    assert (member.username, member.has_usable_password()) == ("right@example.org", False)


@pytest.mark.parametrize("change", [{"role": "teacher"}, {"is_active": ""}])
def test_the_last_admin_stays(admin, teacher, client_of, change):
    client = client_of(with_password(admin))
    client.post(f"/staff/{teacher.pk}/", details(teacher, role="admin"))
    assert "last admin" in client.post(f"/staff/{admin.pk}/", details(admin, **change)).text, (
        "the other is only invited"
    )
    with_password(User.objects.get(pk=teacher.pk))
    client.post(f"/staff/{admin.pk}/", details(admin, **change))
    assert list(User.objects.filter(role=Role.ADMIN, is_active=True)) == [teacher]


def test_disabling_ends_a_session(admin, teacher, client_of):
    client = by_password(with_password(teacher).email)
    client_of(admin).post(f"/staff/{teacher.pk}/", details(teacher, is_active=""))
    assert not is_signed_in(client)
    assert not is_signed_in(by_password(teacher.email))


def test_a_teacher_with_no_address_can_be_disabled_but_an_address_cannot_be_removed(admin, teacher, client_of):
    launched = User.objects.create_user("teacher-1a2b", name="From A Course", role=Role.TEACHER)
    for member in (launched, teacher):
        client_of(admin).post(f"/staff/{member.pk}/", details(member, email="", is_active=""))
    assert list(User.objects.filter(is_active=False)) == [launched]
    assert "<strong>teacher-1a2b</strong>" in client_of(admin).post(f"/staff/{launched.pk}/password-link/").text


@pytest.mark.parametrize(("mail_enabled", "way_on"), [(True, "Get a link to choose one"), (False, "ask an admin")])
def test_someone_with_no_password_is_told_why_they_cannot_change_it(teacher, client_of, settings, mail_enabled, way_on):
    settings.MAIL_ENABLED = mail_enabled
    for path in ("/accounts/password/change/", "/accounts/2fa/activate/"):
        page = client_of(teacher).get(path).text
        assert ("You have no password here" in page, way_on in page) == (True, True)


@pytest.mark.parametrize(("address", "is_warned"), [("http://127.0.0.1:8000", True), ("https://t.example", False)])
def test_links_that_only_this_computer_can_open_carry_a_warning(
    admin, cohort, students, client_of, settings, address, is_warned
):
    settings.SITE_URL, settings.MAIL_ENABLED = address, False
    client, links = client_of(admin), f"/accounts/links/{cohort.pk}/"
    for page in (client.get(links), client.post(links, {"who": "all", "days": 7}), client.post("/staff/invite/", NEW)):
        assert ("opens only on this computer" in page.text) == is_warned


def test_a_reset_goes_only_to_staff_and_names_the_site_not_the_host_header(teacher, student_user, settings):
    settings.SITE_URL = "https://teams.example.org"
    for address in (student_user.email, "nobody@example.org", teacher.email):
        page = Client().post("/accounts/password/reset/", {"email": address}, follow=True)
        assert "If a member of staff" in page.text
    (message,) = mail.outbox
    assert (message.to, "https://teams.example.org/accounts/" in message.body) == ([teacher.email], True)


def test_two_factor_outlasts_a_reset_until_an_admin_turns_it_off(admin, teacher, client_of):
    def code(steps_ahead):
        return format_hotp_value(hotp_value(secret, int(time.time()) // 30 + steps_ahead))

    client = by_password(with_password(teacher).email)
    client.post(client.get("/accounts/2fa/activate/").url, {"password": PASSWORD})
    secret = client.get("/accounts/2fa/activate/").context["form"].secret
    assert "Unused codes" in client.post("/accounts/2fa/activate/", {"code": code(0)}, follow=True).text
    Client().post("/accounts/password/reset/", {"email": teacher.email})
    assert not is_signed_in(choose_password(link_in(mail.outbox[-1].body), "another long password"))
    client = by_password(teacher.email, "another long password")
    assert not is_signed_in(client)
    client.post(client.answer.url, {"code": code(1)})
    assert is_signed_in(client)
    client_of(admin).post(f"/staff/{teacher.pk}/two-factor-off/")
    assert is_signed_in(by_password(teacher.email, "another long password"))
