"""The form's promise, by enumeration: whatever a student is shown, any rater could have given any of three levels."""

import re
from collections import defaultdict
from itertools import combinations_with_replacement, product

import pytest

from teambuilder.analysis.bands import shown_mean
from teambuilder.attributes.evidence import student_evidence
from teambuilder.evaluations.feedback import own_result
from teambuilder.evaluations.marking_factor import Given, marking_factors
from teambuilder.evaluations.questions import FEWEST_LEVELS, MOST_LEVELS, Question
from teambuilder.evaluations.rounds import close_round, create_round, release_round
from teambuilder.privacy.export import export_student
from tests.evaluations.scenes import in_days, make_team, opened, place_of, rate, release


@pytest.mark.parametrize("levels", range(FEWEST_LEVELS, MOST_LEVELS + 1))
@pytest.mark.parametrize("raters", range(2, 7))
def test_every_mean_leaves_each_rater_three_levels(raters, levels):
    """Raters are interchangeable, so a level that one could have given, any could."""
    possible = defaultdict(set)
    for given in combinations_with_replacement(range(1, levels + 1), raters):
        shown = shown_mean(sum(given), raters, levels)
        possible[str(shown)].update(given)
        if shown:
            true = sum(given) / raters
            assert {"exact": true == shown.value, "or_lower": true <= shown.value, "or_higher": true >= shown.value}[
                shown.bound
            ]
    assert min(map(len, possible.values())) >= 3


@pytest.mark.parametrize("raters", range(2, 7))
def test_feedback_profile_and_export_together_leave_each_rater_three_levels(
    raters, competition, students, student_user, client_of
):
    """Each total is released in turn, and those that look alike to the student are taken together."""
    make_team(competition, "Owls", students[: raters + 1])
    round_, client = opened(competition), client_of(student_user)
    for student in students[1 : raters + 1]:
        rate(round_, student, 3)
    close_round(None, round_)
    place, possible, by_total = place_of(round_, students[0]), defaultdict(set), defaultdict(list)
    for given in combinations_with_replacement(range(1, 6), raters):
        by_total[sum(given)].append(given)
    for ways in by_total.values():
        for answer, level in zip(place.received.all(), ways[0], strict=True):
            place.received.filter(pk=answer.pk).update(leadership=level)
        round_.participants.update(released_raters=0)
        round_.teams.update(needs_recount=True)
        release_round(None, round_)
        held = export_student(None, students[0])
        urls = (f"/my/feedback/{place.pk}/", "/my/profile/")
        pages = [client.get(url).text.partition("<main")[2].partition("</main>")[0] for url in urls]
        exported = {name: part for name, part in held.items() if name not in ("exported_at", "audit")}
        seen = re.sub(r"chart-\w+", "", repr([pages, exported]))
        possible[seen].update(level for given in ways for level in given)
    assert len(possible) == len(by_total) - 4, "only the three totals at each end look alike"
    assert min(map(len, possible.values())) >= 3


def test_two_rounds_of_one_team_cannot_be_told_apart_through_the_profile(competition, owls, students):
    for level in (3, 1):
        round_ = opened(competition)
        for student in students[1:4]:
            rate(round_, student, level)
        release(round_)
    assert str(own_result(place_of(round_, students[0])).scores[0].mean) == "1.67 or lower"
    (line,) = student_evidence(students[0], as_students_see=True)["leadership"].lines
    assert (line.raters, line.shown) == (6, "2.33 or lower")


def test_a_mark_cannot_keep_the_promise():
    possible = defaultdict(set)
    for mine, theirs, second, other in product(range(1, 6), repeat=4):
        given = {1: Given({0: mine, 2: theirs}), 2: Given({0: second, 1: other})}
        possible[marking_factors([0, 1, 2], given)[0]].add(mine)
    assert min(map(len, possible.values())) == 1


@pytest.mark.parametrize(("is_marked", "has_points"), list(product([True, False], repeat=2)))
def test_so_the_form_says_where_it_does_not_hold(competition, owls, teacher, client_of, is_marked, has_points):
    questions = [Question("Split", "points")] * has_points
    round_ = create_round(competition, in_days(1), is_marked=is_marked, questions=questions)
    form = client_of(teacher).get(f"/evaluations/{round_.pk}/preview/").text
    assert ("A mark is exact" in form, "A mean of points is exact" in form) == (is_marked, has_points)
    assert ("at least 2 people" in form, "any of at least three levels" in form) == (True, True)
