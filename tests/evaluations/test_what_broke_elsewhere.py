"""Faults that users of other peer-evaluation products have reported."""

import csv
import io
import re

import pytest
from django.db.models import RestrictedError

from teambuilder.attributes.evidence import student_evidence
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Activity, Membership, Rating
from teambuilder.evaluations.feedback import OwnResult, Visibility, own_result
from teambuilder.evaluations.rounds import close_round, extend_deadline, release_round
from tests.evaluations.scenes import in_days, make_team, opened, place_of, rate, release, results


def test_not_answering_does_not_raise_ones_own_result_in_any_team(round_, students):
    for student in students[1:4] + students[5:8]:
        rate(round_, student, 4)
    found = results(round_)
    assert [found[student].raters for student in students[:8]] == [3, 2, 2, 2] * 2
    assert {(member.leadership, member.cooperation, member.factor) for member in found.values()} == {(4, 4, 1)}


def test_rating_oneself_highly_changes_nothing(round_, students):
    for student in students[1:4]:
        rate(round_, student, 3)
    rate(round_, students[0], [5, 3, 3, 3])
    assert (results(round_)[students[0]].leadership, results(round_)[students[0]].factor) == (3, 1)


def test_no_answers_and_all_the_lowest_give_no_nan_and_nobody_vanishes(round_, students, teacher, client_of):
    for student in students[:4]:
        rate(round_, student, 1)
    close_round(teacher, round_)
    found = [(member.leadership, member.factor) for member in results(round_).values()]
    assert found == [(1, 1)] * 4 + [(None, None)] * 4
    assert current_profiles([students[0].cohort]).get(student=students[0]).leadership == 0
    for path in ("", "export/?format=csv"):
        text = client_of(teacher).get(f"/evaluations/{round_.pk}/{path}").text
        assert all(student.name in text for student in students[:8])
        assert not re.search(r"\b(nan|None)\b", text, re.IGNORECASE)


def test_a_moved_student_can_still_answer_and_a_closed_round_keeps_it(round_, students, student_user, client_of):
    seat = Membership.objects.get(student=students[0])
    seat.team = round_.activity.teams.get(name="Foxes")
    seat.save()
    form = client_of(student_user).get(f"/my/rate/{place_of(round_, students[0]).pk}/").text
    assert ("Pupil B" in form, "Pupil E" in form) == (True, False)
    for student in students[:4]:
        rate(round_, student, 5)
    release(round_)
    Membership.objects.filter(student__in=students[:2]).delete()
    assert own_result(place_of(round_, students[0])).scores[0].mean == (13 / 3, 3, "or_higher")
    assert current_profiles([students[0].cohort]).get(student=students[1]).leadership == 1


def test_teams_in_an_open_round_cannot_be_withdrawn(round_):
    with pytest.raises(RestrictedError):
        round_.activity.teams.all().delete()


@pytest.mark.parametrize("size", [2, 4])
def test_a_lone_rater_cannot_be_told(competition, students, student_user, client_of, size):
    make_team(competition, "Owls", students[:size])
    round_ = opened(competition)
    before = student_evidence(students[0], as_students_see=True).radar
    rate(round_, students[1], 1, comment="A telling remark")
    release(round_)
    place = place_of(round_, students[0])
    assert own_result(place) == OwnResult(Visibility.TOO_FEW)
    assert student_evidence(students[0], as_students_see=True).radar == before
    assert "telling" not in client_of(student_user).get(f"/my/feedback/{place.pk}/").text
    assert Rating.objects.filter(student=students[0]).count() == 1, "it still counts for the teacher"


def test_the_student_the_teacher_and_the_export_show_the_same(competition, students, student_user, teacher, client_of):
    make_team(competition, "Owls", students[:8], coach=teacher)
    round_ = opened(competition)
    for student in students[1:8]:
        rate(round_, student, (3, 4))
    rate(round_, None, (4, 1))
    release(round_)
    place = place_of(round_, students[0])
    pages = [
        client_of(student_user).get(f"/my/feedback/{place.pk}/"),
        client_of(teacher).get(f"/evaluations/{round_.pk}/?q={students[0].number}"),
        client_of(teacher).get(f"/evaluations/teams/{place.team_id}/"),
    ]
    # 25/8 and 29/8 lie exactly between two roundings.
    assert [re.findall(r">\s*(\d\.\d\d)\b", page.text)[:2] for page in pages] == [["3.13", "3.63"]] * 3
    export = client_of(teacher).get(f"/evaluations/{round_.pk}/export/?format=csv").text
    assert list(csv.reader(io.StringIO(export)))[1][6:8] == ["3.13", "3.63"]


def test_a_late_answer_in_one_team_leaves_the_students_other_team_alone(round_, students, cohort, teacher):
    other = Activity.objects.create(name="Robot Race")
    other.cohorts.add(cohort)
    make_team(other, "Hares", students[:4])
    other_round = opened(other)
    for student in students[1:4]:
        rate(other_round, student, 5)
    release(other_round)
    close_round(teacher, round_)
    rows = list(other_round.ratings.values())

    extend_deadline(teacher, place_of(round_, students[1]), in_days(2))
    assert not place_of(other_round, students[1]).can_answer
    rate(round_, students[1], 1)
    release_round(teacher, round_)
    assert list(other_round.ratings.values()) == rows
    assert own_result(place_of(other_round, students[0])).leadership == 13 / 3
    assert student_evidence(students[0], as_students_see=True)["leadership"].value == pytest.approx(5 / 6)
