import pytest

from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Rating
from teambuilder.evaluations.answers import set_aside
from teambuilder.evaluations.flags import find_flags
from teambuilder.evaluations.rounds import close_round, set_deadline
from tests.evaluations.scenes import in_days, make_team, opened, place_of, rate, results


def test_a_worked_example(competition, students, outsider, teacher):
    a, b, c = students[:3]
    make_team(competition, "Owls", [a, b, c], coach=outsider)
    round_ = opened(competition)
    rate(round_, a, [5, (4, 2), (2, 2)])
    rate(round_, b, [(5, 4), 3, (1, 3)])
    rate(round_, c, [(4, 5), (3, 3), 1])
    rate(round_, None, [(3, 3), (5, 4), (3, 1)])
    close_round(teacher, round_)
    found = results(round_)
    assert [(found[s].leadership, found[s].cooperation) for s in (a, b, c)] == [(4, 4), (4, 3), (2, 2)]
    # From peers alone: 4.5, 3 and 2, whose mean is 19/6.
    assert [found[s].factor for s in (a, b, c)] == pytest.approx([27 / 19, 18 / 19, 12 / 19])
    assert [[flag.key for flag in found[s].flags] for s in (a, b, c)] == [["skewed"], [], ["low"]]
    profiles = current_profiles([a.cohort]).filter(student__in=[a, b, c])
    assert [(p.leadership, p.cooperation) for p in profiles] == [(0.75, 0.75), (0.75, 0.5), (0.25, 0.25)]


@pytest.mark.parametrize(
    ("own", "received", "given", "expected"),
    [
        (None, [], [], []),
        (5, [], [], []),
        (None, [2.5, 2.5], [], []),
        (None, [2, 2.5], [], ["low"]),
        (4, [3, 3], [3], ["overconfident"]),
        (4, [3, 3.5], [3], []),
        (2, [3, 3], [3], []),
        (2.5, [3.5, 3.5], [3], ["underconfident"]),
        (3, [3.5, 4], [3], []),
        (4, [4], [2, 1], ["skewed"]),
        (4, [4], [2, 2.5], []),
        (3.5, [4], [1, 1], []),
        (None, [2, 3, 5], [], ["conflict"]),
        (None, [2, 2, 5], [], []),
        (None, [2, 2.5, 5], [], []),
        (None, [2], [], ["low"]),
    ],
)
def test_each_flag_at_its_threshold(own, received, given, expected):
    assert [flag.key for flag in find_flags(own, received, given)] == expected


def test_profiles_follow_the_round_and_other_ratings_are_left_alone(round_, owls, students, teacher):
    def leadership():
        return current_profiles([students[0].cohort]).get(student=students[0]).leadership

    Rating.objects.create(team=owls, student=students[0], leadership=5, cooperation=5)
    rate(round_, students[1], 1)
    rate(round_, students[2], 3)
    assert leadership() == 1
    close_round(teacher, round_)
    assert leadership() == 0.5
    set_aside(teacher, place_of(round_, students[1]).given.get(rated__student=students[0]), "A quarrel")
    assert leadership() == 0.75
    set_deadline(teacher, round_, in_days(1))
    assert leadership() == 1
    close_round(teacher, round_)
    assert leadership() == 0.75
