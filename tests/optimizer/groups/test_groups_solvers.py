"""The class solvers on problems too large for brute force."""

import pytest

from benchmarks.groups.problems import VARIED, project_class, survey_class, with_musts, with_rules
from optimizer import solve, solver_names
from optimizer.groups.dealing import by_chance
from optimizer.groups.obstacles import find_obstacle
from optimizer.groups.scoring import members_of
from tests.optimizer.clocks import solve_for_looks_at_the_clock, solve_until_plans_are_reported
from tests.optimizer.groups.small_classes import class_data, scorer_of, with_field

CLASS = survey_class(90, sections=2)


@pytest.mark.parametrize("name", VARIED)
def test_unusual_classes_get_a_valid_front_far_better_than_chance(name):
    scorer = scorer_of(VARIED[name]())
    result = solve(scorer.problem, iterations=20)
    points = [tuple(plan.objectives.values()) for plan in result.plans]
    assert points == sorted(points) == sorted(points, key=lambda point: -point[1])
    assert result.details["bound"] <= points[0][0] < 0.5 * by_chance(scorer).objectives["shortfall"]
    assert all(scorer.broken(scorer.plan(members_of(plan))) == [] for plan in result.plans)
    assert len(result.details["unavoidable"]) == len(scorer.problem.criteria)


def test_a_seed_and_iterations_fix_the_plans_on_any_number_of_threads():
    first, again, other = (solve(CLASS, seed=seed, iterations=20, threads=n) for seed, n in [(1, 1), (1, 3), (2, 1)])
    assert first.plans == again.plans != other.plans
    assert first.details["moves"] == pytest.approx(200_000, rel=0.1)


@pytest.mark.parametrize("solver", solver_names("groups"))
def test_with_no_criteria_the_teams_are_random_and_even(solver):
    data = class_data([(3, 6)] * 5, map(str, range(22)))
    first, again, other = (solve(data, solver, seed=seed) for seed in (1, 1, 2))
    assert first.plans == again.plans != other.plans
    assert [plan.objectives for plan in first.plans] == [{"shortfall": 0, "worst": 0}]
    assert sorted(len(team.members) for team in first.plans[0].teams) == [4, 4, 4, 5, 5]
    assert solver == "random" or first.notes == ["No criterion has any weight, so the teams are random."]


@pytest.mark.parametrize("solver", ["auto", "exact"])
def test_cancelling_ends_an_endless_search_with_the_plans_so_far(solver):
    reports = []

    def cancelled():
        return any(report.points for report in reports)

    result = solve(survey_class(200), solver, iterations=10**12, on_progress=reports.append, cancelled=cancelled)
    assert result.status == "feasible"
    assert result.plans[0].objectives["shortfall"] <= reports[-1].points[0]["shortfall"] + 1e-9


def test_a_time_limit_ends_the_search_and_exact_says_that_it_proved_nothing():
    result, _reports = solve_until_plans_are_reported(survey_class(200), "exact", threads=2)
    assert result.status == "feasible"
    assert "too large to prove" in result.notes[0]


@pytest.mark.parametrize("looks", [0, 3, 10, 30, 100, 200])
@pytest.mark.parametrize("data", [CLASS, project_class(60, with_survey=True)], ids=["sections", "projects"])
def test_running_out_of_time_at_any_stage_is_never_called_infeasible(data, looks):
    assert solve_for_looks_at_the_clock(looks, data, threads=2).status in ("feasible", "unknown")


def test_the_search_stops_once_it_meets_the_bound():
    students = {f"s{index}": {"f": f"v{index % 3}"} for index in range(100)}
    result = solve(class_data([(5, 5)] * 20, students, [{"criterion": "alike", "field": "f"}]), iterations=10**6)
    assert (result.status, result.details["bound"]) == ("optimal", pytest.approx(0.03))
    assert result.details["moves"] < 10**7


