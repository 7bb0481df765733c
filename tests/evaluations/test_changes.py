"""Rounds as they are really run: people come and go, miss the deadline, and rate unfairly."""

from datetime import timedelta

import pytest
from django.core import mail
from django.core.exceptions import ValidationError
from django.utils import timezone

from benchmarks.visitor import form_fields
from teambuilder.collection.models import Membership
from teambuilder.evaluations import answers, people, rounds, trends
from teambuilder.evaluations.feedback import Visibility, own_result
from teambuilder.evaluations.models import Round
from teambuilder.evaluations.results import round_results
from teambuilder.evaluations.scheduled import advance_rounds
from teambuilder.privacy.erasure import erase_student
from tests.evaluations.scenes import in_days, make_team, opened, place_of, rate, release, results


def visibilities(round_, students):
    return [own_result(place_of(round_, student)).visibility for student in students]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, [Visibility.SHOWN] * 4),
        ({"only_answerers_see": True}, [Visibility.NOT_ANSWERED] + [Visibility.SHOWN] * 3),
        ({"min_raters": 3}, [Visibility.SHOWN] + [Visibility.TOO_FEW] * 3),
    ],
)
def test_who_gets_feedback_when_one_of_four_does_not_answer(competition, owls, students, settings, expected):
    round_ = opened(competition, **settings)
    for student in students[1:4]:
        rate(round_, student, 3)
    release(round_)
    assert visibilities(round_, students[:4]) == expected


def test_the_teacher_is_warned_before_opening_and_before_setting_aside(competition, owls, students, teacher, client_of):
    with pytest.raises(ValidationError, match="which your school requires"):
        rounds.create_round(competition, in_days(1), min_raters=1)
    round_, client = rounds.create_round(competition, in_days(1), min_raters=3), client_of(teacher)
    assert "If one member does not answer" in client.get(round_.get_absolute_url()).text
    rounds.open_round(teacher, round_)
    for student in students[1:4]:
        rate(round_, student, 3)
    answer = place_of(round_, students[0]).received.first()
    assert "This leaves Pupil A with fewer than 3" in client.get(f"/evaluations/ratings/{answer.pk}/set-aside/").text


def test_a_late_answer_can_bring_feedback_once_the_teacher_releases_again(round_, students, teacher):
    rate(round_, students[1], 3)
    release(round_)
    rounds.extend_deadline(teacher, place_of(round_, students[2]), in_days(1))
    rate(round_, students[2], 3, comment="Unread so far")
    assert visibilities(round_, students[:1]) == [Visibility.TOO_FEW]
    rounds.release_round(teacher, round_)
    assert own_result(place_of(round_, students[0])).comments == ["Unread so far"]


@pytest.mark.parametrize("size", [3, 4, 5])
def test_the_harsh_rater_is_flagged_and_not_the_victims(competition, students, size):
    make_team(competition, "Owls", students[:size])
    round_ = opened(competition)
    for student in students[:size]:
        rate(round_, student, 1 if student == students[0] else 4)

    def flags():
        return [[flag.key for flag in each.flags] for each in results(round_).values()]

    assert flags() == [["outlier"]] + [[]] * (size - 1)
    assert results(round_)[students[1]].rests_on_few == (size == 3)
    erase_student(None, students[1])
    assert flags() == [["outlier"]] + [[]] * (size - 2)


def test_a_correction_lifts_a_set_aside_but_sending_the_same_again_does_not(round_, students, teacher):
    rate(round_, students[1], 1, comment="Rude")
    answer = place_of(round_, students[0]).received.get()
    answers.hold_back_comment(teacher, answer)
    answers.set_aside(teacher, answer, "Unfair", all_of_rater=True)

    def state():
        answer.refresh_from_db()
        return [results(round_)[each].raters for each in students[:4]], answer.comment_held_back, answer.is_corrected

    rate(round_, students[1], 1, comment="Rude")
    assert state() == ([0, 0, 0, 0], True, False)
    rate(round_, students[1], [4, 1, 1, 1], comment="Sorry")
    assert state() == ([1, 0, 0, 0], False, True)


