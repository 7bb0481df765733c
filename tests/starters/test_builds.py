"""Every kind of build keeps approved teams together."""

from random import Random

import pytest
from django.core.exceptions import ValidationError

from teambuilder.accounts.models import Cohort, Student
from teambuilder.collection.models import Course, Grade, Membership, SignUp, Team
from teambuilder.starters import approving, forming
from teambuilder.starters.models import Group, Terms
from teambuilder.teams import editing
from teambuilder.teams.mending import mend_plan
from teambuilder.teams.names import student_key
from teambuilder.teams.publishing import publish_plan, review_plan
from teambuilder.teams.running import checked_inputs
from tests.starters.scenes import account, allow, approved
from tests.teams.classes import add_field, class_build, letters
from tests.teams.making import give_attributes, make_build, make_competition, publish_anyway, run_quickly


@pytest.fixture
def make(teacher, cohort, students, competition):
    """A build of this kind with teams of these sizes, and its activity."""

    def make(kind, sizes=(4, 4, 4), **options):
        if kind in ("class", "topics"):
            if kind == "topics":
                options["topics"] = [{"name": f"P{n}", "min": 2, "max": size + 1} for n, size in enumerate(sizes)]
            build = class_build(teacher, cohort, **{"team_size": sizes[0]} | options)
            return build, build.activities.get()
        if kind == "skills":
            course = Course.objects.create(cohort=cohort, code="M", name="Maths")
            Grade.objects.bulk_create(Grade(student=s, course=course, value=n / 12) for n, s in enumerate(students))
            team = {"skills": [], "minimums": {}, "breadth": 50}
            options["teams"] = [{"name": f"Team {n}", "size": size, **team} for n, size in enumerate(sizes, 1)]
            return make_build(teacher, cohort, [competition], "skills", **options), competition
        give_attributes(students)
        competition.team_sizes = list(sizes)
        competition.save()
        if kind == "everyone":
            options = {"place_everyone": True, "team_size": sizes[0]} | options
        return make_build(teacher, cohort, [competition], **options), competition

    return make


@pytest.fixture
def solve(teacher, work):
    return lambda build, **more: run_quickly(build, teacher, work, **more).plans.order_by("-is_suggested").first()


def real_teams(activity):
    return {
        team.name: "".join(sorted(seat.student.name[-1] for seat in team.memberships.all()))
        for team in activity.teams.all()
    }


@pytest.mark.parametrize("kind", ["class", "topics", "competition", "everyone", "skills"])
def test_groups_stay_together_with_their_name_and_coach(kind, make, solve, students, teacher, outsider):
    build, activity = make(kind)
    approved(activity, "Owls", students[:3], has_room=False, coach=outsider)
    approved(activity, "Team 3", students[3:5])
    publish_plan(solve(build), teacher, version=0)
    teams = real_teams(activity)
    assert (len(teams), teams["Owls"], teams["Team 3"][:2]) == (3, "ABC", "DE")
    assert len(teams["Team 3"]) >= 4
    assert activity.teams.get(name="Owls").coach == outsider
    if kind in ("class", "topics", "everyone"):
        assert len("".join(teams.values())) == 12
    with pytest.raises(ValidationError, match="no longer be started"):
        forming.leave_group(activity, by=account(students[0]))


@pytest.mark.parametrize("kind", ["class", "topics", "competition", "everyone", "skills"])
def test_a_class_of_student_made_teams_publishes_with_no_warning(kind, make, solve, students, teacher):
    build, activity = make(kind)
    for name, first in zip("XYZ", (0, 4, 8), strict=True):
        approved(activity, name, students[first : first + 4])
    publish_plan(solve(build), teacher, version=0)
    assert real_teams(activity) == {"X": "ABCD", "Y": "EFGH", "Z": "IJKL"}


@pytest.mark.parametrize("kind", ["class", "everyone"])
def test_a_stranger_joins_a_closed_team_only_as_a_last_resort_and_the_teacher_is_told(kind, make, solve, students):
    build, activity = make(kind)
    for name, members in [("X", students[:4]), ("Y", students[4:8]), ("Z", students[8:11])]:
        approved(activity, name, members, has_room=False)
    assert "asked for nobody else grows" in checked_inputs(build).started_notes[0]
    plan = solve(build)
    assert letters(plan) == ["ABCD", "EFGH", "IJKL"]
    assert review_plan(plan).warnings == ["“Z” asked for nobody else, but gets Pupil L."]


@pytest.mark.parametrize(
    ("kind", "sizes", "options", "words"),
    [
        *((kind, (2, 2, 2, 2), {}, "“Owls”.* has 4 members") for kind in ("competition", "skills", "topics")),
        *((kind, (6,), {}, "started 2 approved teams.* only 1") for kind in ("competition", "skills", "topics")),
        *((kind, (4,), {"team_count": 1}, "started 2 approved teams.* only 1") for kind in ("class", "everyone")),
    ],
)
def test_conflicts_are_explained_before_the_search(kind, sizes, options, words, make, students):
    build, activity = make(kind, sizes, **options)
    approved(activity, "Owls", students[:4])
    approved(activity, "Larks", students[4:6])
    with pytest.raises(ValidationError, match=words):
        checked_inputs(build)


