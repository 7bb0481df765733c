"""A rule that the product has never heard of: one class, listed in RULES, works from the file to the page."""

from typing import Annotated, Literal

import pytest

from optimizer import ProblemError, Team, parse_problem, solve
from optimizer.competition.limits import Counted, Quota
from optimizer.competition.rule_checks import broken_rules
from optimizer.competition.rules import RULES, Rule
from optimizer.messages import Wording
from optimizer.rules import Input, SeveralStudents
from optimizer.schema import Count
from teambuilder.api.resources.rules import RuleSerializer
from teambuilder.teams.names import student_key
from tests.optimizer.competition import small_competitions as small
from tests.teams.making import run_quickly

SPREAD = Wording("test.spread", "no team may have more than %(count)d of %(who)s")


class Spread(Rule):
    title = "Spread students out"
    meaning = "No team has more than so many of them."

    rule: Literal["spread"] = "spread"
    students: SeveralStudents
    per_team: Annotated[Count, Input("number", "Most in one team")]

    def is_kept(self, placement):
        return max(placement.counts(self.students, self.competition)) <= self.per_team

    def words(self):
        return self.in_scope(SPREAD(count=self.per_team, who=self.who))

    def lower(self):
        return [Quota(Counted(students=frozenset(self.students)), most=self.per_team, competition=self.competition)]


@pytest.fixture(autouse=True)
def listed(monkeypatch):
    monkeypatch.setitem(RULES.classes, "spread", Spread)


def problem_with(**keys):
    students = [small.student(name, theory=1 - place / 10) for place, name in enumerate("abcdefg")]
    return parse_problem(
        small.problem_data([small.competition("cup", [3, 3])], students, rules=[{"rule": "spread", **keys}])
    )


def test_a_file_is_read_with_the_usual_errors():
    with pytest.raises(ProblemError, match=r"rules\[0\]: “spread” needs “per_team”"):
        problem_with(students=["a"])
    with pytest.raises(ProblemError, match=r"rules\[0\].students: “z” is unknown"):
        problem_with(students=["z"], per_team=1)


def test_solvers_keep_it_and_find_the_true_front():
    problem = problem_with(students=list("abc"), per_team=1)
    assert broken_rules(problem, [Team(target="cup", members=list(names)) for names in ("abd", "cef")]) == [0]
    for solver in ("auto", "nsga2", "random"):
        small.assert_sound(problem, solve(problem, solver, iterations=3))
    assert small.points(solve(problem, "exact")) == [pytest.approx(point) for point in small.true_front(problem)]


def test_an_impossible_one_is_named_in_its_own_words():
    result = solve(problem_with(students=list("abcd"), per_team=1))
    assert (result.status, result.conflict) == ("infeasible", [0])
    assert "no team may have more than 1 of a, b, c and d needs 4 others in cup" in result.reason


def test_a_teacher_adds_it_on_a_page_and_every_plan_keeps_it(build, students, teacher, work, client_of):
    client, url = client_of(teacher), f"{build.get_absolute_url()}rules/new/spread/"
    assert "Spread students out" in client.get(build.get_absolute_url()).text
    assert list(client.get(url).context["form"].fields) == ["students", "per_team", "competition"]
    named = students[-3:]
    page = client.post(url, {"students": [student.pk for student in named], "per_team": 1}, follow=True).text
    assert "No team may have more than 1 of Pupil J, Pupil K and Pupil L" in page
    assert RuleSerializer(build.rules.get()).data.items() >= {"kind": "spread", "per_team": 1, "tag": ""}.items()
    keys = {student_key(student.pk) for student in named}
    counts = [
        len(keys & set(team["members"]))
        for plan in run_quickly(build, teacher, work).plans.all()
        for team in plan.teams
    ]
    assert max(counts) == 1
