import json
import logging
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone, translation

from teambuilder.accounts.links import hand_out_links
from teambuilder.accounts.models import Cohort, Student
from teambuilder.operations.logs import Formatter
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student
from teambuilder.surveys import services
from teambuilder.surveys.answering import send_answers, stored_answers
from teambuilder.surveys.models import Invitation, Response, Survey
from teambuilder.surveys.progress import Turnout, open_to
from teambuilder.surveys.questions import save_question
from teambuilder.surveys.ready import ready_questions
from tests.evaluations.scenes import in_days
from tests.surveys.scenes import filled, form_url, mailed_links, open_with, ranking


def answers_of(survey, student):
    stored = stored_answers(survey, student)
    return [stored.get(question.pk) for question in survey.questions.all()]


@pytest.fixture
def me(student_user, client_of):
    return client_of(student_user)


def test_answers_of_every_type_become_fields(project, teacher, students, me):
    survey = open_with(project, teacher, "times", "role", "skills", "ambition", "hours", "wanted", "gender", ranking())
    url = form_url(survey, students[0])
    assert url in me.get(reverse("portal:my")).text
    typed = [["mon-3", "tue-10"], "Leading", ["Design"], "4", "7.5", [students[2].pk], "", ["App", "", "Kiln"]]
    page = me.post(url, filled(me, url, survey, *typed, zone="Asia/Kolkata", minutes=30), follow=True)
    assert "Your answers are sent" in page.text
    stored = [["tue-5", "sun-22"], "Leading", ["Design"], 4, 7.5, [students[2].pk], None, ["App", "Kiln"]]
    assert answers_of(survey, students[0]) == stored
    again = me.get(url).text
    assert 'aria-label="Monday 3:30" checked' in again
    assert again.count("Nobody is told who named them") == 1
    assert students[2].number not in again
    assert students[2].email not in again
    assert project.cohorts.get().fields.get(name="Gender").is_sensitive


@pytest.mark.parametrize(
    ("question", "typed", "complaint"),
    [
        ("times", [], "Please answer"),
        ("times", ["mon-25"], "check them again"),
        ("role", "Sleeping", "not one of the choices"),
        ("ambition", "6", "from 1 to 5"),
        ("hours", "nan", "not a number"),
        ("wanted", ["999999"], "no longer in the class"),
        (ranking, ["App", "App"], "only once"),
    ],
)
def test_a_wrong_answer_stores_nothing_and_keeps_the_rest(project, teacher, students, me, question, typed, complaint):
    survey = open_with(project, teacher, "skills", question() if callable(question) else question)
    url = form_url(survey, students[0])
    assert complaint in me.post(url, filled(me, url, survey, ["Design"], typed)).text
    assert answers_of(survey, students[0]) == [None, None]
    assert 'value="Design" checked' in me.get(url).text


def test_a_grid_labelled_for_another_zone_is_not_taken(project, teacher, students, me):
    survey = open_with(project, teacher, "times")
    url = form_url(survey, students[0])
    assert "check them again" in me.post(url, filled(me, url, survey, ["mon-9"], zone="Asia/Kolkata")).text


def test_a_draft_is_private_and_an_older_tab_overwrites_nothing(project, teacher, students, me, client_of):
    survey = open_with(project, teacher, "role")
    url = form_url(survey, students[0])
    old, new = filled(me, url, survey, "Following"), filled(me, url, survey, "Leading")
    assert me.post(url, new | {"draft": 1}).status_code == 204
    assert 'value="Leading" checked' in me.get(url).text
    assert (
        " checked" not in client_of(teacher).get(reverse("surveys:answer_for", args=[survey.pk, students[0].pk])).text
    )
    assert not Turnout.of(survey).answered
    assert [me.post(url, new).status_code for _twice in "12"] == [302, 302]
    assert [me.post(url, late | {"draft": 1}).status_code for late in (old, new)] == [409, 409]
    warned = me.post(url, old)
    assert "changed somewhere else" in warned.text
    assert answers_of(survey, students[0]) == ["Leading"]
    me.post(url, old | {"tab": warned.context["tab"]})
    assert answers_of(survey, students[0]) == ["Following"]


def test_after_the_deadline_a_draft_waits_and_the_teacher_can_answer(project, teacher, students, me, client_of):
    survey = open_with(project, teacher, "role", "times")
    url = form_url(survey, students[0])
    typed = filled(me, url, survey, "Leading", ["mon-9"])
    services.close_survey(survey, by=teacher)
    assert "This survey has closed" in me.post(url, typed).text
    assert answers_of(survey, students[0]) == [None, None]
    staff, for_other = client_of(teacher), reverse("surveys:answer_for", args=[survey.pk, students[1].pk])
    staff.post(for_other, filled(staff, for_other, survey, "Following"))
    assert answers_of(survey, students[1]) == ["Following", None]
    assert "Entered by Teacher" in staff.get(survey.get_absolute_url() + "?show=answered").text
    services.change_survey(survey, by=teacher, deadline=in_days(1))
    assert 'value="Leading" checked' in me.get(url).text
    assert me.get(form_url(survey, students[1])).status_code == 404