@pytest.mark.parametrize(
    "data", [project_class(120), with_rules(project_class(40, must=False))], ids=["plain", "rules"]
)
def test_choices_alone_are_proven(data):
    result, scorer = solve(data, "exact"), scorer_of(data)
    assert result.status == "optimal"
    assert scorer.broken(scorer.plan(members_of(result.plans[0]))) == []
    assert [team.target for team in result.plans[0].teams] == list(scorer.specs)


def test_a_search_cut_short_is_unknown_and_names_what_it_could_not_keep():
    data = with_musts(survey_class(100, (5, 5)), "grade", "major")
    result = solve(data, cancelled=lambda: True)
    assert (result.status, result.plans) == ("unknown", [])
    assert "there may be one" in result.reason
    assert "mean grade" in result.reason
    assert solve(data, iterations=10).status == "feasible"


def must(criterion, **keys):
    return [{"criterion": criterion, "field": "f", "must": True} | keys]


def rule(kind, students, **keys):
    return {"rule": kind, "students": list(students)} | keys


PROJECTS = [{"min": 1, "max": 2, "project": project, "optional": True} for project in "pq"]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (class_data([(2, 2)] * 2, "abcde"), "There is room for 4 in t1 and t2, but not for 5 students."),
        (class_data([(2, 2)] * 2, "abc"), "It takes 4 to fill t1 and t2, but there are only 3 who can join."),
        (class_data([{"min": 3, "max": 3, "optional": True}] * 2, "abcd"), "add up to 4 students"),
        (class_data([{"min": 1, "max": 2, "only": {"f": ["x"]}}], with_field("f", "xy")), "No team is open to b."),
        (
            class_data([(2, 2)] * 3, with_field("f", "xxyyyy"), must("count", values=["x"], min=1)),
            "every team has at least 1 with “x” for f: it takes 3 for 3 teams, and there are only 2.",
        ),
        (
            class_data([(2, 2)] * 2, with_field("f", "xyyy"), must("not_alone", values=["x"])),
            "only 1 student has “x” for f",
        ),
        (
            class_data([(3, 3)] * 2, with_field("f", "xxxxyy"), must("alike")),
            "4 with “x” and 2 with “y” do not divide into 2 teams of 3",
        ),
        (
            class_data([(2, 2)] * 2, with_field("f", [["b"], ["c"], [], []]), must("wishes")),
            "a, b and c would all have to share a team, which holds 2 and not 3",
        ),
        (class_data(PROJECTS, with_field("f", [["p"]] * 3), must("choices")), "3 students can only join t1, with room"),
        (class_data([(2, 2)] * 2, "abcd", rules=[rule("apart", "abc")]), "takes 3 teams, but they have only 2 teams"),
        (class_data([(2, 2)] * 2, "abcd", rules=[rule("lock", "abc", team="t1")]), "t1 can hold 2, but not 3"),
        (
            class_data(
                [(3, 3)] * 2, "abcdef", rules=[rule("together", "ab"), rule("together", "bc"), rule("apart", "ac")]
            ),
            "cannot all hold: a and b must be together; b and c must be together; a and c must be apart.",
        ),
    ],
    ids=range(12),
)
def test_what_is_plainly_impossible_is_named_with_its_numbers(data, reason):
    assert reason in find_obstacle(scorer_of(data)).reason
    assert solve(data).status == "infeasible"


def test_musts_that_only_clash_together_are_named_without_the_bystanders(monkeypatch):
    for limit in ("NARROWING_SECONDS", "SECONDS_PER_TRIAL"):
        monkeypatch.setattr(f"optimizer.groups.conflicts.{limit}", 3_600)
    students = {f"s{index}": {"f": "xy"[index % 2], "g": index % 3} for index in range(60)}
    criteria = [*must("alike"), {"criterion": "balance", "field": "g", "must": True}, *must("mix")]
    data = class_data([(6, 6)] * 10, students, criteria, [rule("apart", ["s1", "s3"])])
    result = solve(data, iterations=30)
    assert find_obstacle(scorer_of(data)) is None
    assert (result.status, result.details["musts"], result.conflict) == ("infeasible", [0, 2], [])
    assert result.reason.endswith("Students: 60. Teams: 10. Team size: 6.")
