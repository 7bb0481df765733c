"""What builds hold on one person: handing it over, and erasing it while their runs still open."""

import secrets
from collections.abc import Iterable, Iterator
from statistics import fmean
from typing import Any

from django.db import models, transaction

from teambuilder.accounts.matching import Person
from teambuilder.accounts.models import Student
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import CandidateTable, Inputs, Plan, Publication, Run, Search
from teambuilder.teams.names import ID_PATTERN, student_key
from teambuilder.teams.row_links import TableRow, find_rows

# The other rows of a run that hold people's ids, each with its path to the inputs.
HOLDERS: dict[type[models.Model], str] = {Run: "inputs", Search: "run__inputs", Plan: "run__inputs"}
# Under these names stand finished sentences, whose ids are part of their text: in results, and from release 1.0.0.
SENTENCES = {"reason", "notes", "remark"}
# Any other value in a run may be made of ratings that the student may not see.
UNRATED_VALUES = {"theory", "practice", "experience", "energy", "tags", "major", "year"}
UNRATED_FIELDS = ("course:", "field:")
# The rules that say nothing unless they name two students.
BETWEEN_STUDENTS = {"together", "apart"}


def held_on(person: Person) -> dict[str, Any]:
    """What builds hold on a person, for their export.

    This goes to the student, so it has only the uploaded rows that are surely theirs.
    """
    rows = [row for row in find_rows(person) if row.basis.is_sure]
    places = [*map(_runs_and_id_of_student, person.students), *map(_runs_and_id_of_row, rows)]
    return {
        "rules": [
            {"build": str(rule.build), "rule": rule.kind}
            for student in person.students
            for rule in student.rules.select_related("build")
        ],
        "uploaded_tables": [{"file": row.table.file_name, "row": row.cells} for row in rows],
        "runs": [held for runs, key in places for held in _held_in_runs(runs, key)],
    }


@transaction.atomic
def forget_student(student: Student) -> None:
    """Erases a student from every run and publication, and deletes the rules that say nothing without them.

    Their seats stay, anonymous and without their values, so that every other seat keeps its place.
    """
    _forget_in_runs(*_runs_and_id_of_student(student))
    for rule in student.rules.all():
        if rule.students.exclude(pk=student.pk).count() < (2 if rule.kind in BETWEEN_STUDENTS else 1):
            rule.delete()
    for pk, teams in Publication.objects.standing().values_list("pk", "teams"):
        if any(student.pk in team["members"] for team in teams):
            publication = Publication.objects.select_for_update().get(pk=pk)
            for team in publication.teams:
                team["members"] = [member for member in team["members"] if member != student.pk]
            publication.save(update_fields=["teams"])


@transaction.atomic
def forget_rows(rows: Iterable[TableRow]) -> None:
    """Erases rows of uploaded tables, from the tables and from every run that used them."""
    for row in rows:
        _forget_in_runs(*_runs_and_id_of_row(row))
        table = CandidateTable.objects.select_for_update().get(pk=row.table.pk)
        # Emptied, not removed: the other rows are known by their position.
        table.rows[row.position] = []
        table.save(update_fields=["rows"])
        table.links.filter(row=row.position).delete()


def _runs_and_id_of_student(student: Student) -> tuple[models.QuerySet[Inputs], str]:
    """The runs that may hold them, and their id there. A build may have had other cohorts when it ran."""
    return Inputs.objects.filter(build__table=None), student_key(student.pk)


def _runs_and_id_of_row(row: TableRow) -> tuple[models.QuerySet[Inputs], str]:
    return Inputs.objects.filter(build__table=row.table.pk), f"row:{row.position}"


def _records(inputs: Inputs) -> list[dict[str, Any]]:
    return kind_of(inputs.build).model.records(inputs)


