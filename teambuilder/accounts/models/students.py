from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Self

from django.db import models, transaction
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from teambuilder.accounts.models.cohorts import Cohort
from teambuilder.accounts.models.records import Record, RecordQuerySet
from teambuilder.accounts.models.users import User
from teambuilder.accounts.namesakes import Named, changed_marks

# What a namesake's mark depends on.
NAMING = ("name", "nickname", "email")
IDS_PER_UPDATE = 500


class StudentQuerySet(RecordQuerySet["Student"]):
    """Students, whose bulk writes also keep namesakes' marks up to date."""

    def visible_to(self, user: User) -> Self:
        """The students whom a member of staff may see. A student's own rows are `user.students`."""
        return self if user.is_admin else self.filter(cohort__in=Cohort.objects.visible_to(user))

    def update(self, **values: Any) -> int:
        with transaction.atomic():
            cohorts = [] if values.keys().isdisjoint(NAMING) else list(self._cohort_ids())
            count = super().update(**values)
            mark_namesakes(cohorts)
            return count

    def delete(self) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            cohorts = list(self._cohort_ids())
            deleted = super().delete()
            mark_namesakes(cohorts)
            return deleted

    delete.queryset_only = True  # type: ignore[attr-defined]

    def bulk_create(self, objs: Iterable["Student"], *args: Any, **options: Any) -> list["Student"]:
        with transaction.atomic():
            rows = super().bulk_create(objs, *args, **options)
            marks = mark_namesakes(row.cohort_id for row in rows)
        for row in rows:
            row.namesake_mark = marks.get(row.pk, row.namesake_mark)
        return rows


class Student(Record):
    """A place on one cohort's roster. Numbers are unique only there: files from two sources both count from 1."""

    cohort_path = "cohort"

    cohort = models.ForeignKey(Cohort, models.CASCADE, verbose_name=_("cohort"), related_name="students")
    number = models.CharField(_("student number"), max_length=254)
    name = models.CharField(pgettext_lazy("of a person", "name"), max_length=200, blank=True)
    first_name = models.CharField(_("first name"), max_length=200, blank=True)
    last_name = models.CharField(_("last name"), max_length=200, blank=True)
    # For mail to someone who has no account: the language in which they last opened a link.
    language = models.CharField(max_length=10, blank=True, editable=False)
    nickname = models.CharField(_("nickname"), max_length=40, blank=True)
    # Empty unless they have a namesake; see accounts/namesakes.py.
    namesake_mark = models.CharField(max_length=40, blank=True, editable=False)
    login = models.CharField(_("LMS user name"), max_length=254, blank=True)
    email = models.EmailField(_("e-mail"), blank=True, db_index=True)
    major = models.CharField(_("major"), max_length=120, blank=True)
    year = models.CharField(_("year"), max_length=40, blank=True)
    tags = models.JSONField(_("tags"), default=list, blank=True)
    user = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="students")

    objects = StudentQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(Lower("email"), name="student_address")]
        constraints = [models.UniqueConstraint(fields=["cohort", "number"], name="one_number_per_cohort")]

    def __str__(self) -> str:
        return f"{self.name} ({self.namesake_mark})" if self.namesake_mark else self.plain_name

    def save(self, *args: Any, **options: Any) -> None:
        with transaction.atomic():
            stored = self._stored().values_list("namesake_mark", *NAMING).first() if self.pk else None
            # This instance may be older than its mark.
            self.namesake_mark = stored[0] if stored else ""
            super().save(*args, **options)
            if not stored or list(stored[1:]) != [getattr(self, name) for name in NAMING]:
                self.namesake_mark = mark_namesakes([self.cohort_id]).get(self.pk, self.namesake_mark)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            deleted = super().delete(*args, **options)
            mark_namesakes([self.cohort_id])
            return deleted

    @property
    def plain_name(self) -> str:
        """The name without a namesake's mark, for files and programs."""
        return self.name or _("Student %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("attributes:student", args=[self.pk])


def mark_namesakes(cohort_ids: Iterable[int]) -> dict[int, str]:
    """Brings the marks up to date in these cohorts and those that share activities with them, and returns the changes.

    Raw SQL that changes a name must call it.
    """
    waiting = set(cohort_ids)
    changes: dict[int, str] = {}
    while waiting:
        linked = {waiting.pop()}
        while more := set(Cohort.objects.filter(activities__cohorts__in=linked).values_list("pk", flat=True)) - linked:
            linked |= more
        waiting -= linked
        rows = Student.objects.filter(cohort__in=linked).order_by("pk")
        named = rows.values_list("pk", "cohort", "name", "email", "nickname", "namesake_mark")
        changes |= changed_marks(map(Named._make, named))
    by_mark = defaultdict(list)
    for pk, mark in changes.items():
        by_mark[mark].append(pk)
    for mark, pks in by_mark.items():
        for start in range(0, len(pks), IDS_PER_UPDATE):
            # A plain query set, since no profile depends on a mark.
            models.QuerySet(Student).filter(pk__in=pks[start : start + IDS_PER_UPDATE]).update(namesake_mark=mark)
    return changes


def roster_size() -> models.Subquery:
    """A subquery that counts each cohort's students. Unlike a join, it reads only an index, for the cohorts shown."""
    rows = Student.objects.filter(cohort=models.OuterRef("pk")).order_by()
    return models.Subquery(rows.values(size=models.Func(template="COUNT(*)", output_field=models.IntegerField())))
