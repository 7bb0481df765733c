import json
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.contrib.sessions.models import Session
from django.db import connection
from django.test import Client
from django.urls import reverse

from teambuilder.accounts.links import hand_out_links
from teambuilder.accounts.models import AuditEntry, Cohort, Student, User
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import SignUp
from teambuilder.evaluations.models import Answer, Participant
from teambuilder.evaluations.scheduled import advance_rounds
from teambuilder.importing.services import confirm_import, start_import
from teambuilder.mail.models import OutgoingMail
from teambuilder.privacy.erasure import erase_student
from teambuilder.teams.models import Publication
from teambuilder.teams.publishing import publish_plan, review_plan
from tests.accounts import visits
from tests.evaluations.scenes import make_team, opened, place_of, rate, release
from tests.teams.making import give_attributes, make_build, run_quickly, seated

NAME, NUMBER, ADDRESS = "Zebedee Quillfeather", "77441190", "zq.rare@example.org"
TRACES = ["zebedee", "quillfeather", NUMBER, ADDRESS, "words of their own"]
GRADES = f"Student ID,Name,Maths,Physics\n{NUMBER},{NAME},81,64\n0002,Pupil B,70,75\n".encode()


@pytest.fixture
def school(admin, teacher, cohort, students, competition, work, settings):
    """A student who is in an import, a waiting upload, a run, a published team, a round, the log and the mail queue."""
    settings.MAIL_ENABLED = True
    student, mates = students[0], students[1:4]
    student.name, student.number, student.email = NAME, NUMBER, ADDRESS
    student.save()
    hand_out_links(admin, cohort, cohort.students.filter(pk=student.pk), 7)
    browser = visits.by_code(ADDRESS)
    visits.ask_for_code(ADDRESS)
    settings.EMAIL_BACKEND = "teambuilder.mail.backend.QueueBackend"

    done = start_import(GRADES, f"{NAME}.csv", cohort=cohort, by=admin)
    work()
    confirm_import(done, by=admin)
    work()
    start_import(GRADES.replace(b"81", b"82"), "again.csv", cohort=cohort, by=admin)
    give_attributes(students)
    competition.team_sizes = [4]
    competition.save()
    SignUp.objects.create(activity=competition, student=student, wants_in=True)
    SignUp.objects.create(activity=competition, student=mates[0], wants_in=True, would_avoid=student)
    run = run_quickly(make_build(teacher, cohort, [competition]), teacher, work)
    plan = seated(run.plans.first(), teacher, students[:4])
    publish_plan(plan, teacher, version=plan.version, confirmed=review_plan(plan, teacher).token, notify=True)

    round_ = opened(competition)
    rate(round_, student, 2, note="Words of their own", comment="Words of their own")
    for level, mate in enumerate(mates, start=3):
        rate(round_, mate, level, note=f"I could not reach {NAME}", comment="Ask zebedee.")
    release(round_)
    return SimpleNamespace(student=student, mates=mates, round=round_, run=run, plan=plan, done=done, browser=browser)


def tables_with_traces():
    texts = {model._meta.db_table: model._base_manager.values() for model in apps.get_models()}
    texts["decoded sessions"] = [session.get_decoded() for session in Session.objects.all()]
    return {
        table
        for table, rows in texts.items()
        for row in rows
        for text in [str([bytes(v) if isinstance(v, memoryview) else v for v in row.values()]).lower()]
        if any(trace in text for trace in TRACES)
    }


def test_the_export_holds_their_records_and_names_no_rater(school, admin, client_of):
    held = client_of(admin).post(f"/audit/students/{school.student.pk}/export/").json()
    assert (held["details"]["name"], held["account"]["email"]) == (NAME, ADDRESS)
    assert [grade["value"] for grade in held["grades"]] == [0.81, 0.64]
    assert all(held[part] for part in ("teams", "sign_ups", "personal_link", "audit", "stated_values"))
    assert held["builds"]["runs"][0]["values"].keys() & {"theory", "leadership", "cooperation"} == {"theory"}
    assert held["imports"]["waiting_files"]
    (evaluation,) = held["evaluations"]
    assert (len(evaluation.pop("given")), evaluation["received"]["leadership"]) == (4, 4)
    assert held["ratings"][0]["leadership"] == 4
    assert not any(text in json.dumps(held) for text in ("Pupil", "could not reach"))
    assert (AuditEntry.objects.first().action, AuditEntry.objects.first().student) == ("export", school.student)


