import pytest
from django.utils import translation

from teambuilder.accounts.languages import language_of_address, note_student_language
from teambuilder.accounts.models import User
from teambuilder.jobs.execution import JobFailed, execute
from teambuilder.jobs.models import Job
from teambuilder.mail.letters import Letter, Text, write

# From Django's own catalogue.
REQUIRED, IN_CHINESE = "This field is required.", "这个字段是必填项。"


def language_of_page(client, browser=""):
    page = client.get("/", follow=True, headers={"Accept-Language": browser})
    assert f'<html lang="{page["Content-Language"]}">' in page.text
    assert 'action="/language/"' in page.text
    return page["Content-Language"]


def write_required():
    return Text("", translation.gettext(REQUIRED))


def fail_required(_claim):
    raise JobFailed(translation.gettext(REQUIRED))


@pytest.mark.parametrize(("browser", "shown"), [("zh-CN,zh;q=0.9", "zh-hans"), ("en-US", "en-gb"), ("fr", "en-gb")])
def test_the_browser_chooses_until_the_person_does(client, admin, browser, shown):
    assert language_of_page(client, browser) == shown
    client.post("/language/", {"language": "zh-hans"})
    assert language_of_page(client, "en") == "zh-hans"


def test_a_choice_follows_the_account_to_another_browser(teacher, client_of):
    answer = client_of(teacher).post("/language/", {"language": "zh-hans", "next": "https://example.org/"})
    assert answer.url == "/"
    client_of(teacher).post("/language/", {"language": "klingon"})
    assert language_of_page(client_of(teacher), "en") == "zh-hans"


def test_signing_in_notes_the_browsers_language_for_mail(teacher, client):
    teacher.set_password("a long password")
    teacher.save()
    form = {"login": teacher.username, "password": "a long password"}
    client.post("/accounts/login/", form, headers={"Accept-Language": "zh-CN"})
    assert language_of_address(teacher.email) == "zh-hans"


def test_mail_is_in_the_recipients_language_not_the_senders(students, rf, settings):
    settings.MAIL_WRITERS = {"required": f"{__name__}.write_required"}
    note_student_language(rf.get("/", headers={"Accept-Language": "zh-CN"}), students[0])
    with translation.override("zh-hans"):
        bodies = [write(Letter(student.email, "required", {})).body for student in students[:2]]
    assert bodies == [IN_CHINESE, REQUIRED]
    settings.LANGUAGE_CODE = "zh-hans"
    assert language_of_address(students[1].email) == "zh-hans"


def test_a_job_speaks_its_owners_language(teacher, settings):
    settings.JOB_HANDLERS = {"required": f"{__name__}.fail_required"}
    User.objects.filter(pk=teacher.pk).update(language="zh-hans")
    execute(Job.objects.create(kind="required", owner=teacher).pk)
    assert Job.objects.get().error == IN_CHINESE
