"""Small problems, and their answers by brute force with none of the product's code."""

import math
import random
from itertools import combinations


def small_problem(seed):
    rng = random.Random(seed)
    skills = ["a", "b", "c", "d"]
    draw = rng.choice(
        [
            lambda: rng.randint(0, 3),
            lambda: round(rng.expovariate(1), 1),
            lambda: rng.choice([0, 0, 1]),
            lambda: rng.choice([0, rng.randint(1, 10**6)]),
        ]
    )
    sizes = rng.choice([[3], [2, 3], [2, 2, 2], [1, 2, 3], [1, 1, 2, 2]])
    ids = [f"p{n}" for n in range(rng.randint(sum(sizes), 8))]
    candidates = [{"id": key, "scores": [draw() for _ in skills]} for key in ids]
    lockable = rng.sample(ids, len(ids))
    teams = [
        {
            "id": f"t{n}",
            "size": size,
            "skills": rng.sample(skills, rng.randint(1, 4)),
            "minimums": {
                skill: round(sum(c["scores"][skills.index(skill)] for c in rng.sample(candidates, size)), 1)
                for skill in rng.sample(skills, rng.randint(0, 3))
            },
            "weights": {"deep": rng.choice([0, 1, 3]) if n else 1, "wide": rng.choice([0, 1, 1, 0.2])},
            "locked": [lockable.pop() for _ in range(rng.choice([0, 0, 0, 0, 1, size]))],
        }
        for n, size in enumerate(sizes)
    ]
    problem = {"format": 1, "model": "skills", "skills": skills, "candidates": candidates, "teams": teams}
    if rng.random() < 0.4:
        chosen = rng.sample(skills, rng.choice([0, 2, 4, 4]))
        problem["levels"] = {skill: rng.choice(candidates)["scores"][skills.index(skill)] or 1 for skill in chosen}
    return problem


def _merit(problem, aspect, skill, score):
    level = problem.get("levels", {}).get(skill)
    return score if aspect == "deep" else min(1, score) if level is None else score >= level


def _range(problem, team, aspect):
    ranked = [
        sorted(_merit(problem, aspect, s, c["scores"][problem["skills"].index(s)]) for c in problem["candidates"])
        for s in team["skills"]
    ]
    return sum(sum(each[-team["size"] :]) for each in ranked), sum(sum(each[: team["size"]]) for each in ranked)


def _weights(problem, team):
    if "levels" not in problem:
        return team["weights"]
    ideal, worst = _range(problem, team, "wide")
    least = team["weights"]["wide"] * min(1e-3, 0.5 / max(1, ideal - worst) ** 2)
    return team["weights"] | {"deep": max(least, team["weights"]["deep"])}


def team_cost(problem, team, members):
    """The team's part of the squared distance; infinite if it breaks a rule."""
    columns = {s: {c["id"]: c["scores"][n] for c in problem["candidates"]} for n, s in enumerate(problem["skills"])}
    short = any(sum(columns[s][m] for m in members) < least - 1e-9 for s, least in team["minimums"].items())
    if short or len(members) != team["size"] or not set(team["locked"]) <= set(members):
        return math.inf
    cost = 0
    for aspect, weight in _weights(problem, team).items():
        ideal, worst = _range(problem, team, aspect)
        value = sum(_merit(problem, aspect, s, columns[s][m]) for s in team["skills"] for m in members)
        if ideal > worst:
            cost += weight * ((ideal - value) / (ideal - worst)) ** 2
    return cost / sum(sum(_weights(problem, each).values()) for each in problem["teams"])


def distance_of(problem, plan):
    seated = [member for team in plan.teams for member in team.members]
    assert len(seated) == len(set(seated))
    assert [team.target for team in plan.teams] == [team["id"] for team in problem["teams"]]
    pairs = zip(problem["teams"], plan.teams, strict=True)
    return math.sqrt(sum(team_cost(problem, spec, team.members) for spec, team in pairs))


def least_distance(problem):
    ids = [candidate["id"] for candidate in problem["candidates"]]
    best = {frozenset(): 0.0}
    for team in problem["teams"]:
        costs = {frozenset(members): team_cost(problem, team, members) for members in combinations(ids, team["size"])}
        grown = {}
        for taken, so_far in best.items():
            for members, cost in costs.items():
                if not taken & members:
                    grown[taken | members] = min(grown.get(taken | members, math.inf), so_far + cost)
        best = grown
    return math.sqrt(min(best.values()))
