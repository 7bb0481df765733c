"""Deleting a record: what goes with it, and what stands in the way."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sized

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, models, transaction
from django.db.models.deletion import Collector, ProtectedError, RestrictedError
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from teambuilder.accounts.models import AuditEntry, Cohort, User
from teambuilder.collection.models import Activity

# Worked out from the records, so nothing is lost with them.
DERIVED_APPS = {"attributes"}


def goes_with(row: models.Model) -> list[str]:
    """Such as "12 students". Raises ValidationError where the row cannot be deleted."""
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
    """Covers the many-to-many links, which Django would drop in silence."""
    rows = [row]
    if isinstance(row, Cohort):
        # Left behind, these would keep its students' evaluations.
        shared = Activity.objects.filter(cohorts__in=Cohort.objects.exclude(pk=row.pk))
        rows += row.activities.exclude(pk__in=shared)
    for each in rows:
        # A build keeps a copy of its students, and its cohorts decide who may see that.
        if isinstance(each, Cohort | Activity) and (count := each.builds.count()):
            refusal = ngettext(
                "“%(name)s” cannot be deleted while %(count)d build uses it. Delete that first, under Builds.",
                "“%(name)s” cannot be deleted while %(count)d builds use it. Delete those first, under Builds.",
                count,
            )
            raise ValidationError(refusal % {"name": each, "count": count})
    return rows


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
