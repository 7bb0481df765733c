"""Small random class problems, a second reading of the definitions, and brute force."""

import math
from collections import Counter
from functools import cache
from itertools import combinations
from random import Random
from statistics import fmean, pstdev

from optimizer import parse_problem
from optimizer.groups.scoring import Scorer


def class_data(teams, students, criteria=(), rules=()):
    """`teams` are (min, max) or whole specs; `students` maps ids to their fields."""
    specs = [team if isinstance(team, dict) else {"min": team[0], "max": team[1]} for team in teams]
    students = students if isinstance(students, dict) else {key: {} for key in students}
    return {
        "format": 1,
        "model": "groups",
        "teams": [{"id": f"t{number}"} | spec for number, spec in enumerate(specs, 1)],
        "criteria": list(criteria),
        "rules": list(rules),
        "students": [{"id": key, "fields": fields} for key, fields in students.items()],
    }


def with_field(field, values):
    return {chr(ord("a") + index): {field: value} for index, value in enumerate(values)}


def scorer_of(data):
    return Scorer(parse_problem(data))


def random_class(seed, size=None, musts=0.15, slots=6, values=3, team_count=None):
    draw = Random(seed)
    size = size or draw.randint(4, 8)
    ids = [f"s{number}" for number in range(size)]
    count = team_count or draw.randint(2, min(4, size // 2))
    has_sections, has_optional, is_even = draw.random() < 0.3, draw.random() < 0.3, draw.random() < 0.5
    teams = []
    for number in range(count + has_optional):
        team = {"min": max(1, size // count - (0 if is_even else draw.randint(0, 1))), "project": f"p{number % 3}"}
        team["max"] = -(-size // count) + (0 if is_even else draw.randint(0, 1))
        if has_optional and draw.random() < 0.7:
            team["optional"] = True
        if has_sections and (is_even or draw.random() < 0.5):
            team["only"] = {"section": ["AB"[number % 2]]}
        teams.append(team)
    projects = sorted({team["project"] for team in teams})
    unknown = draw.choice([0, 0, 0.2, 0.7])
    students = {}
    for number, key in enumerate(ids):
        fields = {
            "major": f"m{draw.randrange(values)}",
            "grade": round(draw.random() ** 3, 2),
            "effort": draw.randint(1, 3),
            "skills": draw.sample("xyz", draw.randint(0, 2)),
            "free": [f"h{slot}" for slot in range(slots) if draw.random() < 0.7],
            "wishes": draw.sample(ids, draw.choice([0, 1, 1, 2, min(size, 6)])),
            "avoid": draw.sample(ids, draw.choice([0, 0, 0, 1, 1, min(size, 5)])),
            "ranks": draw.sample(projects, draw.randint(1, len(projects))),
        }
        students[key] = {name: value for name, value in fields.items() if draw.random() >= unknown}
        students[key]["section"] = "AB"[number % count % 2]
    criteria = draw.sample(_criteria(draw, slots), draw.randint(1, 4))
    for criterion in criteria:
        criterion |= {"weight": draw.choice([0, 1, 1, 2, 3.5]), "must": draw.random() < musts}
    rules = [
        {"rule": "together", "students": draw.sample(ids, draw.choice([2, 2, 3]))},
        {"rule": "apart", "students": draw.sample(ids, draw.choice([2, 2, 3]))},
        {"rule": "lock", "students": draw.sample(ids, 1), "team": f"t{draw.randint(1, len(teams))}"},
    ]
    return class_data(teams, students, criteria, [rule for rule in rules if draw.random() < 0.25])


def _criteria(draw, slots):
    return [
        {"criterion": "mix", "field": draw.choice(["major", "major", "effort", "section"])},
        {"criterion": "alike", "field": "major"},
        {"criterion": "alike", "field": "grade", "within": draw.choice([0, 0.3])},
        {"criterion": "alike", "field": "effort", "within": draw.choice([0, 1])},
        {"criterion": "balance", "field": "grade", "tolerance": draw.choice([0, 0.25, 0.8])},
        {"criterion": "not_alone", "field": "major", "values": ["m0"]},
        {"criterion": "count", "field": "skills", "values": ["x", "y"], "min": draw.choice([1, 1, 2, 4])},
        {"criterion": "count", "field": "effort", "at_least": 2, "min": draw.randint(0, 1), "max": draw.randint(1, 2)},
        {"criterion": "meet", "field": "free", "slots": draw.choice([1, 2, slots // 2, slots + 1])},
        {"criterion": "wishes", "field": "wishes"},
        {"criterion": "avoid", "field": "avoid"},
        {"criterion": "choices", "field": "ranks"},
    ]


def defined_miss(data, criterion, members, project):
    """The miss as docs/class-model.md states it, with no shortcuts."""
    column = {each["id"]: each["fields"].get(criterion["field"]) for each in data["students"]}
    column = {key: value for key, value in column.items() if value is not None and value != []}
    own, size, kind = {key: column[key] for key in members if key in column}, len(members), criterion["criterion"]
    values, everyone = list(own.values()), list(column.values())
    if kind in ("not_alone", "count"):
        if "at_least" in criterion:
            count = sum(value >= criterion["at_least"] for value in values)
        else:
            lists = [value if isinstance(value, list) else [value] for value in values]
            count = sum(any(item in criterion["values"] for item in items) for items in lists)
        if kind == "not_alone":
            return int(count == 1)
        under = 1 - count / criterion["min"] if criterion.get("min") else 0
        return max(under, (count - criterion.get("max", size)) / size, 0)
    if kind == "mix":
        fair = {value: everyone.count(value) * size / len(data["students"]) for value in everyone}
        over = sum(max(0, values.count(value) - math.ceil(share)) for value, share in fair.items())
        return max(over, sum(max(0, math.floor(share) - values.count(value)) for value, share in fair.items())) / size
    if not values:
        return 0
    if kind == "alike" and isinstance(values[0], str):
        return (len(values) - Counter(values).most_common(1)[0][1]) / size
    if kind in ("alike", "balance") and len(set(everyone)) == 1:
        return 0
    if kind == "alike":
        return max(0, max(values) - min(values) - criterion["within"]) / (max(everyone) - min(everyone))
    if kind == "balance":
        return min(1, max(0, abs(fmean(values) - fmean(everyone)) / pstdev(everyone) - criterion["tolerance"]))
    if kind == "meet":
        absences = sorted(sum(slot not in free for free in values) for slot in set().union(*everyone))
        return sum((absences + [len(values)] * criterion["slots"])[: criterion["slots"]]) / size / criterion["slots"]
    if kind == "choices":
        longest = max(map(len, everyone))
        return sum(ranks.index(project) / longest if project in ranks else 1 for ranks in values) / size
    with_one = sum(any(other in named for other in members if other != key) for key, named in own.items())
    return (with_one if kind == "avoid" else len(own) - with_one) / size


def valid_plans(scorer):
    """Every valid plan, as a list of its teams' scores."""
    score = cache(scorer.team)

    def fill(teams, left):
        if not teams:
            yield from () if left else [[]]
            return
        for size in range(min(len(left), teams[0].max) + 1):
            for members in combinations(left, size) if len(teams) > 1 or size == len(left) else ():
                if not (team := score(teams[0].id, members)).faults:
                    others = [student for student in left if student not in members]
                    yield from ([team, *rest] for rest in fill(teams[1:], others))

    return list(fill(scorer.problem.teams, list(scorer.students)))


def true_front(plans):
    """The (shortfall, worst) pairs that none beats, by rising shortfall."""
    points = {
        (round(fmean(team.shortfall for team in plan for _member in team.members), 9), max(t.shortfall for t in plan))
        for plan in plans
    }
    front = []
    for point in sorted(points):
        if not front or point[1] < front[-1][1] - 1e-8:
            front.append(point)
    return front
