import csv
import io
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
from django.core.exceptions import ValidationError
from python_calamine import CalamineWorkbook

from teambuilder.accounts.models import AuditEntry, Student
from teambuilder.evaluations import answers, marks, rounds
from teambuilder.evaluations.feedback import own_result
from teambuilder.evaluations.gradebooks import GRADEBOOKS
from teambuilder.evaluations.marking_factor import Given, marking_factors
from teambuilder.evaluations.models import Mark
from teambuilder.privacy.erasure import erase_student
from teambuilder.privacy.export import export_student
from teambuilder.web.downloads import ROWS_TO_FIT, xlsx_bytes
from tests.evaluations.scenes import in_days, make_team, opened, place_of, rate, results


@pytest.fixture
def example(competition, owls, students, teacher):
    """Three teammates give A a 2 and each other 4s. A does not answer, and the team's mark is 70."""
    round_ = opened(competition)
    for student in students[1:4]:
        rate(round_, student, [2, 4, 4, 4])
    rounds.close_round(teacher, round_)
    marks.set_marking(teacher, round_, {round_.teams.get().pk: Decimal(70)})
    return round_


def proposed(round_):
    return [float(working.value) for working in marks.work_out(round_)]


def confirmed(round_):
    return [float(mark.value) for mark in marks.confirmed_marks(round_)]


def test_the_worked_example(example):
    assert [working.factor for working in marks.work_out(example)] == [Fraction(3, 5), *[Fraction(17, 15)] * 3]
    assert proposed(example) == [56, 74.7, 74.7, 74.7]


def random_given(rater, members, random):
    most = random.choice([0, 5, 100])
    return Given({each: random.randint(0, most) for each in members if each != rater and random.random() < 0.8})


@pytest.mark.parametrize("size", range(1, 8))
def test_factors_average_one_and_nobody_moves_their_own(size):
    random, members = Random(size), list(range(size))
    for _team in range(100):
        given = {rater: random_given(rater, members, random) for rater in members if random.random() < 0.7}
        factors = marking_factors(members, given)
        assert sum(factors.values()) == size
        me = random.choice(members)
        selfish = Given({**random_given(me, members, random).points, me: 100})
        silent = {rater: each for rater, each in given.items() if rater != me}
        assert {marking_factors(members, each)[me] for each in (silent, given | {me: selfish})} == {factors[me]}
        assert size > 2 or set(factors.values()) == {1}


def test_marking_others_down_gains_nothing_and_the_coach_is_left_out(competition, students, teacher):
    make_team(competition, "Owls", students[:4], coach=teacher)
    round_ = opened(competition)
    rate(round_, students[0], [5, 1, 1, 1])
    rate(round_, None, [5, 1, 1, 1])
    for student in students[1:4]:
        rate(round_, student, 4)
    found = results(round_).values()
    assert ([each.marking_factor for each in found], round(next(iter(found)).factor, 2)) == ([1] * 4, 1.23)


def test_a_rating_set_aside_becomes_an_equal_share(example, students, teacher):
    answer = place_of(example, students[1]).given.get(rated__student=students[0])
    answers.set_aside(teacher, answer, "A quarrel")
    assert marks.work_out(example)[0].factor == Fraction(2, 5) + Fraction(1, 3)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"weight": 0}, [70, 70]),
        ({"weight": 1}, [42, 79.3]),
        ({"floor": Decimal("0.8"), "ceiling": Decimal("1.05")}, [63, 71.8]),
        ({"penalty": Decimal("2.5"), "decimals": 0}, [54, 75]),
        ({"penalty": 60}, [0, 74.7]),
        ({"maximum": 72}, [56, 72]),
    ],
)
def test_each_setting(example, teacher, settings, expected):
    marks.set_marking(teacher, example, **settings)
    assert proposed(example)[:2] == expected


@pytest.mark.parametrize(
    "bad", [{"weight": 2}, {"floor": 2}, {"ceiling": Decimal("0.5")}, {"maximum": 60}, {"maximum": 0}]
)
def test_a_bad_setting_changes_nothing(example, teacher, bad):
    with pytest.raises(ValidationError):
        marks.set_marking(teacher, example, **bad)
    assert proposed(example)[:2] == [56, 74.7]


