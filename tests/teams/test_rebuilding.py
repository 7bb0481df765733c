"""Rebuilding around locks, also after the settings have changed."""

import pytest
from django.core.exceptions import ValidationError

from teambuilder.teams import editing
from teambuilder.teams.editing import Position
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.names import student_key
from teambuilder.teams.running import checked_inputs
from tests.teams.making import run_quickly, seated


def pins_for(competition, teams, locked=(), withdrawn=()):
    """`locked` are indexes of whole teams."""
    keys = [[student_key(student.pk) for student in team] for team in teams]
    return {
        "teams": [{"for": f"competition:{competition.pk}", "members": members} for members in keys],
        "locked": [[index, member] for index in locked for member in keys[index]],
        "withdrawn": [[0, student_key(student.pk)] for student in withdrawn],
    }


@pytest.mark.parametrize(
    ("size", "spans", "locked", "withdrawn", "sizes"),
    [
        (4, [(0, 5), (5, 8), (8, 11)], [0], 0, [5, 4, 3]),
        (4, [(0, 3), (3, 7), (7, 11)], [0], 0, [3, 5, 4]),
        (4, [(0, 2), (2, 6), (6, 10)], [], 2, [3, 4, 3]),
        (4, [(0, 3), (3, 6), (6, 9)], [2], 3, [3, 3, 3]),
        (3, [(0, 4), (4, 8), (8, 12)], [1], 0, [3, 4, 3, 2]),
    ],
)
def test_a_whole_class_is_spread_evenly_around_locked_teams(
    size, spans, locked, withdrawn, sizes, build, competition, students
):
    build.options = {"place_everyone": True, "team_size": size}
    pins = pins_for(competition, [students[a:b] for a, b in spans], locked, students[12 - withdrawn :])
    assert checked_inputs(build, pins).problem["competitions"][0]["teams"] == sizes


def test_a_lock_on_a_team_that_has_gone_is_not_dropped_in_silence(build, competition, students):
    with pytest.raises(ValidationError, match="Pupil G is locked in a team that this build no longer has"):
        checked_inputs(build, pins_for(competition, [students[:3], students[3:6], students[6:7]], [2]))


def test_a_rule_for_a_team_that_has_gone_counts_from_one(build, competition, students):
    build.rules.create(kind="lock", competition=competition, values={"team": 2}).students.set(students[:1])
    with pytest.raises(ValidationError, match="team 3 of Coding Cup, which has 2 teams"):
        checked_inputs(build)


def test_a_rule_can_name_any_team_of_a_whole_class(build, competition, students, teacher, client_of):
    build.options = {"place_everyone": True, "team_size": 3}
    build.save()
    rule = {"students": students[0].pk, "competition": competition.pk, "team": 4}
    client_of(teacher).post(f"/builds/{build.pk}/rules/new/lock/", rule)
    assert checked_inputs(build).problem["rules"][0]["team"] == 3


def test_locks_outlast_a_rebuild_but_are_no_rule_for_editing(build, competition, students, teacher, work):
    pins = pins_for(competition, [students[:3], students[3:6]], [1])
    draft = editing.adjustable(run_quickly(build, teacher, work, pins=pins).plans.first(), teacher)
    assert draft.pins["locked"] == pins["locked"]
    spare = next(key for student in students if (key := student_key(student.pk)) not in draft.members)
    editing.place(draft, Position(*pins["locked"][0]), Position(None, spare), version=0, by=teacher)
    assert kind_of(build).adviser.faults(draft.inputs, draft.lineup) == []


def test_nobody_replaces_themselves(plan, students, teacher):
    draft, key = seated(plan, teacher, students[:3], students[3:6]), student_key(students[0].pk)
    with pytest.raises(ValidationError):
        editing.place(draft, Position(0, key), Position(None, key), withdrew=True, version=0, by=teacher)
