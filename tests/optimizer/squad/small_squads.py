"""Small problems, and their answers by brute force with none of the product's code."""

import random
from itertools import combinations


def small_problem(seed):
    rng = random.Random(seed)
    roles = rng.choice([{"a": 3}, {"a": 1, "b": 2}, {"a": 1, "b": 1, "c": 2}, {"a": 1, "b": 1}])
    draw = rng.choice([lambda: rng.randint(0, 3), lambda: round(rng.gauss(0, 5), 1), lambda: rng.randint(0, 10**6)])
    price = rng.choice([1, 10**7])
    candidates = [
        {
            "id": f"p{n}",
            "cost": rng.randint(0, 9) * price + rng.randint(0, 1),
            "roles": rng.sample(list(roles), rng.randint(1, len(roles))),
            "scores": {goal: draw() for goal in "xyz"},
        }
        for n in range(rng.randint(4, 13))
    ]
    objectives = []
    for goal in "xyz"[: rng.randint(1, 3)]:
        counted = rng.sample(list(roles), rng.randint(1, len(roles)))
        objective = {"id": goal, "roles": counted, "weight": rng.choice([0, 1, 2.5]) if objectives else 1}
        if rng.random() < 0.5:
            objective["minimum"] = round(sum(max(draw(), draw()) for role in counted for _ in range(roles[role])), 1)
        objectives.append(objective)
    for candidate in candidates:
        candidate["scores"] = {goal["id"]: candidate["scores"][goal["id"]] for goal in objectives}
    locked = {candidates[n]["roles"][0]: [f"p{n}"] for n in range(rng.choice([0, 0, 1, 2]))}
    budget = rng.randint(2, 6) * sum(roles.values()) * price
    fields = {"budget": budget, "roles": roles, "objectives": objectives, "candidates": candidates, "locked": locked}
    return {"format": 1, "model": "squad", **fields}


def sums_of(problem, members):
    """The objectives of a squad, given as role to ids; None if it breaks a rule."""
    by_id = {candidate["id"]: candidate for candidate in problem["candidates"]}
    seats = [(role, by_id[key]) for role, keys in members.items() for key in keys]
    goals = problem["objectives"]
    sums = {g["id"]: sum(c["scores"][g["id"]] for role, c in seats if role in g["roles"]) for g in goals}
    valid = (
        {role: len(keys) for role, keys in members.items()} == problem["roles"]
        and len({c["id"] for _, c in seats}) == len(seats)
        and all(role in c["roles"] for role, c in seats)
        and all(set(keys) <= set(members[role]) for role, keys in problem["locked"].items())
        and sum(c["cost"] for _, c in seats) <= problem["budget"]
        and all(sums[g["id"]] >= g["minimum"] - 1e-9 for g in goals if "minimum" in g)
    )
    return sums if valid else None


def score_of(problem, sums):
    goals = problem["objectives"]
    total = sum(g["weight"] * sums[g["id"]] / sum(problem["roles"][role] for role in g["roles"]) for g in goals)
    return total / sum(g["weight"] for g in goals)


def every_filling(problem):
    squads = [{}]
    for role, count in problem["roles"].items():
        able = [candidate["id"] for candidate in problem["candidates"] if role in candidate["roles"]]
        squads = [
            squad | {role: keys}
            for squad in squads
            for keys in combinations([key for key in able if all(key not in taken for taken in squad.values())], count)
        ]
    return squads


def every_point(problem):
    return [sums for squad in every_filling(problem) if (sums := sums_of(problem, squad))]
