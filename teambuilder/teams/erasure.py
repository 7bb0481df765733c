"""What builds hold on one student: finding it, and erasing it while their runs still open."""

import json
import re
import secrets
from collections.abc import Iterator
from statistics import fmean
from typing import Any

from django.db import models, transaction

from teambuilder.accounts.models import Student
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import CandidateTable, Inputs, Plan, Run, Search
from teambuilder.teams.names import student_key

# Shorter numbers match by chance in tables that have nothing to do with the school.
SHORTEST_TELLING_NUMBER = 4
HOLDERS: dict[type[models.Model], tuple[str, list[str]]] = {
    Run: ("inputs", ["reason", "notes", "details"]),
    Search: ("run__inputs", ["result", "remark"]),
    Plan: ("run__inputs", ["teams", "pins", "history"]),
}


def held_on(student: Student) -> dict[str, Any]:
    """This goes to the student, so it leaves out uploaded rows that may be a namesake's."""
    rows = list(_table_rows(student, only_if_sure=True))
    return {
        "rules": [{"build": str(rule.build), "rule": rule.kind} for rule in student.rules.select_related("build")],
        "uploaded_tables": [
            {"file": table.file_name, "row": dict(zip(table.columns, table.rows[index], strict=False))}
            for table, indexes in rows
            for index in indexes
        ],
        "runs": [_held_in_run(inputs, key) for inputs, key in _appearances(student, rows)],
    }


@transaction.atomic
def forget_student(student: Student) -> None:
    """Their seats stay, anonymous and with the run's mean values, so that every other seat keeps its place."""
    rows = list(_table_rows(student, only_if_sure=False))
    for inputs, key in _appearances(student, rows):
        _forget_in_run(Inputs.objects.select_for_update().get(pk=inputs.pk), key)
    for table, indexes in rows:
        # Emptied, not removed: the other rows are known by their position.
        table.rows = [[] if index in indexes else row for index, row in enumerate(table.rows)]
        table.save()


def _table_rows(student: Student, *, only_if_sure: bool) -> Iterator[tuple[CandidateTable, list[int]]]:
    ids = {text for text in (student.number, student.login) if len(text) >= SHORTEST_TELLING_NUMBER}
    has_namesake = Student.objects.filter(name__iexact=student.name).exclude(pk=student.pk).exists()
    for table in CandidateTable.objects.iterator(chunk_size=1):
        indexes = {index for index, row in enumerate(table.rows) if row and row[0] in ids}
        indexes |= _holding(table, student.email)
        by_name = _holding(table, student.name)
        if not only_if_sure or (len(by_name) == 1 and not has_namesake):
            indexes |= by_name
        if indexes:
            yield table, sorted(indexes)


def _holding(table: CandidateTable, text: str) -> set[int]:
    wanted = text.casefold()
    return {index for index, row in enumerate(table.rows) if wanted and wanted in map(str.casefold, row)}


def _appearances(student: Student, rows: list[tuple[CandidateTable, list[int]]]) -> list[tuple[Inputs, str]]:
    keys = {table.pk: [f"row:{index}" for index in indexes] for table, indexes in rows}
    candidates = Inputs.objects.filter(models.Q(build__table=None) | models.Q(build__table__in=keys))
    return [
        (inputs, key)
        for inputs in candidates.select_related("build").iterator(chunk_size=1)
        for key in keys.get(inputs.build.table_id or 0, [student_key(student.pk)])
        if any(person["id"] == key for person in inputs.people)
    ]


def _held_in_run(inputs: Inputs, key: str) -> dict[str, Any]:
    kind = kind_of(inputs.build)
    seats = [
        {"plan": str(plan), "team": title}
        for plan in inputs.run.plans.all()
        for team, title in zip(plan.teams, kind.model.team_titles(inputs, plan.lineup), strict=True)
        if key in team["members"]
    ]
    values = next(person for person in inputs.people if person["id"] == key)
    return {"build": str(inputs.build), "at": inputs.run.created_at.isoformat(), "values": values, "seats": seats}


def _forget_in_run(inputs: Inputs, key: str) -> None:
    stand_in = f"erased:{secrets.token_hex(6)}"
    person = next(person for person in inputs.people if person["id"] == key)
    others = [other for other in inputs.people if other is not person] or [person]
    for name in person.keys() - {"id", "roles"}:
        person[name] = [] if name == "tags" else _mean([other[name] for other in others], person[name])
    inputs.labels.pop(key, None)
    inputs.erasures += 1
    _rename(inputs, ["problem", "pins"], key, stand_in)
    inputs.save()
    for model, (path, fields) in HOLDERS.items():
        for row in model._default_manager.select_for_update(of=["self"]).filter(**{path: inputs}):
            _rename(row, fields, key, stand_in)
            row.save(update_fields=fields)


def _mean(values: list[Any], own: Any) -> Any:
    """Of numbers, or of lists or dictionaries of them. Experience mixes the two: its dictionaries are left out."""
    if numbers := [value for value in values if isinstance(value, int | float)]:
        return fmean(numbers)
    if isinstance(values[0], dict):
        # A squad's candidates have only the scores that their own roles need.
        names = own if isinstance(own, dict) else values[0]
        return {name: fmean([value[name] for value in values if name in value] or [0]) for name in names}
    return [fmean(column) for column in zip(*values, strict=True)]


def _rename(row: models.Model, fields: list[str], key: str, stand_in: str) -> None:
    pattern = re.compile(rf"{re.escape(key)}(?!\d)")
    for field in fields:
        setattr(row, field, json.loads(pattern.sub(stand_in, json.dumps(getattr(row, field)))))
