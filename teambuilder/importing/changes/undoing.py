"""Takes an import back, and leaves alone whatever people have changed or built on since."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db import connection, models

from teambuilder.accounts.models import AuditEntry, Cohort, PendingChange, Student
from teambuilder.collection import hooks
from teambuilder.collection.awards.lists import AWARD_FIELDS, award_lists
from teambuilder.collection.models import FieldValue, Grade, Membership, Rating, Team
from teambuilder.collection.models.fields import drop_departed_classmates
from teambuilder.importing.changes.ledger import MODELS, storable, update_rows, write_grades
from teambuilder.importing.models import Import, Journal

IDS_PER_QUERY = 900
# These only mention a row, so like the models derived from it they are no reason to keep it.
BYSTANDERS = {AuditEntry, PendingChange, Cohort.teachers.through, Import, Journal}


def revert(cohort: Cohort, journal: dict[str, Any], imported_at: datetime | None) -> int:
    """Undoes the journal's changes, and returns how many records were kept. Call it inside a transaction."""
    # A run names its students only inside JSON, so any run since the import may name any of them.
    has_run = imported_at is None or any(hooks.used_since.ask(cohort, imported_at))
    edited_values = FieldValue.objects.filter(field__cohort=cohort).exclude(edited_at=None)
    edited_values = edited_values.filter(edited_at__gte=imported_at) if imported_at else edited_values
    kept = _revert_grades(cohort, journal["grades"])
    affected = Cohort.objects.filter(activities__in=[row[0] for row in journal["changed"]["competitions"]])
    PendingChange.note([cohort.pk, *affected.values_list("pk", flat=True)])
    for name, model in reversed(MODELS.items()):
        if name == "competitions":
            entered = Membership.objects.filter(student__cohort=cohort).values("team__activity")
            cohort.activities.remove(*cohort.activities.filter(pk__in=journal["linked"]).exclude(pk__in=entered))
        changed = journal["changed"].get(name, [])
        if model is FieldValue:
            edited = set(edited_values.values_list("pk", flat=True))
            kept += sum(row[0] in edited for row in changed)
            changed = [row for row in changed if row[0] not in edited]
        for batch in _batches(journal["added"].get(name, [])):
            in_use = set(batch) if model is Student and has_run else _in_use(model, batch)
            model.objects.filter(pk__in=set(batch) - in_use).delete()
            kept += len(in_use)
        kept += _restore(model, changed)
    # A restored list may name someone who has been erased since.
    drop_departed_classmates([cohort.pk])
    if journal["is_new_cohort"] and not _is_needed(cohort):
        cohort.delete()
    return kept


def _is_needed(cohort: Cohort) -> bool:
    """The teacher who made a class teaches it from the start, which is no reason to keep it."""
    has_other_teachers = cohort.teachers.exclude(pk=cohort.owner_id or 0).exists()
    return has_other_teachers or bool(_in_use(Cohort, [cohort.pk]))


def _batches(items: list[Any]) -> Iterator[list[Any]]:
    return (items[start : start + IDS_PER_QUERY] for start in range(0, len(items), IDS_PER_QUERY))


def _revert_grades(cohort: Cohort, entries: list[list[Any]]) -> int:
    rows = Grade.objects.filter(course__cohort=cohort).values_list("student", "course", "pk", "value", "evaluation")
    stored = {(student, course): rest for student, course, *rest in rows.iterator(10_000)}
    removed, restored, kept = [], [], 0
    for student, course, old_value, old_evaluation, *imported in entries:
        if (now := stored.get((student, course))) is None:
            continue
        if now[1:] != imported:
            kept += 1
        elif old_value is None:
            removed.append(now[0])
        else:
            restored.append((student, course, old_value, old_evaluation))
    write_grades(restored)
    with connection.cursor() as cursor:
        for batch in _batches(removed):
            cursor.execute(f"DELETE FROM {Grade._meta.db_table} WHERE id IN ({', '.join(['%s'] * len(batch))})", batch)
    return kept


def _restore(model: Any, entries: list[list[Any]]) -> int:
    values: dict[int, dict[str, Any]] = {}
    kept = 0
    for batch in _batches(entries):
        rows = model.objects.in_bulk([pk for pk, _student, _fields in batch])
        for pk, _student, fields in batch:
            if row := rows.get(pk):
                untouched = {name: old for name, (old, new) in fields.items() if storable(getattr(row, name)) == new}
                if model is Team and not _award_can_go_back(row, fields):
                    untouched = {name: old for name, old in untouched.items() if name not in AWARD_FIELDS}
                values[pk] = untouched if _can_take(row, untouched) else {}
                kept += len(values[pk]) < len(fields)
    update_rows(model, values)
    return kept


def _award_can_go_back(team: Team, fields: dict[str, list[Any]]) -> bool:
    """An award's text, level and grade go back together or not at all, and only to what the lists still have."""
    imported = {name: fields[name] for name in AWARD_FIELDS if name in fields}
    earlier = Team(**{name: old for name, (old, _new) in imported.items()})
    is_untouched = all(getattr(team, name) == new for name, (_old, new) in imported.items())
    return is_untouched and not ((earlier.award_level or earlier.award_grade) and award_lists().mistakes_in(earlier))


def _can_take(row: Any, values: dict[str, Any]) -> bool:
    """Another row may since have taken the old number or kind, or a coach's account may have gone."""
    for unique in row._meta.constraints:
        if values.keys() & set(unique.fields):
            wanted = {field: values.get(field, row.serializable_value(field)) for field in unique.fields}
            if type(row).objects.filter(**wanted).exists():
                return False
    coach = values.get("coach_id")
    return coach is None or row._meta.get_field("coach").related_model.objects.filter(pk=coach).exists()


def _in_use(model: type[models.Model], pks: list[int]) -> set[int]:
    used: set[int] = set()
    for link in model._meta.get_fields(include_hidden=True):
        if isinstance(link, models.ManyToOneRel) and link.related_model not in BYSTANDERS | hooks.derived_models:
            pointing = link.related_model._base_manager.filter(**{f"{link.field.name}__in": pks})
            used.update(pointing.order_by().values_list(link.field.name, flat=True).distinct())
    if model is Student:
        used.update(Student.objects.filter(pk__in=pks).exclude(user=None).values_list("pk", flat=True))
    if model is FieldValue:
        used.update(FieldValue.objects.filter(pk__in=pks).exclude(edited_at=None).values_list("pk", flat=True))
    if model is Membership:
        rated = Rating.objects.filter(team=models.OuterRef("team"))
        used.update(Membership.objects.filter(models.Exists(rated), pk__in=pks).values_list("pk", flat=True))
    return used
