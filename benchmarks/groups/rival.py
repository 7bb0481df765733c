"""The rival: a CP-SAT model of the same shortfall. It imports nothing of the project.

OR-Tools ships its own HiGHS, which clashes with highspy, so this runs as a script in a process of its own:

    python rival.py PROBLEM.json SECONDS SEED

It prints JSON: when each better plan was found, the plans, and when the last was proven best. Its clock starts
once the model is built. It minimises `shortfall` alone, from the plan under the file's extra key `start`.
"""

import json
import math
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path
from statistics import fmean, pstdev
from typing import Any

from ortools.sat.python import cp_model

Data = dict[str, Any]
# Numbers and prices are rounded to so many steps.
STEPS = 1_000
PRICE_STEPS = 1_000_000
PORTFOLIO = 8
HINT_SECONDS = 10
add_up = cp_model.LinearExpr.sum


class TeamModel:
    """One team's seats. Each criterion's method returns its miss × size, as a sum and the worth of its unit."""

    def __init__(self, model: Any, spec: Data, seats: dict[str, Any], class_size: int) -> None:
        self.model, self.spec, self.seats, self.class_size = model, spec, seats, class_size
        sizes = [*([0] if spec.get("optional") else []), *range(spec["min"], spec["max"] + 1)]
        self.has_size = {size: model.new_bool_var("") for size in sizes}
        model.add_exactly_one(self.has_size.values())
        self.size = self.by_size(lambda size: size)
        model.add(add_up(list(seats.values())) == self.size)
        self.most = spec["max"]

    def by_size(self, value: Any) -> Any:
        if len(self.has_size) == 1:
            return value(self.spec["max"])
        return add_up([value(size) * flag for size, flag in self.has_size.items()])

    def total(self, students: Any) -> Any:
        return add_up([self.seats[student] for student in students if student in self.seats])

    def above(self, most: int, *lower_limits: Any) -> Any:
        """A variable that is at least 0 and each of the limits. Minimising presses it onto the highest."""
        variable = self.model.new_int_var(0, most, "")
        for limit in lower_limits:
            self.model.add(variable >= limit)
        return variable

    def times_size(self, value: Any, most: int) -> Any:
        if len(self.has_size) == 1:
            return value * self.most
        product = self.above(most * self.most, value * self.spec["min"])
        for size, flag in self.has_size.items():
            self.model.add(product >= value * size).only_enforce_if(flag)
        return product

    def holders(self, column: Data) -> dict[Any, list[str]]:
        found = defaultdict(list)
        for student in filter(column.__contains__, self.seats):
            found[column[student]].append(student)
        return found

    def matches(self, criterion: Data, column: Data) -> Any:
        if "at_least" in criterion:
            return self.total(key for key, value in column.items() if value >= criterion["at_least"])
        lists = {key: value if isinstance(value, list) else [value] for key, value in column.items()}
        return self.total(key for key, items in lists.items() if set(items) & set(criterion["values"]))

    def mix(self, _criterion: Data, column: Data) -> tuple[Any, float]:
        over, lacking, holders = [], [], self.holders(column)
        for value, total in Counter(column.values()).items():
            count, share = self.total(holders[value]), self.class_size
            ceiling = self.by_size(lambda size, total=total, share=share: -(-total * size // share))
            over.append(self.above(self.most, count - ceiling))
            if total * self.most >= share:
                floor = self.by_size(lambda size, total=total, share=share: total * size // share)
                lacking.append(self.above(self.most, floor - count))
        return self.above(self.most, add_up(over), add_up(lacking)), 1

    def alike(self, criterion: Data, column: Data) -> tuple[Any, float]:
        holders = self.holders(column)
        if not holders:
            return 0, 0
        if isinstance(next(iter(holders)), str):
            chosen = {value: self.model.new_bool_var("") for value in holders}
            self.model.add_exactly_one(chosen.values())
            outside = [self.above(self.most, self.total(holders[key]) - self.most * chosen[key]) for key in holders]
            return add_up(outside), 1
        lowest, within = min(column.values()), criterion.get("within", 0)
        span = max(column.values()) - lowest or 1
        is_whole = all(float(value).is_integer() for value in [*holders, within])
        scale = 1 if is_whole else STEPS / span
        top = round(span * scale)
        low, high = self.above(top), self.above(top)
        for value, students in holders.items():
            for student in students:
                self.model.add(low <= round((value - lowest) * scale)).only_enforce_if(self.seats[student])
                self.model.add(high >= round((value - lowest) * scale)).only_enforce_if(self.seats[student])
        return self.times_size(self.above(top, high - low - round(within * scale)), top), 1 / top

    def balance(self, criterion: Data, column: Data) -> tuple[Any, float]:
        """Exact where every value is known. Otherwise the miss counts for the known members alone."""
        if not column:
            return 0, 0
        mean, deviation = fmean(column.values()), pstdev(column.values()) or 1
        known = list(filter(column.__contains__, self.seats))
        total = add_up([round((column[key] - mean) / deviation * STEPS) * self.seats[key] for key in known])
        count = self.size if len(known) == len(self.seats) else self.total(known)
        allowed = round(criterion.get("tolerance", 0.25) * STEPS) * count
        return self.above(100 * STEPS * self.most, total - allowed, -total - allowed), 1 / STEPS

    def not_alone(self, criterion: Data, column: Data) -> tuple[Any, float]:
        count, alone, several = self.matches(criterion, column), self.above(1), self.above(1)
        self.model.add(alone + several <= 1)
        self.model.add(count >= alone + 2 * several)
        self.model.add(count <= alone + self.most * several)
        return self.times_size(alone, 1), 1

    def count(self, criterion: Data, column: Data) -> tuple[Any, float]:
        count, least = self.matches(criterion, column), criterion.get("min", 0)
        lack = self.above(least, self.by_size(lambda size: least if size else 0) - count)
        excess = self.above(self.most, count - criterion.get("max", self.most))
        return self.times_size(lack, least) + max(1, least) * excess, 1 / max(1, least)

    def meet(self, criterion: Data, column: Data) -> tuple[Any, float]:
        wanted, known = criterion.get("slots", 1), {key: set(column[key]) for key in self.seats if key in column}
        slots = sorted(set().union(*known.values()))
        chosen = {slot: self.model.new_bool_var("") for slot in slots}
        self.model.add(add_up(list(chosen.values())) == min(wanted, len(slots)))
        absences = [max(0, wanted - len(slots)) * self.total(known)]
        for slot, flag in chosen.items():
            absences.append(self.above(self.most))
            busy = self.total(key for key, free in known.items() if slot not in free)
            self.model.add(absences[-1] >= busy).only_enforce_if(flag)
        return add_up(absences), 1 / wanted

    def choices(self, criterion: Data, column: Data) -> tuple[Any, float]:
        longest, project = max(map(len, column.values()), default=1), self.spec["project"]
        places = {key: ranks.index(project) if project in ranks else longest for key, ranks in column.items()}
        return add_up([places.get(key, 0) * seat for key, seat in self.seats.items()]), 1 / longest


def column_of(problem: Data, field: str) -> Data:
    values = {student["id"]: student.get("fields", {}).get(field) for student in problem["students"]}
    return {key: value for key, value in values.items() if value not in (None, [])}


def eligible(problem: Data, spec: Data) -> list[str]:
    musts = [each["field"] for each in problem["criteria"] if each["criterion"] == "choices" and each.get("must")]
    return [
        student["id"]
        for student in problem["students"]
        if all(student.get("fields", {}).get(field) in values for field, values in spec.get("only", {}).items())
        and all(spec["project"] in (student.get("fields", {}).get(field) or [spec["project"]]) for field in musts)
    ]


def named_misses(model: Any, criterion: Data, column: Data, seats_of: dict[str, Data]) -> Any:
    """Wishes and avoidances need only one variable for each student who named anybody, not one for each team."""
    missed = []
    for student, named in column.items():
        missed.append(model.new_bool_var(""))
        for team, seat in seats_of[student].items():
            others = [seats_of[other][team] for other in named if other != student and team in seats_of[other]]
            if criterion["criterion"] == "wishes":
                model.add_bool_or([~seat, missed[-1], *others])
            else:
                for other in others:
                    model.add_bool_or([~seat, ~other, missed[-1]])
    return add_up(missed)


def add_rule(model: Any, rule: Data, seats_of: dict[str, Data], teams: list[str]) -> None:
    for team in teams:
        seats = [seats_of[student].get(team, 0) for student in rule["students"]]
        if rule["rule"] == "apart":
            model.add(add_up(seats) <= 1)
        elif rule["rule"] == "together":
            for seat in seats[1:]:
                model.add(seat == seats[0])
        elif team == rule["team"]:
            model.add(add_up(seats) == len(seats))


def model_by_team(model: Any, problem: Data) -> Any:
    """Returns a function that reads each team's members from a solution."""
    seats_of: dict[str, Data] = {student["id"]: {} for student in problem["students"]}
    teams = []
    for spec in problem["teams"]:
        seats = {student: model.new_bool_var("") for student in eligible(problem, spec)}
        teams.append(TeamModel(model, spec, seats, len(seats_of)))
        for student, seat in seats.items():
            seats_of[student][spec["id"]] = seat
            if problem.get("start"):
                model.add_hint(seat, student in problem["start"][spec["id"]])
    for seats in seats_of.values():
        model.add_exactly_one(seats.values())
    for rule in problem.get("rules", ()):
        add_rule(model, rule, seats_of, [spec["id"] for spec in problem["teams"]])
    prices = []
    for criterion in problem["criteria"]:
        kind, column = criterion["criterion"], column_of(problem, criterion["field"])
        if kind in ("wishes", "avoid"):
            amounts = [(named_misses(model, criterion, column, seats_of), 1.0)]
        else:
            amounts = [getattr(team, kind)(criterion, column) for team in teams]
        for amount, unit in amounts:
            if criterion.get("must") and kind != "choices":
                model.add(amount == 0)
            else:
                prices.append((criterion.get("weight", 1) * unit, amount))
    highest = max((price for price, _amount in prices), default=0) or 1
    whole = [round(price / highest * PRICE_STEPS) for price, _amount in prices]
    common = math.gcd(*whole) or 1
    model.minimize(add_up([price // common * amount for price, (_exact, amount) in zip(whole, prices, strict=True)]))
    return lambda value: {each.spec["id"]: [key for key, seat in each.seats.items() if value(seat)] for each in teams}


def model_by_project(model: Any, problem: Data) -> Any:
    """For `choices` alone, equal teams need only be counted."""
    column, sorts = column_of(problem, problem["criteria"][0]["field"]), defaultdict(list)
    longest = max(map(len, column.values()))
    for spec in problem["teams"]:
        sorts[json.dumps(spec | {"id": ""}, sort_keys=True)].append(spec)
    seats_of, prices, parts = defaultdict(list), [], []
    for specs in sorts.values():
        spec = specs[0]
        seats = {student: model.new_bool_var("") for student in eligible(problem, spec)}
        opened = model.new_int_var(0 if spec.get("optional") else len(specs), len(specs), "")
        model.add(add_up(list(seats.values())) >= spec["min"] * opened)
        model.add(add_up(list(seats.values())) <= spec["max"] * opened)
        for student, seat in seats.items():
            seats_of[student].append(seat)
            ranks = column.get(student, [spec["project"]])
            prices.append((ranks.index(spec["project"]) if spec["project"] in ranks else longest) * seat)
        parts.append((specs, seats, opened))
    for student in problem["students"]:
        model.add_exactly_one(seats_of[student["id"]])
    model.minimize(add_up(prices))

    def read(value: Any) -> Data:
        teams: Data = {}
        for specs, seats, opened in parts:
            members, count = [student for student, seat in seats.items() if value(seat)], value(opened)
            teams |= {spec["id"]: members[turn::count] for turn, spec in enumerate(specs[:count])}
        return teams

    return read


def complete_hint(model: Any) -> None:
    """CP-SAT takes a hint as its first plan only if it covers every variable, so work out the rest from the seats."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, HINT_SECONDS
    solver.parameters.fix_variables_to_their_hinted_value = True
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        model.clear_hints()
        for index, value in enumerate(solver.response_proto.solution):
            model.add_hint(model.get_int_var_from_proto_index(index), value)


def solve(problem: Data, seconds: float, seed: int) -> Data:
    problem.setdefault("criteria", [])
    model, found = cp_model.CpModel(), []
    is_ranking = [each["criterion"] for each in problem["criteria"]] == ["choices"] and not problem.get("rules")
    read = (model_by_project if is_ranking else model_by_team)(model, problem)
    if problem.get("start") and not is_ranking:
        complete_hint(model)

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found.append({"seconds": time.perf_counter() - started, "teams": read(self.value)})

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.random_seed = seed
    if is_ranking:
        # One worker with the full linear relaxation proves these soonest.
        solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    else:
        # One worker alone barely improves on its first plan, so it gets its usual portfolio, on every core.
        solver.parameters.num_workers = PORTFOLIO
    started = time.perf_counter()
    is_proven = solver.solve(model, Recorder()) == cp_model.OPTIMAL
    return {"found": found, "proven_at": time.perf_counter() - started if is_proven else None}


if __name__ == "__main__":
    print(json.dumps(solve(json.loads(Path(sys.argv[1]).read_text()), float(sys.argv[2]), int(sys.argv[3]))))
