"""Projects beside competitions: their pages, their effect on profiles, and turning one into the other."""

import re
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.urls import reverse
from django.utils.html import strip_tags

from teambuilder.accounts.models import AuditEntry, Cohort
from teambuilder.analysis import panels
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection import activities
from teambuilder.collection.models import REQUIREMENTS, Activity, SignUp, Team
from teambuilder.evaluations.rounds import close_round, create_round, open_round, release_round
from teambuilder.privacy.export import export_student
from teambuilder.teams.models import Build
from tests.evaluations.scenes import in_days, make_team, opened, rate, release

VALUES = dict.fromkeys(REQUIREMENTS, 0.5)


@pytest.fixture
def add(cohort, teacher):
    def add_activity(name, kind="project", **details):
        return activities.save_activity(Activity(name=name, kind=kind, **details), by=teacher, cohorts=[cohort])

    return add_activity


@pytest.fixture
def project(add):
    return add("Essay")


@pytest.fixture
def browser(client_of, teacher):
    return client_of(teacher)


def profile(student):
    return current_profiles([student.cohort]).get(student=student)


def words(response):
    assert response.status_code == 200
    return " ".join(strip_tags(re.search(r"<main.*</main>", response.text, re.DOTALL)[0]).split())


def test_a_project_is_added_edited_and_deleted(browser, cohort):
    browser.post(reverse("collection:project_new"), {"name": "Essay", "cohorts": [cohort.pk]})
    project = Activity.objects.projects().get()
    edit, given = reverse("collection:project_edit", args=[project.pk]), {"name": "Report", "cohorts": [cohort.pk]}
    backwards = {"starts_on": "2030-02-01", "ends_on": "2030-01-01"}
    assert "cannot end before" in words(browser.post(edit, given | backwards))
    assert browser.post(edit, given).url == f"/projects/{project.pk}/"
    assert browser.post(reverse("collection:project_delete", args=[project.pk])).url == "/projects/"
    assert [entry.summary for entry in AuditEntry.objects.order_by("pk")] == [
        "Added the project Essay",
        "Changed the project Report",
        "Deleted the project Report",
    ]


def test_the_fifth_project_in_a_year_takes_no_energy(add, students, teacher):
    for number in range(5):
        team = activities.save_team(Team(activity=add(f"Project {number}"), name="Owls"), by=teacher)
        activities.add_member(team, students[0], by=teacher)
    assert profile(students[0]).energy == 1


def test_finishing_a_project_leaves_experience_alone(add, project, students, teacher):
    make_team(add("Cup", "competition", experience=0.8, ends_on=date(2020, 5, 1)), "Owls", students[:2])
    make_team(project, "Larks", students[:2])
    project.marked_finished = True
    activities.save_activity(project, by=teacher)
    assert profile(students[0]).experience == 0.8


def test_ratings_from_a_project_feed_leadership_and_cooperation(project, students):
    make_team(project, "Owls", students[:3])
    round_ = opened(project)
    rate(round_, students[1], (5, 2))
    rate(round_, students[2], (4, 2))
    release(round_)
    assert (profile(students[0]).leadership, profile(students[0]).cooperation) == (0.875, 0.25)


def test_turning_each_way_changes_profiles_and_loses_nothing(add, browser, students):
    make_team(add("Cup", "competition", experience=0.8, ends_on=date(2020, 5, 1)), "Owls", students[:2])
    shield = add("Shield", "competition", experience=0.2, energy=0.4, marked_finished=True, team_sizes=[2])
    team = make_team(shield, "Larks", students[:2])
    Team.objects.filter(pk=team.pk).update(award="Gold")
    before = Activity.objects.values().get(pk=shield.pk)
    there, back = (reverse(f"portal:to_{kind}", args=[shield.pk]) for kind in ("project", "competition"))

    asked = words(browser.get(there))
    assert all(part in asked for part in ("2 members", "0.20 no longer counts", "gets back the 0.40 of energy"))
    assert (profile(students[0]).experience, profile(students[0]).energy) == (0.5, 0.6)
    for _double_click in range(2):
        assert browser.post(there).url == f"/projects/{shield.pk}/"
    assert (profile(students[0]).experience, profile(students[0]).energy) == (0.8, 1)
    assert "Gold" not in words(browser.get(team.get_absolute_url()))

    assert "It takes 0.40 of each" in words(browser.get(back))
    assert browser.post(back).url == f"/competitions/{shield.pk}/"
    assert (profile(students[0]).experience, profile(students[0]).energy) == (0.5, 0.6)
    assert Activity.objects.values().get(pk=shield.pk) == before
    assert "Gold" in words(browser.get(team.get_absolute_url()))
    turns = AuditEntry.objects.filter(summary__startswith="Turned").order_by("pk")
    assert [entry.summary for entry in turns] == ["Turned Shield into a project", "Turned Shield into a competition"]


def test_an_open_panel_is_on_hold_while_it_is_a_project(competition, browser, teacher, colleague):
    panel = panels.start_panel(competition, [teacher, colleague], by=teacher)
    panels.answer_round(panel, 1, VALUES, by=teacher)
    assert "put on hold" in words(browser.get(reverse("portal:to_project", args=[competition.pk])))
    activities.change_kind(competition, Activity.Kind.PROJECT, by=teacher)
    assert not panels.waiting_for(colleague)
    assert browser.get(panel.get_absolute_url()).status_code == 404
    assert browser.post(reverse("analysis:panel_step", args=[panel.pk]), {"step": "end"}).status_code == 404
    with pytest.raises(ValidationError, match="is a project"):
        panels.answer_round(panel, 1, VALUES, by=colleague)
    activities.change_kind(competition, Activity.Kind.COMPETITION, by=teacher)
    panels.answer_round(panel, 1, VALUES, by=colleague)
    assert (panel.status, panel.answers.count()) == ("review", 2)