def _held_in_runs(runs: models.QuerySet[Inputs], key: str) -> Iterator[dict[str, Any]]:
    for inputs in runs.select_related("build").iterator(chunk_size=1):
        if record := next((each for each in _records(inputs) if each["id"] == key), None):
            model = kind_of(inputs.build).model
            seats = [
                {"plan": str(plan), "team": title}
                for plan in inputs.run.plans.all()
                for team, title in zip(plan.teams, model.team_titles(inputs, plan.lineup), strict=True)
                if key in team["members"]
            ]
            at = inputs.run.created_at.isoformat()
            yield {"build": str(inputs.build), "at": at, "values": exportable_values(record), "seats": seats}


def exportable_values(record: dict[str, Any]) -> dict[str, Any]:
    """The values of a student's record that they may see.

    Only those known to be safe are given, and no list of classmates, which may hold those who named the student.
    """
    return {
        name: value
        for name, value in record.get("fields", record).items()
        if name.removeprefix("attribute:") in UNRATED_VALUES or name.startswith(UNRATED_FIELDS)
        if not (isinstance(value, list) and any(ID_PATTERN.fullmatch(str(item)) for item in value))
    }


def _forget_in_runs(runs: models.QuerySet[Inputs], key: str) -> None:
    for unlocked in runs.order_by("pk").iterator(chunk_size=1):
        # Someone who withdrew, or was left out, is in the pins, labels or notes but not in the problem.
        if not _rename(unlocked, key, ""):
            continue
        inputs, stand_in = Inputs.objects.select_for_update().get(pk=unlocked.pk), f"erased:{secrets.token_hex(6)}"
        blank_values(_records(inputs), key)
        inputs.labels.pop(key, None)
        inputs.facts.get("estimated", {}).pop(key, None)
        inputs.erasures += 1
        _rename(inputs, key, stand_in)
        inputs.save()
        for model, path in HOLDERS.items():
            for row in model._default_manager.select_for_update(of=["self"]).filter(**{path: inputs}):
                row.save(update_fields=_rename(row, key, stand_in))


def blank_values(records: list[dict[str, Any]], key: str) -> None:
    """Makes one person's fields unknown. Models that need a number for everyone get the others' mean."""
    others = [record for record in records if record["id"] != key] or records
    for record in (each for each in records if each["id"] == key):
        for name in record.keys() - {"id", "roles"}:
            if name in ("fields", "tags"):
                record[name] = type(record[name])()
            else:
                record[name] = _mean([other[name] for other in others], record[name])


def _mean(values: list[Any], own: Any) -> Any:
    """Of numbers, or of lists or dictionaries of them. Experience mixes the two: its dictionaries are left out."""
    if numbers := [value for value in values if isinstance(value, int | float)]:
        return fmean(numbers)
    if isinstance(values[0], dict):
        # A squad's candidates have only the scores that their own roles need.
        names = own if isinstance(own, dict) else values[0]
        return {name: fmean([value[name] for value in values if name in value] or [0]) for name in names}
    return [fmean(column) for column in zip(*values, strict=True)]


def _rename(row: models.Model, key: str, stand_in: str) -> list[str]:
    """Changes the id in each of the row's JSON fields, and returns the names of those that held it."""
    changed = []
    for name in (field.name for field in row._meta.concrete_fields if isinstance(field, models.JSONField)):
        if (value := renamed(getattr(row, name), key, stand_in, name)) != getattr(row, name):
            setattr(row, name, value)
            changed.append(name)
    return changed


def renamed(value: Any, key: str, stand_in: str, under: str = "") -> Any:
    """A copy of JSON with one id replaced wherever it stands whole, as in a team, a rule or a message's values."""
    if isinstance(value, dict):
        # A message of this code wraps a finished sentence.
        if value.get("code") == "sentence":
            return value | {"values": {"text": renamed(value["values"]["text"], key, stand_in, "reason")}}
        return {renamed(name, key, stand_in): renamed(item, key, stand_in, name) for name, item in value.items()}
    if isinstance(value, list):
        return [renamed(item, key, stand_in, under) for item in value]
    if isinstance(value, str) and under in SENTENCES:
        return ID_PATTERN.sub(lambda match: stand_in if match[0] == key else match[0], value)
    return stand_in if value == key else value
