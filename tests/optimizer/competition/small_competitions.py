"""Small random problems, and the brute force that solvers are checked against."""

import math
import random
from functools import cache
from itertools import combinations, product

import pytest

from optimizer import Team, parse_problem
from optimizer.competition.evaluation import energy_left, evaluate, score_team
from optimizer.competition.rule_checks import broken_rules, overdrawn

LAYOUTS = [
    [[2, 2]],
    [[3, 2]],
    [[2, 1, 1]],
    [[3, 3]],
    [[2], [2]],
    [[2, 2], [2]],
    [[3], [1, 1]],
    [[2], [1], [2]],
    [[4], [3]],
]


def student(name, **changes):
    attributes = {"theory": 0.8, "practice": 0.7, "experience": 0.3, "leadership": 0.5, "cooperation": 0.6}
    return {"id": name, **attributes, "energy": 1.0, **changes}


def competition(name, teams, **changes):
    return {"id": name, "theory": 0.4, "practice": 0.5, "experience": 0.3, "energy": 0.2, "teams": teams, **changes}


def problem_data(competitions, students, **extras):
    people = [student(each) if isinstance(each, str) else each for each in students]
    return {"format": 1, "model": "competition", "competitions": competitions, "students": people, **extras}


def random_rule(draw, names, competitions):
    target = draw.choice(competitions)
    scope = {"competition": target["id"]} if draw.random() < 0.35 else {}
    some, few = draw.sample(names, draw.choice([2, 2, 3])), draw.sample(names, draw.choice([1, 1, 2]))
    bounds = draw.choice([{"min": 1}, {"max": 1}, {"max": 1}, {"min": 1, "max": 1}, {"max": 0}, {"min": 2}, {"max": 2}])
    team = {"team": draw.randrange(len(target["teams"]))} if draw.random() < 0.6 else {}
    return draw.choice(
        [
            {"rule": "together", "students": some, **scope},
            {"rule": "apart", "students": some, **scope},
            {"rule": "lock", "students": few, "competition": target["id"], **team},
            {"rule": "exclude", "students": few, **scope},
            {"rule": "entries", **bounds, **({"students": few} if draw.random() < 0.7 else {}), **scope},
            {"rule": "clash", "competitions": [each["id"] for each in competitions[-2:]]},
            {"rule": "tag_count", "tag": draw.choice("xy"), **bounds, **scope},
            {"rule": "not_alone", "tag": draw.choice("xy"), **scope},
        ]
    )


def random_problem(seed, most_rules=4):
    draw = random.Random(seed)
    competitions = [
        competition(f"c{index}", teams, theory=draw.random(), energy=draw.choice([0, 0.2, 0.3, 0.5]))
        for index, teams in enumerate(draw.choice(LAYOUTS))
    ]
    names = [f"s{index}" for index in range(draw.choice([6, 6, 7]))]
    has_ties = draw.random() < 0.2
    students = [
        student(
            name,
            **({} if has_ties else {key: draw.random() for key in ("theory", "leadership", "cooperation")}),
            experience=draw.choice([0.0, 0.4, {"c0": 0.7}]),
            energy=draw.choice([1.0, 1.0, 0.7, 0.5, 0.2]),
            tags=[tag for tag in "xy" if draw.random() < 0.45],
        )
        for name in names
    ]
    options = {
        "rules": [random_rule(draw, names, competitions) for _ in range(draw.randint(0, most_rules))],
        "utility": draw.choice(["monotone", "published"]),
        "allow_overcommit": draw.random() < 0.2,
        "weights": draw.choice([{}, {"theory": 0.05, "practice": 0.05, "experience": 0.1, "energy": 0.8}]),
    }
    return parse_problem(problem_data(competitions, students, **options))


def _fillings(target, sizes, names):
    if not sizes:
        yield []
        return
    for members in combinations(names, sizes[0]):
        for rest in _fillings(target, sizes[1:], [name for name in names if name not in members]):
            yield [Team(target=target, members=list(members)), *rest]


def valid_plans(problem):
    names = [each.id for each in problem.students]
    for parts in product(*(_fillings(each.id, each.teams, names) for each in problem.competitions)):
        teams = [team for part in parts for team in part]
        if not overdrawn(problem, teams) and not broken_rules(problem, teams):
            yield teams


def has_plan(problem):
    return next(valid_plans(problem), None) is not None


def plain_scorer(problem):
    """A function from teams to (utility, spread). It is the plain scoring, but remembers each team that it has seen."""
    students, competitions = ({each.id: each for each in listed} for listed in (problem.students, problem.competitions))

    @cache
    def utilities(target, energies):
        members = [students[member] for member, _left in energies]
        return [seat.utility for seat in score_team(problem, competitions[target], members, dict(energies))]

    def score(teams):
        left, seats = energy_left(problem, teams), []
        for team in teams:
            seats += utilities(team.target, tuple((member, left[member]) for member in team.members))
        return math.fsum(seats), max(seats) - min(seats)

    return score


def true_front(problem):
    scores = set(map(plain_scorer(problem), valid_plans(problem)))
    front = []
    for utility, spread in sorted(((round(total, 10), gap) for total, gap in scores), key=lambda p: (-p[0], p[1])):
        if not front or spread < front[-1][1] - 1e-10:
            front.append((utility, spread))
    return front


def points(result):
    return [(plan.objectives["utility"], plan.objectives["spread"]) for plan in result.plans]


def assert_sound(problem, result):
    """Every plan fills the teams, keeps the rules, and scores as the plain twin says, from strongest to fairest."""
    assert result.plans
    for plan in result.plans:
        shape = [(each.id, size) for each in problem.competitions for size in each.teams]
        assert [(team.target, len(team.members)) for team in plan.teams] == shape
        assert len({(team.target, member) for team in plan.teams for member in team.members}) == problem.seats
        assert broken_rules(problem, plan.teams) == []
        assert overdrawn(problem, plan.teams) == []
        plain = evaluate(problem, plan.teams)
        assert plan.objectives == pytest.approx({"utility": plain.utility, "spread": plain.spread}, abs=1e-9)
    for values in zip(*points(result), strict=True):
        assert list(values) == sorted(set(values), reverse=True)