def test_services_and_routes_of_competitions_refuse_a_project(
    project, competition, browser, teacher, colleague, outsider
):
    for action in (
        lambda: activities.set_requirements(project, VALUES, by=teacher),
        lambda: activities.next_edition(project),
        lambda: panels.start_panel(project, [teacher, colleague], by=teacher),
    ):
        with pytest.raises(ValidationError, match="is a project"):
            action()
    with pytest.raises(PermissionDenied):
        activities.change_kind(project, Activity.Kind.COMPETITION, by=outsider)
    for name, target, source in [
        ("collection:competition_next", project, competition),
        ("analysis:panel_new", project, competition),
        ("attributes:copy_requirements", project, competition),
        ("attributes:copy_requirements", competition, project),
    ]:
        assert browser.post(reverse(name, args=[target.pk]), {"source": source.pk}).status_code == 404


def test_each_kind_keeps_to_its_own_lists_and_addresses(project, competition, browser):
    for path in ("/competitions/", competition.get_absolute_url()):
        assert "Essay" not in words(browser.get(path))
    listed = words(browser.get("/projects/"))
    assert "Essay" in listed
    assert "Coding Cup" not in listed
    for rest in ("", "edit/"):
        assert browser.get(f"/competitions/{project.pk}/{rest}").url == f"/projects/{project.pk}/{rest}"
        assert browser.get(f"/projects/{competition.pk}/{rest}").url == f"/competitions/{competition.pk}/{rest}"
    assert f"?project={project.pk}" in browser.get("/").text


def test_a_projects_pages_have_none_of_a_competitions_words(project, browser, students):
    team = make_team(project, "Owls", students[:3])
    paths = [f"/projects/{project.pk}/{rest}" for rest in ("", "edit/", "delete/", "sign-ups/", "teams/new/")]
    for path in [*paths, "/projects/", "/projects/new/", f"/teams/{team.pk}/", f"/teams/{team.pk}/edit/"]:
        text = words(browser.get(path)).replace("Turn into a competition", "")
        assert not re.findall("(?i)competition|energy|experience|level|award|panel|edition|requirement", text), path


def test_a_competition_that_asks_for_nothing_suggests_a_project(add, competition, browser):
    skills = add("Skill teams", "competition", energy=0, experience=0)
    assert "Turn it into a project" in words(browser.get(skills.get_absolute_url()))
    assert "Turn it into a project" not in words(browser.get(competition.get_absolute_url()))


def test_the_page_says_which_step_is_next(project, browser, cohort, teacher, request):
    def next_action():
        step = browser.get(project.get_absolute_url()).context["next_step"]
        return step and (step.action, step.url)

    assert next_action() == ("Add students", cohort.get_absolute_url())
    students = request.getfixturevalue("students")
    assert next_action() == ("Make teams", f"{reverse('teams:build_new')}?project={project.pk}")
    build = Build.objects.create(kind="skills", name="First try", owner=teacher)
    build.activities.add(project)
    assert next_action() == ("Continue", build.get_absolute_url())
    make_team(project, "Owls", students[:3])
    assert next_action() == ("See who has none", "#teams")
    make_team(project, "Larks", students[3:])
    action, url = next_action()
    assert action == "Start an evaluation"
    assert browser.get(url).context["form"]["activity"].value() == project.pk
    round_ = create_round(project, in_days(7))
    for action, move_on in [
        ("Check and open it", open_round),
        ("See who has answered", close_round),
        ("Review it", release_round),
    ]:
        assert next_action() == (action, round_.get_absolute_url())
        move_on(None, round_)
    assert next_action()[0] == "Enter team marks"


def test_the_page_hides_a_build_that_draws_on_another_teachers_cohort(project, browser, outsider):
    build = Build.objects.create(kind="skills", name="Secret", owner=outsider)
    build.activities.add(project)
    build.cohorts.set(Cohort.objects.all())
    assert "Secret" not in words(browser.get(project.get_absolute_url()))


def test_a_student_who_opts_out_is_not_waiting_for_a_team(project, browser, client_of, students, student_user):
    team = make_team(project, "Owls", students[2:])
    browser.post(reverse("collection:sign_up_switch", args=[project.pk]), {"open": "on"})
    client_of(student_user).post(reverse("portal:sign_up", args=[project.pk, students[0].pk]), {"wants_in": "False"})
    page = browser.get(project.get_absolute_url())
    assert list(page.context["unplaced"]) == [students[1]]
    assert "10 placed in 1 team. 1 has no team yet." in words(page)
    assert "Pupil A opted out. Add them anyway?" in browser.get(team.get_absolute_url()).text


def test_a_students_export_names_the_kind(project, competition, students, admin):
    for activity in (project, competition):
        make_team(activity, "Owls", students[:2])
        SignUp.objects.create(activity=activity, student=students[0], wants_in=True)
    held, kinds = export_student(admin, students[0]), {"Essay": "project", "Coding Cup": "competition"}
    assert {team["competition"]: team["kind"] for team in held["teams"]} == kinds
    assert {answer["name"]: answer["kind"] for answer in held["sign_ups"]} == kinds
