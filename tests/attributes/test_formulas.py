"""Equations 2 to 9, against examples worked by hand."""

from datetime import date

import pytest

from teambuilder.accounts.models import School
from teambuilder.attributes.forecast import Forecast
from teambuilder.attributes.overrides import set_override
from teambuilder.collection.models import Activity, StatedValue

LAST_YEAR = {"ends_on": date(2025, 5, 1)}


def estimate(student, attribute, value, year=2025):
    StatedValue.objects.create(student=student, attribute=attribute, kind="estimate", value=value, academic_year=year)


def test_theory_weighs_grade_evaluation_and_credits(students, grade, profile_of):
    pupil = students[0]
    grade(pupil, "A", 0.8, evaluation=0.6, credits=3)  # 0.74 × 3
    grade(pupil, "B", 0.5, credits=2)  # no evaluation: 0.5 × 2
    grade(pupil, "C", 1.0, evaluation=0.0)  # 0.7 × 1
    grade(pupil, "D", 0.1, credits=0)
    grade(pupil, "L", 0.2, kind="laboratory")
    assert profile_of(pupil).theory == pytest.approx(3.92 / 6)
    School.objects.create(pk=1, grade_weight=0.5)
    assert profile_of(pupil).theory == pytest.approx((2.1 + 1 + 0.5) / 6)


def test_practice_is_the_credit_weighted_laboratory_grade(students, grade, profile_of):
    grade(students[0], "A", 0.9, evaluation=0.1, credits=1.5, kind="laboratory")
    grade(students[0], "B", 0.6, credits=0.5, kind="laboratory")
    assert profile_of(students[0]).practice == pytest.approx(0.825)


def test_experience_is_the_mean_over_finished_competitions_scaled_by_similarity(cohort, students, enter, profile_of):
    pupil = students[0]
    same = {"theory": 0.4, "practice": 0.5, "energy": 0.2}
    enter(pupil, experience=0.6, **same, **LAST_YEAR)
    enter(pupil, experience=0.2, **same | {"theory": 0.7}, marked_finished=True)
    enter(pupil, experience=1.0, ends_on=date(2026, 3, 1))
    target = Activity.objects.create(name="Next", experience=0.6, **same)
    profile = profile_of(pupil)
    assert profile.experience == pytest.approx(0.4)
    # The second is 0.3 and 0.4 away on two axes: a distance of 0.5.
    assert Forecast([cohort], [target]).experience(profile) == {target.pk: pytest.approx((0.6 * 1 + 0.2 * 0.5) / 2)}
    assert Forecast([cohort], [target]).experience(profile_of(students[1])) == 0


def test_ratings_are_averaged_within_each_team_and_then_over_teams(students, enter, rate, profile_of):
    pupil = students[0]
    rate(enter(pupil), pupil, (5, 1), (5, 2), (4, 2), (4, 3))  # means 4.5 and 2
    rate(enter(pupil), pupil, (2, 5))
    profile = profile_of(pupil)
    assert (profile.leadership, profile.cooperation) == pytest.approx(((0.875 + 0.25) / 2, (0.25 + 1) / 2))


def test_the_lowest_ratings_and_a_grade_of_zero_are_evidence(students, enter, rate, grade, profile_of):
    rate(enter(students[0]), students[0], (1, 1))
    grade(students[0], "A", 0)
    profile = profile_of(students[0])
    assert (profile.theory, profile.leadership, profile.estimated) == (0, 0, ["practice"])


def test_energy_counts_this_academic_year_and_returns_with_the_next(students, enter, profile_of, travel):
    pupil = students[0]
    enter(pupil, energy=0.9, starts_on=date(2025, 8, 31), ends_on=date(2025, 9, 5))
    enter(pupil, energy=0.3, starts_on=date(2025, 9, 1))
    enter(pupil, energy=0.25)
    enter(pupil, energy=0.1, starts_on=date(2026, 9, 1))
    assert profile_of(pupil).energy == 0.45
    travel(2026, 8, 31)
    assert profile_of(pupil).energy == 0.45
    travel(2026, 9, 1)
    assert profile_of(pupil).energy == 0.9
    School.objects.create(pk=1, first_month=1)
    assert profile_of(pupil).energy == 0.65


def test_energy_stops_at_zero(students, enter, profile_of):
    enter(students[0], energy=0.7)
    enter(students[0], energy=0.7)
    assert profile_of(students[0]).energy == 0


def test_rebuilding_does_not_charge_energy_twice(cohort, students, enter, profile_of):
    pupil = students[0]
    rebuilt = enter(pupil, energy=0.7).activity
    enter(pupil, energy=0.6)
    assert profile_of(pupil).energy == 0
    assert Forecast([cohort], [rebuilt]).energy(pupil.pk) == 0.4


def test_a_build_for_next_year_starts_with_full_energy(cohort, students, enter):
    enter(students[0], energy=0.6)
    later = Activity.objects.create(name="Autumn", starts_on=date(2026, 10, 1))
    sooner = Activity.objects.create(name="Spring", starts_on=date(2026, 4, 1))
    assert Forecast([cohort], [later]).energy(students[0].pk) == 1
    assert Forecast([cohort], [later, sooner]).energy(students[0].pk) == 0.4


def test_a_competition_being_rebuilt_does_not_hide_the_schools_estimate(cohort, students, enter, profile_of):
    estimate(students[0], "experience", 0.7)
    rebuilt = enter(students[0], experience=0.2, marked_finished=True).activity
    assert Forecast([cohort], [rebuilt]).experience(profile_of(students[0])) == 0.7


def test_no_evidence_is_the_cohorts_mean_or_a_half_and_is_marked(students, grade, profile_of):
    grade(students[0], "A", 0.9)
    grade(students[1], "A", 0.6)
    grade(students[2], "Audited", 0.1, credits=0)
    profile = profile_of(students[2])
    assert profile.values == [0.75, 0.5, 0, 0.5, 0.5, 1]
    assert profile.sources == {"theory": "cohort"} | dict.fromkeys(["practice", "leadership", "cooperation"], "neutral")


def test_an_override_beats_records_which_beat_an_estimate(students, teacher, grade, profile_of):
    pupil = students[0]
    estimate(pupil, "theory", 0.3)
    assert (profile_of(pupil).theory, "theory" in profile_of(pupil).estimated) == (0.3, True)
    grade(pupil, "A", 0.8)
    assert (profile_of(pupil).theory, "theory" in profile_of(pupil).estimated) == (0.8, False)
    set_override(pupil, "theory", 0.1, "Marks were entered twice", by=teacher)
    assert (profile_of(pupil).theory, profile_of(students[1]).theory) == (0.1, 0.8)


@pytest.mark.parametrize("kind", ["estimate", "override"])
def test_a_stated_energy_is_an_allowance_that_lapses(kind, students, enter, profile_of, travel):
    pupil = students[0]
    StatedValue.objects.create(student=pupil, attribute="energy", kind=kind, value=0.6, academic_year=2025)
    enter(pupil, energy=0.25)
    assert profile_of(pupil).energy == 0.35
    travel(2026, 9, 1)
    assert (profile_of(pupil).energy, profile_of(pupil).sources.get("energy")) == (1, None)
