"""The choices under "New", and what someone who only teaches classes is spared."""

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import strip_tags

from teambuilder.accounts.models import Cohort, Role, School, Student
from teambuilder.collection.models import Activity, Course, Grade, Membership, Team
from tests.conftest import make_user

COMPETITION_WORDS = re.compile(r"\b(?:energy|seats?|attributes?|radar|delphi|panels?|theory|leadership)\b", re.I)


def teams_of(project):
    return {team.name: sorted(seat.student.name for seat in team.memberships.all()) for team in project.teams.all()}


def paste(client, teams, **more):
    return client.post("/new/evaluation/", {"name": "Essay", "teams": teams} | more)


@pytest.mark.parametrize(
    ("choice", "import_page", "kind"),
    [("class-teams", "/classes/new/", "groups"), ("competition-teams", "/imports/new/", "competition")],
)
def test_someone_with_no_class_goes_straight_to_importing_one(admin, client_of, choice, import_page, kind):
    target = urlsplit(client_of(admin).get(f"/new/{choice}/").url)
    assert (target.path, parse_qs(target.query)) == (import_page, {"next": [f"/builds/new/?kind={kind}"]})


def test_a_teacher_who_may_not_make_classes_is_told_whom_to_ask(db, client_of):
    School.objects.update_or_create(pk=School.current().pk, defaults={"teachers_make_classes": False})
    client = client_of(make_user("newcomer", Role.TEACHER))
    for page in ("/new/class-teams/", "/new/competition-teams/", "/new/evaluation/", "/"):
        assert "Ask an admin" in client.get(page).text


def test_each_choice_offers_only_ones_own_students(teacher, outsider, students, cohort, competition, client_of):
    page = client_of(teacher).get("/new/competition-teams/").text
    assert f'href="/builds/new/?competition={competition.pk}">Coding Cup' in page
    assert f'href="/builds/new/?kind=competition&amp;cohort={cohort.pk}">Class A' in page
    assert "Coding Cup" not in client_of(teacher).get("/new/class-teams/").text
    assert not re.search("Coding Cup|Class A", client_of(outsider).get("/new/competition-teams/").text)


def test_pasted_teams_of_a_known_class_lead_to_a_new_round(teacher, cohort, students, client_of):
    text = "Owls: pupil a, 0002\n\nLarks： Pupil, C; pupil4@example.org;"
    response = paste(client_of(teacher), text, cohort=cohort.pk)
    project = Activity.objects.projects().get(name="Essay", cohorts=cohort)
    assert teams_of(project) == {"Owls": ["Pupil A", "Pupil B"], "Larks": ["Pupil C", "Pupil D"]}
    assert response.url == f"/evaluations/new/?project={project.pk}"


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("Owls: Pupil A, Pupil Z", "Line 1: “Pupil Z” is not in this class."),
        ("Owls: Pupil A\nLarks: Pupil B", "Line 2: “Pupil B” could be more than one student."),
        ("Owls: Pupil A\nLarks: 0001", "Line 2: “0001” is in the list twice."),
        ("Owls: Pupil A\nowls: Pupil C", "Lines 1 and 2 both name a team"),
        ("Owls: Pupil A\nPupil C, Pupil D", "Line 2 needs a team’s name"),
        ("Name\tTeam\nPupil A\tOwls", "Only an admin can import a table"),
        ("", "Paste the teams or upload a file"),
    ],
)
def test_a_doubtful_list_saves_nothing(teacher, cohort, students, client_of, text, error):
    Student.objects.create(cohort=cohort, number="0099", name="Pupil B")
    assert error in paste(client_of(teacher), text, cohort=cohort.pk).text
    assert not Activity.objects.exists()


@pytest.mark.parametrize(
    "given",
    [
        {"teams": "Owls: Ann Lee <ann@example.org>, Bo Chen\nLarks: Cy Diaz"},
        {"teams": "Name\tTeam\nAnn Lee\tOwls\nBo Chen\tOwls\nCy Diaz\tLarks"},
        {"teams": "", "file": b"Student ID,Name,Group\n101,Ann Lee,Owls\n102,Bo Chen,Owls\n103,Cy Diaz,Larks"},
    ],
)
def test_teams_of_a_new_class_are_previewed_and_lead_to_a_new_round(teacher, client_of, given):
    client = client_of(teacher)
    files = {"file": SimpleUploadedFile("teams.csv", given["file"])} if "file" in given else {}
    preview = paste(client, cohort_name="Debating", **given | files).url
    assert not Activity.objects.exists()
    ending = client.post(preview, {"confirm": "", "make_project": "on", "kind": "roster"}, follow=True)
    project = Activity.objects.projects().get(name="Essay", cohorts=Cohort.objects.get(name="Debating"))
    assert teams_of(project) == {"Owls": ["Ann Lee", "Bo Chen"], "Larks": ["Cy Diaz"]}
    assert ending.redirect_chain[-1][0] == f"/evaluations/new/?project={project.pk}"


def test_a_chinese_list_makes_a_class_with_its_namesakes_apart(teacher, client_of):
    client = client_of(teacher)
    preview = paste(client, "第一组：张伟、李娜\n第二组：张伟，王芳", cohort_name="一班").url
    client.post(preview, {"confirm": "", "make_project": "on", "kind": "roster"})
    assert teams_of(Activity.objects.get()) == {"第一组": ["张伟", "李娜"], "第二组": ["张伟", "王芳"]}
    assert Student.objects.count() == 4


def test_a_member_who_is_only_punctuation_is_refused(teacher, client_of):
    assert "Check the list’s commas" in paste(client_of(teacher), 'Owls: Ann, 1. "', cohort_name="Debating").text


def test_a_class_meets_the_words_of_competitions_only_once_it_enters_one(
    teacher, cohort, students, student_user, client_of
):
    project = Activity.objects.create(name="Essay", kind="project")
    project.cohorts.add(cohort)
    Membership.objects.create(team=Team.objects.create(activity=project, name="Owls"), student=students[0])
    Grade.objects.create(student=students[0], course=Course.objects.create(cohort=cohort, code="CS1"), value=0.7)
    staff, student = client_of(teacher), client_of(student_user)
    tabs = [f"/cohorts/{cohort.pk}/{tab}" for tab in ("", "roster/", "fields/", "teaching/")]
    pages = ["/", "/cohorts/", "/projects/", project.get_absolute_url(), students[0].get_absolute_url(), *tabs]

    def words_met():
        found = {page: COMPETITION_WORDS.findall(strip_tags(staff.get(page).text)) for page in pages}
        return [page for page, words in found.items() if words]

    assert words_met() == []
    assert "70.0%" in staff.get(students[0].get_absolute_url()).text
    assert "/my/profile/" not in student.get("/my/").text
    Activity.objects.create(name="Cup").cohorts.add(cohort)
    assert words_met() == [students[0].get_absolute_url(), tabs[0], tabs[3]]
    assert "/my/profile/" in student.get("/my/").text


def test_a_competitions_page_shows_its_next_step(teacher, students, competition, client_of):
    def next_link():
        page = client_of(teacher).get(competition.get_absolute_url()).text
        return re.search(r'next-step.*?class="button" href="(.*?)"', page, re.S)[1]

    assert next_link() == competition.new_build_url
    Membership.objects.create(team=Team.objects.create(activity=competition, name="Owls"), student=students[0])
    assert next_link() == f"/competitions/{competition.pk}/awards/"
    Activity.objects.update(awards_complete=True)
    assert next_link() == f"/evaluations/new/?competition={competition.pk}"
    assert "gain experience only once it has finished" in client_of(teacher).get(competition.get_absolute_url()).text
