"""Adjusting a plan, and the reasons behind it."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from optimizer.competition.evaluation import evaluate
from teambuilder.accounts.models import School
from teambuilder.collection.models import StatedValue
from teambuilder.teams import editing
from teambuilder.teams.differences import paired_teams
from teambuilder.teams.editing import Position, StalePlan
from teambuilder.teams.forms import EFFORT_SECONDS
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan, Run
from teambuilder.teams.names import student_key
from tests.teams.making import run_quickly, seated


@pytest.fixture(autouse=True)
def quick_searches(monkeypatch):
    monkeypatch.setitem(EFFORT_SECONDS, "quick", 0.3)


@pytest.fixture
def key(students):
    return dict(zip("ABCDEFGHIJKL", (student_key(student.pk) for student in students), strict=True))


@pytest.fixture
def draft(plan, teacher, students):
    return seated(plan, teacher, students[:3], students[3:6])


def letters(plan):
    plan = Plan.objects.get(pk=plan.pk)
    return ["".join(plan.inputs.names(member)[-1] for member in team["members"]) for team in plan.teams]


@pytest.mark.parametrize(
    ("source", "destination", "expected"),
    [
        ((0, "A"), (1, "E"), ["EBC", "DAF"]),
        ((0, "A"), (1, None), ["BC", "DEFA"]),
        ((None, "G"), (0, "B"), ["AGC", "DEF"]),
        ((0, "B"), (None, "G"), ["AGC", "DEF"]),
        ((None, "G"), (1, None), ["ABC", "DEFG"]),
        ((1, "D"), (None, None), ["ABC", "EF"]),
    ],
)
def test_each_edit_is_scored_and_can_be_undone(source, destination, expected, draft, key, teacher):
    before, found = draft.objectives, draft.origin.teams
    spots = [Position(team, key.get(letter)) for team, letter in (source, destination)]
    editing.place(draft, *spots, version=0, by=teacher)
    assert letters(draft) == expected
    assert draft.objectives["utility"] == evaluate(draft.inputs.parsed, draft.lineup).utility != before["utility"]
    editing.undo(draft, version=1, by=teacher)
    assert (letters(draft), draft.objectives) == (["ABC", "DEF"], before)
    assert Plan.objects.get(pk=draft.origin_id).teams == found


@pytest.mark.parametrize(
    ("source", "destination", "message"),
    [
        ((None, "D"), (0, "A"), "already in a team"),
        ((0, "D"), (1, "E"), "not there"),
        ((0, "A"), (9, None), "no such team"),
        ((0, "A"), (0, "B"), "another team"),
    ],
)
def test_an_impossible_edit_changes_nothing(source, destination, message, draft, key, teacher):
    with pytest.raises(ValidationError, match=message):
        editing.place(
            draft, *(Position(team, key.get(letter)) for team, letter in (source, destination)), version=0, by=teacher
        )
    assert (letters(draft), draft.version) == (["ABC", "DEF"], 0)


def test_a_stranger_cannot_be_seated(draft, teacher):
    with pytest.raises(ValidationError, match="not there"):
        editing.place(draft, Position(None, "student:999999"), Position(0), version=0, by=teacher)


def test_two_teachers_cannot_overwrite_each_other(draft, key, teacher, colleague):
    theirs = editing.adjustable(draft.origin, colleague)
    editing.place(draft, Position(0, key["A"]), Position(1, key["D"]), version=0, by=teacher)
    with pytest.raises(StalePlan, match="Teacher changed this plan"):
        editing.place(theirs, Position(0, key["B"]), Position(1, key["E"]), version=0, by=colleague)
    assert letters(draft) == ["DBC", "AEF"]


def test_a_broken_rule_is_shown(build, students, key, teacher, work, client_of):
    build.rules.create(kind="apart").students.set([students[0], students[3]])
    draft = seated(run_quickly(build, teacher, work).plans.first(), teacher, students[:3], students[3:6])
    edit = {"action": "place", "version": 0, "source": f"0/{key['B']}", "destination": f"1/{key['D']}"}
    page = client_of(teacher).post(reverse("teams:editor", args=[draft.pk]), edit)
    assert page.context["faults"] == ["Broken rule: Pupil A and Pupil D must be apart."]


def test_a_rebuild_keeps_locks_and_leaves_out_those_who_withdrew(draft, key, teacher, work):
    editing.set_lock(draft, Position(1), locked=True, version=0, by=teacher)
    editing.place(draft, Position(0, key["A"]), Position(), withdrew=True, version=1, by=teacher)
    editing.set_lock(draft, Position(0, key["B"]), locked=True, version=2, by=teacher)
    run = editing.rebuild(draft, teacher)
    work()
    plans = Run.objects.get(pk=run.pk).plans.all()
    assert plans
    for first, second in map(letters, plans):
        assert (sorted(second), len(first), "B" in first, "A" in first) == (list("DEF"), 3, True, False)
    assert editing.withdrawn_from(editing.adjustable(plans[0], teacher), 1) == {key["A"]}


def test_a_withdrawal_from_a_whole_class_shrinks_only_their_team(build, key, students, teacher, work):
    build.options = {"place_everyone": True, "team_size": 4}
    build.save()
    draft = seated(run_quickly(build, teacher, work).plans.first(), teacher, students[:4], students[4:8], students[8:])
    editing.place(draft, Position(0, key["A"]), Position(), withdrew=True, version=0, by=teacher)
    assert editing.rebuild(draft, teacher).inputs.problem["competitions"][0]["teams"] == [3, 4, 4]


def test_suggestions_skip_those_who_withdrew_and_state_their_true_effect(draft, key, teacher, client_of):
    editing.place(draft, Position(0, key["A"]), Position(None, key["G"]), withdrew=True, version=0, by=teacher)
    asked = {"person": key["D"], "team": 1, "edit": 1}
    swaps = [
        s["swap"]
        for s in client_of(teacher).get(reverse("teams:person", args=[draft.pk]), asked).context["suggestions"]
    ]
    assert {swap.joining for swap in swaps} == {key[letter] for letter in "HIJKL"}
    editing.place(draft, Position(1, key["D"]), Position(None, swaps[0].joining), version=1, by=teacher)
    assert draft.objectives == pytest.approx(swaps[0].objectives)
    assert letters(draft)[0] == "GBC"


def test_why_someone_is_left_out(build, students, key, teacher, work, client_of):
    build.rules.create(kind="exclude").students.set(students[10:])
    year = School.current().academic_year()
    StatedValue.objects.create(student=students[9], attribute="energy", kind="override", value=0.2, academic_year=year)
    draft = seated(run_quickly(build, teacher, work).plans.first(), teacher, students[:3], students[3:6])

    def why(letter):
        return client_of(teacher).get(reverse("teams:person", args=[draft.pk]), {"person": key[letter]}).text

    assert "A rule: Pupil L is excluded." in why("L")
    assert "they have 0.20 left" in why("J")
    assert "The best way to seat them" in why("G")


def test_a_members_parts_add_up_to_their_strength(draft, key):
    details = kind_of(draft.build).presenter.seat_details(draft, 0, key["A"])
    products = [value * needed * weight for _label, value, needed, weight, _term in details["terms"]]
    assert sum(products) + details["seat"].energy + details["teamwork"] == pytest.approx(details["seat"].utility)


def test_teams_are_compared_with_their_likeness_not_their_number(draft, students, teacher):
    other = Plan.objects.get(pk=draft.pk)
    other.teams = [
        draft.teams[1],
        {**draft.teams[0], "members": [*draft.teams[0]["members"][:2], student_key(students[6].pk)]},
    ]
    changed, same = paired_teams(draft, other)
    assert [[seat.name for seat in side if seat.differs] for side in changed.seats] == [["Pupil C"], ["Pupil G"]]
    assert not same.differs
