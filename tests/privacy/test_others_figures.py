"""Erasing a student changes nobody else's figures."""

from random import Random

import pytest

from teambuilder.attributes.evidence import student_evidence
from teambuilder.attributes.models import CohortProfile
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Course, Grade
from teambuilder.evaluations.feedback import own_result
from teambuilder.evaluations.models import Answer, RoundTeam
from teambuilder.evaluations.scheduled import advance_rounds
from teambuilder.privacy.erasure import erase_student
from tests.evaluations.scenes import make_team, opened, place_of, rate, release, results


def figures(round_, students):
    found, profiles = results(round_), current_profiles([students[0].cohort]).in_bulk()
    return [
        (
            (each := found.get(student)) and (each.factor, each.leadership, each.peers_mean, each.raters, each.flags),
            each and each.marking_factor,
            each and (own := own_result(each.participant)) and (own.visibility, own.leadership, own.cooperation),
            profiles[student.pk].cells,
            [attribute.value for attribute in student_evidence(student, as_students_see=True).attributes],
        )
        for student in students
    ]


@pytest.mark.parametrize("seed", range(4))
def test_factors_means_flags_and_profiles_stay_exactly(seed, students, competition, cohort, teacher):
    random, course = Random(seed), Course.objects.create(cohort=cohort, code="M")
    # The sixth student has no marks or ratings, so their profile is the cohort's mean.
    Grade.objects.bulk_create(Grade(student=each, course=course, value=random.random()) for each in students[:5])
    make_team(competition, "Owls", students[:5], teacher)
    round_ = opened(competition)
    for rater in [*random.sample(students[:5], 4), None]:
        rate(round_, rater, [(random.randint(1, 5), random.randint(1, 5)) for _ in range(5)])
    if seed % 2:
        release(round_)
    before = figures(round_, students[2:6])
    for student in students[:2]:
        erase_student(None, student)
        advance_rounds()
        assert figures(round_, students[2:6]) == before
    assert not Answer.objects.filter(rated__student=None).exists()


def test_a_flag_that_hangs_on_the_rating_of_the_erased_stays(students, competition):
    make_team(competition, "Owls", students[:3])
    round_ = opened(competition)
    rate(round_, students[1], [5, 5, 1])
    rate(round_, students[2], [1, 1, 5])

    def skewed():
        return [any(flag.key == "skewed" for flag in results(round_)[each].flags) for each in students[1:3]]

    assert skewed() == [False, True]
    erase_student(None, students[0])
    assert skewed() == [False, True]
    rate(round_, students[1], [5, 1])
    assert skewed() == [True, True]


def test_a_factor_is_the_same_however_the_student_left(students, competition):
    make_team(competition, "Owls", students[:3])
    round_ = opened(competition)
    for rater in students[:3]:
        rate(round_, rater, [1, 4, 4])
    students[0].delete()
    for _before_and_after_the_scheduler in range(2):
        assert results(round_)[students[1]].factor == 4 / 3
        advance_rounds()


def test_nothing_is_kept_that_nobody_needs(students, competition, cohort):
    course = Course.objects.create(cohort=cohort, code="M")
    Grade.objects.bulk_create(Grade(student=each, course=course, value=0.7) for each in students)
    make_team(competition, "Owls", students[:2])
    rate(opened(competition), students[0], 3)
    for student in (students[1], students[0]):
        erase_student(None, student)
    assert (RoundTeam.objects.get().erased_means, CohortProfile.objects.get().erased_values) == ([], {})


@pytest.mark.parametrize(("size", "their_comment", "shown"), [(5, "", 3), (5, "Mine", 0), (3, "", 0)])
def test_comments_stay_shown_unless_that_gives_a_writer_away(size, their_comment, shown, students, competition):
    make_team(competition, "Owls", students[:size])
    round_ = opened(competition)
    for rater in students[:size]:
        rate(round_, rater, 4, comment=their_comment if rater == students[0] else "Good")
    release(round_)
    erase_student(None, students[0])
    assert len(own_result(place_of(round_, students[1])).comments) == shown