def test_a_late_joiner_a_mover_and_a_leaver(round_, owls, students, teacher, settings):
    settings.MAIL_ENABLED = True
    for student in (students[0], students[3]):
        rate(round_, student, [2, 4, 4, 4])
    Membership.objects.create(team=owls, student=students[8])
    Membership.objects.filter(student=students[4]).update(team=owls)
    Membership.objects.filter(student=students[3]).delete()
    assert [seat.student for seat in people.joiners(round_)] == [students[4], students[8]]
    people.excuse(teacher, people.leavers(round_).get())
    people.add_student(teacher, round_, students[8])
    assert sorted((message.to[0][:6], message.subject[:11]) for message in mail.outbox) == [
        ("pupil1", "Someone has"),
        ("pupil9", "Rate your t"),
    ]
    people.add_student(teacher, round_, students[4])
    assert (place_of(round_, students[0]).has_new_teammate, place_of(round_, students[3]).can_answer) == (True, False)
    assert [len(team.members) for team in round_results(round_)] == [5, 3]
    assert {(each.marking_factor, each.raters) for each in results(round_).values()} == {(1, 0), (1, 1)}
    with pytest.raises(ValidationError, match="Excuse them there first"):
        people.excuse(teacher, round_.participants.get(student=students[4], is_excused=True), excused=False)
    people.excuse(teacher, place_of(round_, students[3]), excused=False)
    assert results(round_)[students[0]].leadership == 2


def test_a_coach_gets_one_message_that_names_the_round(competition, students, teacher, settings):
    settings.MAIL_ENABLED = True
    for start in range(0, 12, 3):
        make_team(competition, f"Team {start}", students[start : start + 3], coach=teacher)
    opened(competition, name="Week 6")
    (message,) = [each for each in mail.outbox if each.to == [teacher.email]]
    assert "the 4 teams that you coach" in message.body
    assert {each.subject for each in mail.outbox} == {"Rate your team in Week 6 (Coding Cup)"}


def test_a_scheduled_round_opens_by_itself(competition, owls):
    round_ = rounds.create_round(competition, in_days(7), opens_at=in_days(1))
    advance_rounds()
    assert Round.objects.get().status == "draft"
    Round.objects.update(opens_at=timezone.now() - timedelta(seconds=1))
    advance_rounds()
    assert (Round.objects.get().status, round_.participants.count()) == ("open", 4)


def test_the_worker_finishes_what_is_too_much_for_a_request(competition, students, teacher, settings, monkeypatch):
    settings.MAIL_ENABLED = True
    for name, value in [
        ("counting.TEAMS_AT_ONCE", 1),
        ("notices.NOTICES_AT_ONCE", 5),
        ("scheduled.SECONDS_PER_TURN", 60),
    ]:
        monkeypatch.setattr(f"teambuilder.evaluations.{name}", value)
    for start in range(0, 12, 3):
        make_team(competition, f"Team {start}", students[start : start + 3])
    round_ = opened(competition)
    assert mail.outbox == []
    advance_rounds()
    for student in students:
        rate(round_, student, 3)
    release(round_)
    assert (len(mail.outbox), visibilities(round_, students[::9])) == (12, [Visibility.SHOWN, Visibility.UNRELEASED])
    rounds.extend_deadline(teacher, place_of(round_, students[11]), in_days(1))
    rate(round_, students[11], 5)
    advance_rounds()
    assert ({own_result(place).leadership for place in round_.participants}, round_.ratings.count()) == ({3}, 24)
    assert sum("is ready" in message.subject for message in mail.outbox) == 12


def test_the_team_in_which_someone_fell_comes_first(round_, students):
    second = opened(round_.activity)
    for student in students[:8]:
        rate(round_, student, 4)
        rate(second, student, 4 if student in students[:4] else [2, 4, 4, 4])
    (foxes, concerns), (_owls, none) = trends.ranked_by_concern(round_results(second), round_)
    assert (foxes.team.name, concerns[0].text, none) == ("Foxes", "Pupil E fell from 1.00 to 0.60", [])
    (trend,) = trends.trends_of([foxes], [round_, second])
    assert (trend.means, trend.students[0].change) == ([4, 3.5], pytest.approx(-0.4))


@pytest.mark.parametrize("asks", [True, False])
def test_the_teacher_chooses_whether_coaches_rate(asks, competition, students, teacher, outsider, client_of):
    make_team(competition, "Owls", students[:3], coach=outsider)
    round_, client = rounds.create_round(competition, in_days(7)), client_of(teacher)
    path = f"/evaluations/{round_.pk}/settings/"
    typed = form_fields(client.get(path).text)
    assert typed.pop("asks_coaches") == "on"
    client.post(path, typed | ({"asks_coaches": "on"} if asks else {}))
    draft = client.get(round_.get_absolute_url()).text
    assert (f"These coaches rate their teams too: {outsider}." in draft) == asks
    assert ("The coaches are not asked." in draft) != asks

    rounds.open_round(teacher, round_)
    make_team(competition, "Late", students[3:4], coach=outsider)
    people.add_student(teacher, round_, students[3])
    assert round_.participants.filter(coach=outsider).count() == (2 if asks else 0)
