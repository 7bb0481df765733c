from django.core import mail

from teambuilder.accounts.models import Student
from tests.accounts.visits import ask_for_code, by_password, is_signed_in, last_code, type_code, with_password


def test_300_students_behind_one_address_all_sign_in(cohort, client):
    rows = Student.objects.bulk_create(Student(cohort=cohort, number=n, email=f"s{n}@example.org") for n in range(300))
    for row in rows:
        client.cookies.clear()
        client.post("/accounts/login/code/", {"email": row.email})
        assert is_signed_in(type_code(client, last_code()))


def test_one_address_cannot_ask_for_codes_without_end(students, monkeypatch):
    monkeypatch.setattr("teambuilder.accounts.sign_in_forms.CODES_PER_NETWORK_ADDRESS", 2)
    monkeypatch.setattr("teambuilder.accounts.sign_in_forms.WINDOW_SECONDS", 10**9)
    for student in students[:3]:
        ask_for_code(student.email)
    ask_for_code(students[3].email, REMOTE_ADDR="192.0.2.1")
    assert [message.to[0] for message in mail.outbox] == [students[n].email for n in (0, 1, 3)]


def test_one_mailbox_cannot_be_flooded(students):
    for number in range(6):
        client = ask_for_code("pupil1@example.org", REMOTE_ADDR=f"192.0.2.{number}")
    assert len(mail.outbox) == 3
    assert "Too many attempts" in client.asked.text


def test_guessing_a_password_stops_after_five_wherever_it_comes_from(teacher, colleague):
    with_password(teacher), with_password(colleague)
    for number in range(5):
        by_password(teacher.email, "a guess", REMOTE_ADDR=f"192.0.2.{number}", HTTP_HOST=f"localhost:{8000 + number}")
    assert "Too many attempts" in by_password(teacher.email).answer.text
    assert is_signed_in(by_password(colleague.email))


def test_the_forwarded_address_counts_only_behind_a_declared_proxy(teacher, settings):
    with_password(teacher)
    settings.ACCOUNT_RATE_LIMITS = {"login_failed": "1/5m/ip"}
    by_password("someone", HTTP_X_FORWARDED_FOR="192.0.2.1")
    assert not is_signed_in(by_password(teacher.email, HTTP_X_FORWARDED_FOR="192.0.2.2"))
    settings.ALLAUTH_TRUSTED_PROXY_COUNT = 1
    by_password("someone", HTTP_X_FORWARDED_FOR="192.0.2.1")
    assert not is_signed_in(by_password(teacher.email, HTTP_X_FORWARDED_FOR="192.0.2.9, 192.0.2.1"))
    assert is_signed_in(by_password(teacher.email, HTTP_X_FORWARDED_FOR="192.0.2.2"))
