"""Pages for runs and rosters that are out of the ordinary."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from teambuilder.collection.models import Course, Grade
from teambuilder.teams import editing
from teambuilder.teams.candidate_tables import numbers, read_upload, row_labels
from teambuilder.teams.exports import exported_plan
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Run
from teambuilder.teams.names import student_key
from teambuilder.teams.presenting import team_cards
from teambuilder.teams.running import cancel_run, checked_inputs, start_comparison, start_run
from tests.teams.making import make_build, make_competition, run_quickly, seated

SKILL_TEAMS = [{"name": name, "size": 3, "skills": [], "minimums": {}, "breadth": 50} for name in ("Red", "Blue")]


@pytest.fixture(params=["competition", "skills"])
def build_of_equals(request, teacher, cohort, students, competition):
    course = Course.objects.create(cohort=cohort, code="M1")
    Grade.objects.bulk_create(Grade(student=student, course=course, value=0.5) for student in students)
    return make_build(teacher, cohort, [competition], request.param, teams=SKILL_TEAMS)


def test_every_page_opens_for_identical_students_and_emptied_teams(build_of_equals, teacher, students, work, client_of):
    client, run = client_of(teacher), run_quickly(build_of_equals, teacher, work)
    plan = run.plans.get()
    draft = editing.adjustable(plan, teacher)
    assert f"/plans/{plan.pk}/compare/" not in client.get(run.get_absolute_url()).text
    assert client.get(f"/plans/{plan.pk}/compare/?with={draft.pk}").context["choices"] == [draft]
    compared = start_comparison(build_of_equals, teacher, ["auto", "nsga2"], 1, 0.2)
    work()
    assert "Hypervolume" in client.get(compared.get_absolute_url()).text
    for teams in ([students[:3], []], [[], []]):
        seated(draft, teacher, *teams)
        assert client.get(draft.get_absolute_url()).status_code == 200
        pages = ["", "compare/", "publish/", "print/", "export/?format=sign-up", "export/?format=csv"]
        for page in [*pages, f"person/?edit=1&person={student_key(students[9].pk)}"]:
            assert client.get(f"/plans/{draft.pk}/{page}").status_code == 200


def test_namesakes_are_told_apart_on_pages_but_not_renamed_in_files(plan, teacher, students):
    students[1].name = "Pupil A"
    students[1].save()
    draft = seated(plan, teacher, students[:3], students[3:6])
    assert [m.name for m in team_cards(draft)[1][0].members] == ["Pupil A (1)", "Pupil A (2)", "Pupil C"]
    assert [m.name for m in exported_plan(draft, draft.build.owner).groups[0].members] == [
        "Pupil A",
        "Pupil A",
        "Pupil C",
    ]


def test_competitions_of_one_name_get_groups_of_their_own(build, cohort):
    build.activities.add(make_competition(cohort, "Coding Cup"))
    assert sorted(checked_inputs(build).labels.values()) == ["Coding Cup (1)", "Coding Cup (2)"]


def test_a_table_tells_namesakes_apart_and_reads_points_as_thousands_throughout():
    table = read_upload(SimpleUploadedFile("t.csv", b"Name;Fee\nAnn;1.500.000\nAnn;750.000\nBo;2,5\n"))
    assert list(row_labels(table, "Name").values()) == ["Ann (row 2)", "Ann (row 3)", "Bo"]
    assert numbers(table, "Fee") == [1_500_000, 750_000, 2.5]


def test_a_seat_that_a_colleague_has_changed_says_so(plan, teacher, students, client_of):
    draft = seated(plan, teacher, students[:3], students[3:6])
    asked = {"person": student_key(students[0].pk), "team": 1, "edit": 1}
    assert "Reload" in client_of(teacher).get(f"/plans/{draft.pk}/person/", asked).text


def test_building_again_does_not_return_the_run_that_is_stopping(build, teacher):
    run = start_run(build, teacher)
    job = run.searches.get().job
    job.status = "running"
    job.save()
    cancel_run(run)
    assert start_run(build, teacher) != Run.objects.get(stopped_early=True)


def test_a_colleague_keeps_a_competition_that_only_the_owner_teaches(
    build, competition, colleague, outsider, client_of
):
    competition.cohorts.add(outsider.cohorts.get())
    form = client_of(colleague).get(f"/builds/{build.pk}/settings/").context["form"]
    assert list(form.fields["competitions"].queryset) == [competition]


def test_replacements_are_offered_where_everyone_must_have_a_seat(cohort, teacher, students, work):
    competitions = [make_competition(cohort, name, team_sizes=[size]) for name, size in (("A", 6), ("B", 6), ("C", 4))]
    build = make_build(teacher, cohort, competitions)
    build.rules.create(kind="entries", is_for_everyone=True, values={"min": 1, "max": 2})
    draft = seated(run_quickly(build, teacher, work).plans.first(), teacher, students[:6], students[6:], students[6:10])
    swaps = kind_of(build).adviser.replacements(draft.inputs, draft.lineup, 0, student_key(students[0].pk), [])
    assert {swap.joining for swap in swaps} == {student_key(student.pk) for student in students[10:]}
