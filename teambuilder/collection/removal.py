"""Deleting a record: what goes with it, and what stands in the way."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sized

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, models, transaction
from django.db.models.deletion import Collector, ProtectedError, RestrictedError
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, User
from teambuilder.collection import hooks
from teambuilder.collection.models import Activity


def goes_with(row: models.Model) -> list[str]:
    """What would be deleted with the row, such as "12 students". Raises ValidationError if it cannot go."""
    collector = Collector(DEFAULT_DB_ALIAS, origin=row)
    try:
        for each in _with_what_it_owns(row):
            collector.collect([each])
    except (ProtectedError, RestrictedError) as error:
        raise _refusal(row, error.args[1]) from error
    lost = defaultdict(set, {model: {each.pk for each in rows} for model, rows in collector.data.items()})
    for rows in collector.fast_deletes:
        lost[rows.model].update(rows.values_list("pk", flat=True))
    lost[type(row)].discard(row.pk)
    return _counted(lost)


def delete_record(row: models.Model, summary: str, by: User) -> None:
    try:
        with transaction.atomic():
            for each in _with_what_it_owns(row):
                each.delete()
            AuditEntry.log(by, "delete", summary)
    except (ProtectedError, RestrictedError) as error:
        raise _refusal(row, error.args[1]) from error


def _with_what_it_owns(row: models.Model) -> list[models.Model]:
    """The row, and the activities that only it takes part in. Django would drop those links in silence."""
    rows = [row]
    if isinstance(row, Cohort):
        # Left behind, these would keep its students' evaluations.
        shared = Activity.objects.filter(cohorts__in=Cohort.objects.exclude(pk=row.pk))
        rows += row.activities.exclude(pk__in=shared)
    for each in rows:
        if isinstance(each, Cohort | Activity) and (refusals := list(filter(None, hooks.deletion_refusal.ask(each)))):
            raise ValidationError(refusals)
    return rows


def _refusal(row: models.Model, dependants: Iterable[models.Model]) -> ValidationError:
    by_model, wholes = defaultdict(set), set()
    for dependant in dependants:
        if whole := hooks.part_of.get(type(dependant)):
            wholes.add(str(whole))
        else:
            by_model[type(dependant)].add(dependant.pk)
    names = {"name": row, "records": _(", ").join([*_counted(by_model), *sorted(wholes)])}
    return ValidationError(_("“%(name)s” cannot be deleted while other records depend on it: %(records)s.") % names)


def _counted(by_model: Mapping[type[models.Model], Sized]) -> list[str]:
    return [
        f"{len(rows):,} {model._meta.verbose_name if len(rows) == 1 else model._meta.verbose_name_plural}"
        for model, rows in by_model.items()
        if len(rows) and not model._meta.auto_created and model not in hooks.derived_models
    ]
