"""Notes every write to the records behind profiles, so that a stored profile is never read stale.

A note is a new row written in the same transaction: it takes no lock, and it cannot be seen before the change.
Raw SQL bypasses this, and must call `PendingChange.note` itself.
"""

from collections.abc import Iterable
from typing import Any, ClassVar, TypeVar

from django.db import models, transaction
from django.db.models.signals import class_prepared
from django.dispatch import receiver

from teambuilder.accounts.models.cohorts import Cohort

Row = TypeVar("Row", bound="Record")
IDS_PER_QUERY = 5_000


class PendingChange(models.Model):
    """A note that a cohort's records have changed since its profiles were stored."""

    # No constraint: a cohort's own deletion changes records too.
    cohort = models.ForeignKey(Cohort, models.DO_NOTHING, db_constraint=False, related_name="+")

    def __str__(self) -> str:
        return f"change in cohort {self.cohort_id}"

    @staticmethod
    def note(cohort_ids: Iterable[int | None]) -> None:
        PendingChange.objects.bulk_create(PendingChange(cohort_id=key) for key in set(cohort_ids) if key is not None)


class RecordQuerySet(models.QuerySet[Row]):
    """A query set whose bulk writes note a pending change, as a `Record`'s own writes do."""

    def update(self, **values: Any) -> int:
        path = self.model.cohort_path
        moves_rows = path and any(name.removesuffix("_id") == path.split("__")[0] for name in values)
        with transaction.atomic():
            PendingChange.note(_every_cohort() if moves_rows else self._cohort_ids())
            return super().update(**values)

    def delete(self) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            PendingChange.note(self._cohort_ids())
            return super().delete()

    # As in Django's own: `Grade.objects.delete()` must not exist.
    delete.queryset_only = True  # type: ignore[attr-defined]

    def bulk_create(self, objs: Iterable[Row], *args: Any, **options: Any) -> list[Row]:
        with transaction.atomic():
            rows = super().bulk_create(objs, *args, **options)
            PendingChange.note(self.model.cohorts_of(rows))
            return rows

    def _cohort_ids(self) -> Iterable[int]:
        path = self.model.cohort_path
        return self.order_by().values_list(path, flat=True).distinct() if path else _every_cohort()


class Record(models.Model):
    """The base of models that profiles are worked out from. Each write notes a pending change.

    `cohort_path` leads from a row to the cohort whose profiles it feeds; with none, it may feed any.
    """

    cohort_path: ClassVar[str] = ""

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        with transaction.atomic():
            before = list(self._stored()._cohort_ids()) if self.pk else []
            super().save(*args, **options)
            PendingChange.note([*before, *self.cohorts_of([self])])

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            PendingChange.note(self._stored()._cohort_ids())
            return super().delete(*args, **options)

    @classmethod
    def cohorts_of(cls, rows: list[Any]) -> Iterable[int]:
        """The ids of the cohorts whose profiles these rows feed."""
        if not cls.cohort_path:
            return _every_cohort()
        link, _, rest = cls.cohort_path.partition("__")
        field = cls._meta.get_field(link)
        if isinstance(field, models.ForeignKey):
            start_from, path, ids = field.related_model, rest, list({getattr(row, field.attname) for row in rows})
        else:
            start_from, path, ids = cls, cls.cohort_path, [row.pk for row in rows]
        if not path:
            return ids
        parents = start_from._base_manager.order_by().values_list(path, flat=True)
        starts = range(0, len(ids), IDS_PER_QUERY)
        return [key for start in starts for key in parents.filter(pk__in=ids[start : start + IDS_PER_QUERY]).distinct()]

    def _stored(self) -> RecordQuerySet[Any]:
        return RecordQuerySet(type(self)).filter(pk=self.pk)


@receiver(class_prepared)
def _note_writes_of_related_managers(sender: type[models.Model], **details: Any) -> None:
    """Makes `team.memberships.add(seat)` and the like note changes too: they write through the base manager."""
    if issubclass(sender, Record):
        sender._meta.base_manager_name = "objects"


def _every_cohort() -> Iterable[int]:
    return Cohort.objects.values_list("pk", flat=True)