def test_erasure_leaves_no_trace_and_everyone_elses_pages_open(school, admin, cohort, client_of, transactional_db):
    def mates_profiles():
        return [(p.leadership, p.cooperation) for p in current_profiles([cohort]).filter(student__in=school.mates)]

    url, client, before = f"/audit/students/{school.student.pk}/", client_of(admin), mates_profiles()
    assert "nothing was erased" in client.post(url, {"number": "1"}).text
    assert tables_with_traces() >= {
        "accounts_student",
        "accounts_user",
        "decoded sessions",
        "evaluations_answer",
        "evaluations_participant",
        "importing_draft",
        "mail_outgoingmail",
    }
    doubtful = client.get(url).context["review"].doubtful
    assert {finding.words for finding in doubtful} == {"zebedee"}
    answers = {"number": NUMBER, "ticked": [finding.key for finding in doubtful]}
    assert "is erased" in client.post(url, answers, follow=True).text

    assert tables_with_traces() == set()
    if connection.vendor == "sqlite":
        database = Path(connection.settings_dict["NAME"])
        stored = b"".join(path.read_bytes() for path in database.parent.glob(f"{database.name}*")).lower()
        assert [trace for trace in TRACES if trace.encode() in stored] == []
    assert not visits.is_signed_in(school.browser)
    assert Publication.objects.get().teams[0]["members"] == [mate.pk for mate in school.mates]
    assert OutgoingMail.objects.exists(), "teammates still get their mail"
    assert mates_profiles() == before
    place = place_of(school.round, school.mates[0])
    for page in [
        reverse("teams:run", args=[school.run.pk]),
        reverse("teams:editor", args=[school.plan.pk]),
        reverse("importing:detail", args=[school.done.pk]),
        school.mates[0].get_absolute_url(),
        school.round.activity.get_absolute_url(),
        school.round.get_absolute_url(),
        f"/evaluations/{school.round.pk}/export/",
        f"/evaluations/teams/{place.team_id}/",
        "/audit/",
    ]:
        assert client.get(page, follow=True).status_code == 200, page
    mate = Client()
    mate.post(hand_out_links(admin, cohort, cohort.students.filter(pk=school.mates[0].pk), 7)[0].url)
    assert [mate.get(page).status_code for page in ("/my/", "/my/profile/", f"/my/feedback/{place.pk}/")] == [200] * 3


def test_the_account_stays_while_it_holds_another_cohorts_row(admin, students, student_user, client_of):
    other = Student.objects.create(
        cohort=Cohort.objects.create(name="Other"), number="1", name="Pupil A", email=students[0].email
    )
    client_of(student_user).get("/my/")
    assert "Pupil A, Other" in client_of(admin).get(f"/audit/students/{students[0].pk}/").text
    erase_student(admin, students[0])
    assert list(student_user.students.all()) == [other]
    erase_student(admin, other)
    assert not User.objects.filter(pk=student_user.pk).exists()


def test_deleting_a_cohort_clears_what_its_students_wrote(competition, cohort, students):
    make_team(competition, "Owls", students[:2])
    rate(opened(competition), students[0], 3, note="A note", comment="A comment")
    cohort.delete()
    advance_rounds()
    assert (Answer.objects.count(), Participant.objects.exclude(private_note="").count()) == (0, 0)


def test_the_log_can_be_searched_and_filtered(admin, students, client_of):
    AuditEntry.log(admin, "override", "Overrode theory", students[0])
    AuditEntry.log(None, "import", "Imported <grades>")
    pages = [client_of(admin).get(f"/audit/?{query}") for query in ("", "action=import", "q=0001")]
    found = [[entry.action for entry in page.context["rows"].page] for page in pages]
    assert found == [["import", "override"], ["import"], ["override"]]
    assert "&lt;grades&gt;" in pages[0].text
