"""No two things that a student is shown may differ by one rater."""

import pytest
from django.core import mail

from teambuilder.accounts.models import School
from teambuilder.attributes.evidence import student_evidence
from teambuilder.evaluations import answers, erasure
from teambuilder.evaluations.feedback import OwnResult, Visibility, own_result
from teambuilder.evaluations.rounds import close_round, extend_deadline, release_round, set_deadline
from teambuilder.evaluations.scheduled import advance_rounds
from tests.evaluations.scenes import in_days, make_team, opened, place_of, rate, release, results


@pytest.fixture
def answered(competition, students):
    """A team of six, in which four have rated the first student 2, 3, 4 and 5."""
    make_team(competition, "Owls", students[:6])
    round_ = opened(competition)
    for level, student in enumerate(students[1:5], start=2):
        rate(round_, student, level, comment=f"Remark {level}", note="For the teacher")
    return round_


@pytest.fixture
def seen(answered, students):
    """The first student's result, and the leadership on their own profile."""
    return lambda: (
        own_result(place_of(answered, students[0])),
        student_evidence(students[0], as_students_see=True)["leadership"].value,
    )


def answer_of(round_, rater, rated):
    return place_of(round_, rater).given.get(rated__student=rated)


def test_nothing_shows_before_release(answered, seen, teacher):
    assert seen() == (OwnResult(Visibility.UNRELEASED), 0.5)
    close_round(teacher, answered)
    assert seen() == (OwnResult(Visibility.UNRELEASED), 0.5)
    release_round(teacher, answered)
    assert (seen()[0].leadership, seen()[1]) == (3.5, 0.625)


def test_comments_have_no_stable_order_and_no_page_or_mail_names_a_rater(
    answered, students, student_user, client_of, settings
):
    settings.MAIL_ENABLED = True
    release(answered)
    place = place_of(answered, students[0])
    assert len({tuple(own_result(place).comments) for _look in range(12)}) > 1
    page = client_of(student_user).get(f"/my/feedback/{place.pk}/").text
    assert ("Remark 2" in page, "Pupil" in page.replace("Pupil A", "").replace("Pupil1", "")) == (True, False)
    assert "For the teacher" not in page
    assert len(mail.outbox) == 6
    assert not any("Remark" in message.body or "3.5" in message.body for message in mail.outbox)


def test_a_student_cannot_open_a_teammates_form_or_result(answered, students, student_user, client_of):
    client, other = client_of(student_user), place_of(answered, students[1]).pk
    pages = [
        client.get(f"/my/rate/{other}/"),
        client.post(f"/my/rate/{other}/draft/"),
        client.get(f"/my/feedback/{other}/"),
    ]
    assert [page.status_code for page in pages] == [404] * 3


def test_a_set_aside_before_release_is_simply_left_out(answered, seen, students, teacher):
    answers.set_aside(teacher, answer_of(answered, students[1], students[0]), "Unfair")
    release(answered)
    result, profile = seen()
    assert (result.leadership, sorted(result.comments), profile) == (4, ["Remark 3", "Remark 4", "Remark 5"], 0.75)


def told(result):
    return result.leadership, sorted(result.comments)


def test_a_set_aside_after_release_shows_no_second_version(answered, seen, students, teacher):
    release(answered)
    answers.set_aside(teacher, answer_of(answered, students[1], students[0]), "Unfair")
    assert (told(seen()[0]), seen()[1]) == ((3.5, ["Remark 3", "Remark 4", "Remark 5"]), 0.625)
    assert results(answered)[students[0]].leadership == 4


def test_a_late_answer_counts_for_the_teacher_and_changes_nothing_that_was_released(answered, seen, students, teacher):
    release(answered)
    before = (told(seen()[0]), seen()[1])
    extend_deadline(teacher, place_of(answered, students[5]), in_days(1))
    assert (told(seen()[0]), seen()[1]) == before
    rate(answered, students[5], 1, comment="Late")
    assert (results(answered)[students[0]].leadership, student_evidence(students[0])["leadership"].value) == (3, 0.5)
    release_round(teacher, answered)
    assert (told(seen()[0]), seen()[1], answered.status) == (*before, "released")


def test_reopening_hides_nothing_and_a_rewritten_comment_does_not_show_its_writer(answered, seen, students, teacher):
    release(answered)
    before = told(seen()[0])
    set_deadline(teacher, answered, in_days(1))
    rate(answered, students[1], 5, comment="Second thoughts")
    assert told(seen()[0]) == before
    release(answered)
    assert (told(seen()[0]), seen()[1]) == (before, 0.625)


def test_erasing_a_rater_moves_no_mean_and_singles_out_no_comment(answered, seen, students):
    release(answered)
    erasure.forget_student(students[1])
    students[1].delete()
    assert (told(seen()[0]), seen()[0].comments_withdrawn, seen()[1]) == ((3.5, []), True, 0.625)


def test_an_unrated_student_is_not_shown_the_cohorts_mean(answered, students):
    release(answered)
    assert student_evidence(students[11], as_students_see=True)["leadership"].value == 0.5


def test_a_comment_can_be_held_back_while_its_rating_counts(answered, seen, students, teacher):
    answers.hold_back_comment(teacher, answer_of(answered, students[1], students[0]))
    release(answered)
    assert (seen()[0].leadership, sorted(seen()[0].comments)) == (3.5, ["Remark 3", "Remark 4", "Remark 5"])


def test_raising_the_threshold_hides_results_and_lowering_it_breaks_no_promise(answered, seen):
    release(answered)
    for needed in (5, 2):
        School(pk=1, min_raters=needed).save()
        advance_rounds()
        assert seen() == (OwnResult(Visibility.TOO_FEW), 0.5)
