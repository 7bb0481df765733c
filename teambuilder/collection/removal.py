"""Deleting a record: what goes with it, and what stands in the way."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sized

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, models, transaction
from django.db.models.deletion import Collector, ProtectedError, RestrictedError
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User

# Worked out from the records, so nothing is lost with them.
DERIVED_APPS = {"attributes"}


def goes_with(row: models.Model) -> list[str]:
    """Such as "12 students". Raises ValidationError where the row cannot be deleted."""
    collector = Collector(DEFAULT_DB_ALIAS, origin=row)
    try:
        collector.collect([row])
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
            row.delete()
            AuditEntry.log(by, "delete", summary)
    except (ProtectedError, RestrictedError) as error:
        raise _refusal(row, error.args[1]) from error


def _refusal(row: models.Model, dependants: Iterable[models.Model]) -> ValidationError:
    # Another app's inner rows mean nothing to a teacher, so they go by what they are part of.
    parts_of = {"evaluations": _("an evaluation round"), "teams": _("a build")}
    by_model, wholes = defaultdict(set), set()
    for dependant in dependants:
        if whole := parts_of.get(dependant._meta.app_label):
            wholes.add(whole)
        else:
            by_model[type(dependant)].add(dependant.pk)
    names = {"name": row, "records": ", ".join([*_counted(by_model), *sorted(wholes)])}
    return ValidationError(_("“%(name)s” cannot be deleted while other records depend on it: %(records)s.") % names)


def _counted(by_model: Mapping[type[models.Model], Sized]) -> list[str]:
    return [
        f"{len(rows):,} {model._meta.verbose_name if len(rows) == 1 else model._meta.verbose_name_plural}"
        for model, rows in by_model.items()
        if len(rows) and not model._meta.auto_created and model._meta.app_label not in DERIVED_APPS
    ]