def test_an_invitation_opens_only_that_form_until_it_expires(project, teacher, students, outbox, client_of):
    survey, guest = open_with(project, teacher, "role"), client_of(None)
    links = mailed_links(outbox)
    link = links[students[1].email]
    assert len(links) == 12
    assert not mailed_links(outbox)
    assert link.split("/")[-2] not in str(list(Invitation.objects.values()))
    assert link.split("/")[-2] not in Formatter().format(logging.makeLogRecord({"msg": f"Gone: {link}"}))
    assert guest.get(link)["Referrer-Policy"] == "strict-origin"
    guest.post(link, filled(guest, link, survey, "Leading"))
    assert answers_of(survey, students[1]) == ["Leading"]
    assert guest.get(reverse("portal:my")).status_code == 302
    assert not guest.session.keys()
    assert guest.get(link.replace(f"/{students[1].pk}/", f"/{students[2].pk}/")).status_code == 410
    Student.objects.filter(pk=students[1].pk).update(email="corrected@example.org")
    assert guest.get(link).status_code == 410
    Invitation.objects.update(made_at=timezone.now() - timedelta(days=22))
    assert guest.get(links[students[2].email]).status_code == 410


def test_mail_goes_only_to_those_who_owe_an_answer(project, teacher, cohort, students, outbox, client_of):
    project.sign_ups.create(student=students[0], wants_in=False)
    Student.objects.filter(pk__in=[students[1].pk, students[2].pk]).update(email="shared@example.org")
    survey = open_with(project, teacher, "role")
    first = mailed_links(outbox)
    assert set(first) == {each.email for each in students[3:]}
    cohort.students.create(number="99", email="late@example.org")
    assert list(mailed_links(outbox)) == ["late@example.org"]
    with pytest.raises(ValidationError, match="less than an hour"):
        services.remind(survey, by=teacher)
    with pytest.raises(ValidationError, match="opted out"):
        send_answers(survey, students[0], {})
    send_answers(survey, students[3], {})
    Survey.objects.update(asked_at=timezone.now() - timedelta(hours=2))
    services.remind(survey, by=teacher)
    assert set(mailed_links(outbox)) == {"late@example.org", *(each.email for each in students[4:])}
    assert client_of(None).get(first[students[4].email]).status_code == 200
    assert not open_to([students[0]])


def test_with_mail_off_a_personal_link_leads_to_the_survey(project, admin, teacher, cohort, settings, client_of):
    settings.MAIL_ENABLED = False
    survey, guest = open_with(project, teacher, "role"), client_of(None)
    assert "12 students in Class A have no way to sign in" in client_of(teacher).get(survey.get_absolute_url()).text
    link = hand_out_links(admin, cohort, cohort.students.all(), 7)[0]
    url = form_url(survey, link.student)
    assert url in guest.post(link.url, follow=True).text
    guest.post(url, filled(guest, url, survey, "Leading"))
    assert answers_of(survey, link.student) == ["Leading"]


def test_someone_on_two_rosters_is_asked_once_and_the_later_answer_counts(project, teacher, students, outbox):
    other = Cohort.objects.create(name="Class C")
    other.teachers.add(teacher)
    other.fields.create(name="Role")
    survey = open_with(project, teacher, "role")
    project.cohorts.add(other)
    twin = other.students.create(number="7", name=students[0].name, email=students[0].email)
    assert len(mailed_links(outbox)) == Turnout.of(survey).asked == 12
    question = survey.questions.get()
    send_answers(survey, students[0], {question.pk: "Leading"})
    send_answers(survey, twin, {question.pk: "Following"})
    assert (answers_of(survey, students[0]), answers_of(survey, twin)) == ([None], ["Following"])
    assert [each.student for each in open_to([students[0], twin])] == [twin]
    assert [field.name for field in question.fields.all()] == ["Role (Studio)"] * 2


def test_questions_can_change_without_spoiling_answers(project, teacher, students, me):
    survey = open_with(project, teacher, "role")
    url, role = form_url(survey, students[0]), survey.questions.get()
    older_page = filled(me, url, survey, "Leading")
    added = ready_questions()["hours"]
    added.survey = survey
    save_question(added, by=teacher)
    me.post(url, older_page)
    assert answers_of(survey, students[0]) == ["Leading", None]
    role.options = ["Following", "Watching"]
    with pytest.raises(ValidationError, match="Somebody has chosen “Leading”"):
        save_question(role, by=teacher)
    added.is_required = added.is_sensitive = True
    with pytest.raises(ValidationError, match="always be skipped"):
        save_question(added, by=teacher)


def test_export_and_erasure_cover_answers_and_drafts_but_never_who_named_them(project, admin, teacher, students, me):
    survey = open_with(project, teacher, "unwanted")
    question, url, named = survey.questions.get(), form_url(survey, students[0]), students[1]
    send_answers(survey, students[2], {question.pk: [named.pk, students[3].pk]})
    send_answers(survey, named, {question.pk: [students[4].pk]})
    me.post(url, filled(me, url, survey, [named.pk]) | {"draft": 1})
    assert export_student(admin, students[0])["surveys"]["responses"][0]["draft"][0]["answer"] == [named.name]
    held = json.dumps(export_student(admin, named), default=str)
    assert students[4].name in held
    assert students[2].name not in held
    assert students[0].name not in held
    erase_student(admin, named)
    assert answers_of(survey, students[2]) == [[students[3].pk]]
    assert [each.draft.get(f"q{question.pk}") for each in Response.objects.all()] == [None, []]


def test_ready_questions_are_read_in_the_students_language_and_stored_in_the_teachers(
    project, teacher, students, student_user, client_of
):
    survey = open_with(project, teacher, "role", "skills")
    survey.questions.filter(name="Skills").update(text="Our own words")
    page = client_of(student_user).get(form_url(survey, students[0]), headers={"Accept-Language": "zh-CN"}).text
    with translation.override("zh-hans"):
        role = ready_questions()["role"]
    assert [text for text in (role.text, role.options[0], 'value="Leading"', "Our own words") if text not in page] == []
    assert [text for text in ("Which part do you", ">Leading<", "Team survey") if text in page] == []