def test_nothing_applies_until_it_is_confirmed_and_only_what_was_seen_is(example, students, teacher):
    place, seen = place_of(example, students[0]), marks.fingerprint(marks.work_out(example))
    with pytest.raises(ValidationError, match="Give a reason"):
        marks.override_mark(teacher, place, Decimal(65))
    marks.override_mark(teacher, place, Decimal(65), "Was ill")
    with pytest.raises(ValidationError, match="changed while you were looking"):
        marks.confirm_marks(teacher, example, seen)
    with pytest.raises(ValidationError, match="Confirm the marks before"):
        rounds.release_round(teacher, example, marks=True)
    assert confirmed(example) == []
    marks.confirm_marks(teacher, example)
    marks.override_mark(teacher, place, None)
    rounds.extend_deadline(teacher, place, in_days(1))
    rate(example, students[0], [3, 5, 3, 2])
    assert (confirmed(example), proposed(example)) == ([65, 74.7, 74.7, 74.7], [56, 80.5, 73.5, 70])


@pytest.mark.parametrize("part", ["scores", "comments", "marks"])
def test_a_student_sees_only_the_part_that_is_released(example, students, teacher, part):
    rounds.extend_deadline(teacher, place_of(example, students[1]), in_days(1))
    rate(example, students[1], [2, 4, 4, 4], comment="Come to meetings")
    marks.confirm_marks(teacher, example)
    rounds.release_round(teacher, example, **{"scores": False, "comments": False, part: True})
    own, held = own_result(place_of(example, students[0])), export_student(None, students[0])
    shown = {"scores": own.scores, "comments": own.comments, "marks": own.mark}
    assert [name for name, what in shown.items() if what] == [part]
    assert (bool(held["ratings"]), "Come to" in str(held)) == (part == "scores", part == "comments")
    assert held["evaluations"][0]["mark"]["value"] == 56


def test_a_round_whose_form_promised_no_marks_gives_none(competition, owls, teacher):
    with pytest.raises(ValidationError, match="gives none"):
        marks.set_marking(teacher, opened(competition, is_marked=False))


def test_erasure_takes_a_students_mark_and_moves_nobody_elses(example, students, teacher):
    marks.override_mark(teacher, place_of(example, students[0]), Decimal(65), "Was ill")
    marks.confirm_marks(teacher, example)
    for gone, left in [(students[0], 3), (students[1], 2)]:
        erase_student(None, gone)
        assert (confirmed(example), proposed(example), Mark.objects.count()) == ([74.7] * left, [74.7] * left, left)


@pytest.mark.parametrize(
    ("pasted", "mark", "words"),
    [
        ("owls\t61,5", Decimal("61.5"), "Confirm the marks"),
        ("Owls, 80", 80, "Confirm the marks"),
        ("Hawks 70", 70, "Line 1"),
        ("Owls 1\n\nOwls 2", 70, "Line 3"),
        ("Owls 101", 70, "0 to 100"),
    ],
)
def test_team_marks_can_be_pasted(example, teacher, client_of, pasted, mark, words):
    data = {"maximum": 100, "weight": 50, "penalty": 0, "decimals": 1, "pasted": pasted}
    page = client_of(teacher).post(f"/evaluations/{example.pk}/marks/teams/", data, follow=True)
    assert example.teams.get().mark == mark
    assert words in page.text


def test_a_student_is_told_whether_their_mark_came_from_the_ratings(
    example, students, student_user, teacher, client_of
):
    place, told = place_of(example, students[0]), []
    for override in (None, Decimal(65)):
        marks.override_mark(teacher, place, override, "Was ill")
        marks.confirm_marks(teacher, example)
        rounds.release_round(teacher, example, marks=True)
        page = client_of(student_user).get(f"/my/feedback/{place.pk}/").text
        told.append(("your teammates’ ratings" in page, "set this mark for you" in page, "Was ill" in page))
    assert told == [(True, False, False), (False, True, False)]
    assert "Marks are out" in client_of(student_user).get("/my/").text


