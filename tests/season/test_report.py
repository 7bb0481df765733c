"""The report's counts, its workbook, and its rank correlation."""

import io
import zipfile

import pytest
from django.urls import reverse
from python_calamine import CalamineWorkbook
from scipy.stats import spearmanr

from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.collection.models import Activity
from tests.season.scenes import contest, team

STRENGTHS = [1.30, 1.25, 1.21, 1.21, 1.15, 1.12, 1.10, 1.04, 1.02, 0.97, 0.95, 0.90]
# With their order: a level outranks any grade, and a gold medal is a first prize.
AWARDS = [
    ("国二", 3),
    ("省一", 2),
    ("Provincial gold", 2),
    ("", 0),
    ("省三", 1),
    ("省三", 1),
    ("None", 0),
    *[("", 0)] * 5,
]


@pytest.fixture
def report(teacher, client_of):
    return lambda **query: client_of(teacher).get(reverse("season:report"), query)


def two_competitions(cohort, count=12):
    cups = [contest("Odd", cohort), contest("Even", cohort)]
    for index in range(count):
        team(cups[index % 2], strength=STRENGTHS[index], award=AWARDS[index][0])
    return cups


def test_the_workbook_counts_teams_people_and_awards(cohort, students, teacher, outsider, client_of):
    for student, major in zip(students, ["Maths", "Maths", "=1+1"], strict=False):
        Student.objects.filter(pk=student.pk).update(major=major)
    club = Cohort.objects.create(name="Club")
    club.teachers.add(teacher)
    twin = Student.objects.create(cohort=club, number="7", name="Pupil A", email=students[0].email, major="Maths")
    namesake = User.objects.create_user("namesake", name="Teacher", role="teacher")
    old, cup = contest("Cup", cohort, years_ago=1), contest("Cup", cohort)
    team(old, students[:3], coach=teacher, award_level="national", award_grade="first")
    team(cup, students[:2], coach=teacher, award="=Best design")
    team(cup, students[2:4], coach=namesake, award="未获奖")
    team(cup)
    team(contest("Open", club), [twin], coach_name="Dr Poe", award="省级一等奖")
    team(contest("Essay", cohort, kind="project"), students, award="Gold")
    team(contest("Theirs", outsider.cohorts.get()), award="Gold")

    def sheets(**query):
        content = client_of(teacher).get(reverse("season:workbook"), query).content
        with zipfile.ZipFile(io.BytesIO(content)) as parts:
            assert not any(b"<f>" in parts.read(name) for name in parts.namelist())
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}

    book = sheets()
    headings, before, now = book["By year"]
    assert headings[1:] == [
        *("Teams", "Seats", "Students", "Awards"),
        *("National", "Provincial", "No level", "First prize", "No grade"),
    ]
    assert (before[1:], now[1:]) == ([1, 3, 3, 1, 1, 0, 0, 1, 0], [4, 5, 4, 2, 0, 1, 1, 1, 1])
    assert [row[:5] for row in book["By competition"][1:]] == [
        [f"Cup ({before[0]})", 1, 3, 3, 1],
        [f"Cup ({now[0]})", 3, 4, 4, 1],
        ["Open", 1, 1, 1, 1],
    ]
    assert [row[:5] for row in book["By major"][1:]] == [
        ["=1+1", 2, 2, 1, 1],
        ["Maths", 3, 5, 2, 3],
        ["Not given", 2, 1, 1, 0],
    ]
    assert [row[:5] for row in book["By coach"][1:]] == [
        ["Dr Poe", 1, 1, 1, 1],
        ["Teacher", 2, 5, 3, 2],
        ["Teacher", 1, 2, 2, 0],
        ["No coach", 1, 0, 0, 0],
    ]
    assert book["Teams"][2][-1] == "=Best design"
    assert [row[0] for row in sheets(cohort=club.pk)["By competition"][1:]] == ["Open"]
    assert sheets(year=old.starts_on.year)["By year"][1:] == [[before[0], 1, 3, 3, 1, 1, 1]]


def test_the_rank_correlation_is_spearmans(cohort, report):
    two_competitions(cohort)
    response = report()
    prediction = response.context["prediction"]
    expected = spearmanr(STRENGTHS, [order for _text, order in AWARDS]).statistic
    assert (len(prediction.points), prediction.correlation) == (12, pytest.approx(expected))
    assert 0 < prediction.interval[0] < expected < prediction.interval[1] < 1
    assert prediction.pairs == {"all": 21, "agreeing": 20}
    assert "tended to win better awards" in response.text
    assert "does not show that strength causes awards" in response.text


def test_too_few_teams_or_one_result_cannot_tell(cohort, report):
    two_competitions(cohort, 9)
    response = report()
    assert "We cannot tell yet" in response.text
    assert "Rank correlation" not in response.text
    Activity.objects.all().delete()
    cup = contest("Cup", cohort)
    for index, strength in enumerate(STRENGTHS):
        team(cup, strength=strength, award="" if index else "省一")
    assert "nearly all the same" in report().text


def test_a_competition_is_compared_whole_or_not_at_all(cohort, report):
    def compared():
        prediction = report().context["prediction"]
        return len(prediction.points), prediction.awaiting, prediction.unranked, prediction.without_strength

    odd, even = two_competitions(cohort)
    silent = contest("Silent", cohort)
    team(silent, strength=1.5)
    team(even, award="Imported")
    assert compared() == (12, [silent], [], 1)
    team(odd, strength=1, award="Gold medal")
    Activity.objects.filter(pk=silent.pk).update(awards_complete=True)
    assert compared() == (7, [], [odd], 1)
    Activity.objects.filter(pk=even.pk).update(awards_complete=False)
    assert compared() == (1, [even], [odd], 1)
