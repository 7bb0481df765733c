"""A squad build and its table, as a problem file."""

import re
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from teambuilder.teams.candidate_tables import numbers, row_labels, texts
from teambuilder.teams.kinds.parts import Source
from teambuilder.teams.kinds.seating import apply_pins, require_settings
from teambuilder.teams.kinds.squad import football
from teambuilder.teams.kinds.squad.weights import TOP_WEIGHT, WeightsForm
from teambuilder.teams.models import Build, CandidateTable, Inputs, Run
from teambuilder.teams.names import Names

ROLE_SEPARATORS = re.compile(r"[,;/|，、]")


def split_roles(cell: str) -> list[str]:
    return [part.strip() for part in ROLE_SEPARATORS.split(cell) if part.strip()]


class SquadSource(Source):
    def freeze(self, build: Build, pins: dict[str, Any] | None = None) -> Inputs:
        return _freeze(build, pins or {})

    def variations(self, build: Build) -> list[dict[str, Any]]:
        return [
            {"budget": budget}
            for budget in build.options.get("other_budgets") or []
            if budget != build.options["budget"]
        ]

    def follow_up(self, run: Run, asked: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
        form = WeightsForm(asked, inputs=run.inputs)
        if not form.is_valid() or not any(form.cleaned_data.values()):
            raise ValidationError(_("Give each weight a value from 0 to %d, with at least one above 0.") % TOP_WEIGHT)
        problem = run.inputs.problem
        weighted = zip(problem["objectives"], form.cleaned_data.values(), strict=True)
        return "exact", problem | {"objectives": [goal | {"weight": weight} for goal, weight in weighted]}


def _freeze(build: Build, pins: dict[str, Any]) -> Inputs:
    require_settings(build, "budget")
    table, options = build.table, build.options
    assert table
    is_football = options.get("preset") == "football"
    roles, objectives = football.preset(options) if is_football else (options["roles"], options["objectives"])
    if not roles or not objectives:
        raise ValidationError(_("It needs at least one role, and one thing to be good at."))
    labels = row_labels(table, options["name_column"])
    costs = numbers(table, football.COST if is_football else options["cost_column"])
    able = _roles_of_rows(table, football.POSITIONS if is_football else options["role_column"], roles, len(labels))
    scores = {goal["column"]: _scores(table, goal, is_football) for goal in objectives}
    candidates: list[dict[str, Any]] = []
    free_of_charge, incomplete = 0, []
    for row, (key, cost, own_roles) in enumerate(zip(labels, costs, able, strict=True)):
        needed = [g["column"] for g in objectives if not g["roles"] or any(role in g["roles"] for role in own_roles)]
        own_scores = {name: scores[name][row] for name in needed}
        if is_football and cost == 0:
            free_of_charge += 1
        elif own_roles and (cost is None or None in own_scores.values()):
            incomplete.append(key)
        elif own_roles:
            candidates.append({"id": key, "cost": cost, "roles": own_roles, "scores": own_scores})
    counts = {role["name"]: role["count"] for role in roles}
    candidates, locked = apply_pins(candidates, pins, counts, Names(build.pk, labels))
    problem = {
        "format": 1,
        "model": "squad",
        "budget": options["budget"],
        "roles": counts,
        "objectives": [_objective(goal, counts) for goal in objectives],
        "candidates": candidates,
        "locked": locked,
    }
    kept = {candidate["id"]: labels[candidate["id"]] for candidate in candidates}
    words = {key: str(label) for key, label in football.LABELS.items()} if is_football else {}
    return Inputs(
        build=build, problem=problem, labels=kept | words, pins=pins, notes=_notes(table, free_of_charge, incomplete)
    )


def _roles_of_rows(
    table: CandidateTable, column: str | None, roles: list[dict[str, Any]], rows: int
) -> list[list[str]]:
    if not column:
        return [[role["name"] for role in roles]] * rows
    fits = {role["name"]: role.get("values") or {role["name"].casefold()} for role in roles}
    cells = texts(table, column)
    able = {
        cell: [name for name, values in fits.items() if values & set(split_roles(cell.casefold()))]
        for cell in set(cells)
    }
    return [able[cell] for cell in cells]


def _scores(table: CandidateTable, goal: dict[str, Any], is_football: bool) -> list[float | None]:
    tidy = football.without_bonus if is_football else str
    columns = [numbers(table, name, signed=True, tidy=tidy) for name in goal.get("mean_of", [goal["column"]])]
    return [None if None in row else round(sum(row) / len(row), 6) for row in zip(*columns, strict=True)]


def _objective(goal: dict[str, Any], counts: dict[str, int]) -> dict[str, Any]:
    """Pages give a minimum as a mean for each member; the problem wants a sum."""
    objective = {"id": goal["column"], **({"roles": goal["roles"]} if goal["roles"] else {})}
    if goal["minimum"] is not None:
        objective["minimum"] = round(goal["minimum"] * sum(counts[role] for role in goal["roles"] or counts), 9)
    return objective


def _notes(table: CandidateTable, free_of_charge: int, incomplete: list[str]) -> list[str]:
    notes = []
    if free_of_charge:
        text = ngettext(
            "%d player with a value of 0 is left out.", "%d players with a value of 0 are left out.", free_of_charge
        )
        notes.append(text % free_of_charge)
    if incomplete:
        facts = {"count": len(incomplete), "row": table.row_numbers[int(incomplete[0].removeprefix("row:"))]}
        notes.append(_("Rows left out for an empty cost or score: %(count)d. The first is row %(row)d.") % facts)
    return notes