def test_marks_are_ticked_for_release_only_from_their_own_link_and_once_confirmed(example, teacher, client_of):
    def is_ticked(query):
        return client_of(teacher).get(f"/evaluations/{example.pk}/share/{query}").context["form"]["marks"].value()

    assert not is_ticked("?marks")
    marks.confirm_marks(teacher, example)
    assert (is_ticked(""), is_ticked("?marks")) == (False, True)


@pytest.mark.parametrize("made_up", ["auto-001", "lti-0123456789ab"])
def test_gradebooks_keep_each_identifier_in_its_column_and_name_whom_they_leave_out(
    made_up, example, students, teacher, client_of
):
    details = [
        {"number": "0112", "login": "ann", "name": "=1+1"},
        {"number": "0013", "login": ""},
        {"number": "cho", "login": "cho"},
        {"number": made_up, "login": "", "email": ""},
    ]
    for student, values in zip(students, details, strict=False):
        Student.objects.filter(pk=student.pk).update(**values)
    marks.confirm_marks(teacher, example)
    client, url = client_of(teacher), f"/evaluations/{example.pk}/marks/download/"
    files = {name: list(csv.reader(io.StringIO(client.get(f"{url}?format={name}").text))) for name in GRADEBOOKS}
    assert files["canvas"] == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "Coding Cup"],
        ["    Points Possible", "", "", "", "", "100"],
        ["'=1+1", "", "0112", "ann", "", "56"],
        ["Pupil B", "", "0013", "", "", "74.7"],
        ["Pupil C", "", "", "cho", "", "74.7"],
    ]
    assert [row[2:] for row in files["blackboard"]] == [
        ["Username", "Student ID", "Coding Cup [Total Pts: 100 Score]"],
        ["ann", "0112", "56"],
        ["cho", "", "74.7"],
    ]
    assert files["brightspace"][1:] == [["0112", "ann", "56", "#"], ["0013", "", "74.7", "#"], ["", "cho", "74.7", "#"]]
    assert [row[0] for row in files["moodle"]] == ["Email address", *(each.email for each in students[:3])]
    left_out = {key: [each.name for each in file.left_out] for key, _book, file in client.get(url).context["files"]}
    assert left_out == {name: ["Pupil D"] for name in GRADEBOOKS} | {"blackboard": ["Pupil B", "Pupil D"]}
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(client.get(f"{url}?format=xlsx").content)).get_sheet_by_index(0)
    assert sheet.to_python()[1][1:8] == ["0112", "=1+1", students[0].email, 56, 100, 70, 0.6]
    assert AuditEntry.objects.filter(action="export").count() == 5


def test_a_long_sheet_is_whole():
    rows = [["Name", "Mark"], *([f"Pupil {n}", n] for n in range(ROWS_TO_FIT + 5))]
    assert (
        CalamineWorkbook.from_filelike(io.BytesIO(xlsx_bytes({"Marks": rows}))).get_sheet_by_index(0).to_python()
        == rows
    )


def test_confirming_again_drops_the_marks_of_those_who_now_have_none(example, students, teacher):
    for student in students[:2]:
        marks.override_mark(teacher, place_of(example, student), Decimal(60), "Agreed")
    marks.confirm_marks(teacher, example)
    example.participants.filter(student=students[0]).update(is_excused=True)
    marks.set_marking(teacher, example, {example.teams.get().pk: None})
    marks.confirm_marks(teacher, example)
    assert [(mark.student, mark.value) for mark in marks.confirmed_marks(example)] == [(students[1], 60)]


def test_giving_marks_starts_at_the_form_for_team_marks(round_, teacher, client_of):
    rounds.close_round(teacher, round_)
    link = f'/evaluations/{round_.pk}/marks/teams/">Give marks'
    assert link in client_of(teacher).get(round_.get_absolute_url()).text
    marks.set_marking(teacher, round_, {round_.teams.first().pk: Decimal(70)})
    assert link.replace("teams/", "") in client_of(teacher).get(round_.get_absolute_url()).text