def test_sections(make, solve, students):
    build, activity = make("class", (3,), section_field=add_field(students, "Lab", "category", [None, *"AAAAABBBBBB"]))
    across = approved(activity, "Across", students[5:7])
    with pytest.raises(ValidationError, match=r"“Across”.* sections A and B"):
        checked_inputs(build)
    across.delete()
    approved(activity, "Owls", [students[0], *students[10:]], has_room=False)
    assert "AKL" in letters(solve(build))


@pytest.mark.parametrize("kind", ["class", "competition", "skills"])
def test_the_builds_page_names_who_is_left_out_and_what_is_not_approved(kind, make, students, teacher, client_of):
    build, activity = make(kind, (3, 3))
    approved(activity, "Owls", students[:3])
    approved(activity, "Larks", students[3:5], status="waiting")
    SignUp.objects.create(activity=activity, student=students[2], wants_in=False)
    page = client_of(teacher).get(build.get_absolute_url())
    assert not page.context["obstacles"]
    assert "“Owls” goes on without Pupil C: opted out." in page.text
    assert "may split it: Larks." in " ".join(page.text.split())


@pytest.mark.parametrize("kind", ["class", "competition", "skills"])
def test_a_change_after_the_run_is_a_warning(kind, make, solve, students, teacher):
    build, activity = make(kind)
    owls = approved(activity, "Owls", students[:3])
    plan = solve(build)
    forming.leave_group(activity, by=account(students[2]))
    assert "have changed, or their approval has: Owls." in " ".join(review_plan(plan).warnings)
    assert "still wait for approval" in " ".join(review_plan(plan).warnings)
    approving.dissolve(owls, by=teacher)
    assert "their approval has: Owls." in " ".join(review_plan(plan).warnings)


def test_joining_counts_as_signing_up_and_former_teammates_may_choose_each_other(make, solve, students, cohort):
    build, activity = make("competition", (2,), signed_up_only=True, no_repeats=True)
    earlier = Team.objects.create(activity=make_competition(cohort, "Last year", energy=0), name="Old")
    Membership.objects.bulk_create(Membership(team=earlier, student=student) for student in students[:3])
    approved(activity, "Owls", students[:2])
    assert letters(solve(build)) == ["AB"]


def test_a_member_is_found_through_their_other_roster(make, solve, students):
    build, activity = make("class")
    other = Cohort.objects.create(name="Lab")
    activity.cohorts.add(other)
    twin = Student.objects.create(cohort=other, number="9", name=students[11].name, email=students[11].email)
    approved(activity, "Owls", [students[0], twin], has_room=False)
    assert "AL" in letters(solve(build))


def test_the_teachers_own_moves_and_names_outlast_a_rebuild_and_a_late_student(make, solve, students, teacher, cohort):
    build, activity = make("class")
    approved(activity, "Owls", students[:4])
    approved(activity, "Larks", students[4:7], has_room=False)
    plan = solve(build)
    publish_anyway(plan, teacher)
    activity.teams.filter(name="Owls").update(name="Barn owls")
    Student.objects.create(cohort=cohort, number="99", name="Pupil M")
    publish_anyway(mend_plan(plan, [], teacher), teacher)
    assert real_teams(activity) == {"Barn owls": "ABCD", "Larks": "EFG", "Team 3": "HIJKLM"}
    pins = editing.carried_pins(plan) | {"locked": [[2, moved := student_key(students[0].pk)]]}
    pins["teams"][0]["members"].remove(moved)
    pins["teams"][2]["members"].append(moved)
    assert "“Owls” is split" in " ".join(checked_inputs(build, pins).started_notes)
    assert solve(build, pins=pins)


def test_any_mix_of_groups_has_a_plan_that_places_everyone(make, students):
    build, activity = make("class")
    random = Random(4)
    for _trial in range(25):
        Group.objects.all().delete()
        allow(activity, smallest=random.randint(1, 3), largest=random.randint(3, 5))
        build.options["team_size"], left = random.randint(2, 6), random.sample(students, random.randint(1, 12))
        while left:
            size = random.randint(1, 3)
            approved(activity, f"G{len(left)}", left[:size], has_room=random.random() < 0.5)
            del left[:size]
        problem = checked_inputs(build).problem
        assert sum(team["min"] for team in problem["teams"]) <= 12 <= sum(team["max"] for team in problem["teams"])
        assert len({rule["team"] for rule in problem["rules"]}) == Group.objects.count()


def test_the_teacher_is_told_when_a_team_is_filled_beyond_the_largest_size(make, students):
    build, activity = make("class", sizes=(6, 6))
    approved(activity, "X", students[:2])
    Terms.objects.update(largest=6)
    assert checked_inputs(build).started_notes == []
    Terms.objects.update(smallest=2, largest=4)
    assert checked_inputs(build).started_notes == [
        "“X” is filled up to 6 members, which is more than students could choose."
    ]
