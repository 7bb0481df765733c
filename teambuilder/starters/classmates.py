"""The people of an activity. Someone with a row on two of its rosters is one person."""

from collections import defaultdict
from functools import cached_property

from django.utils.translation import gettext as _

from teambuilder.accounts.matching import Rosters
from teambuilder.accounts.models import Student, User
from teambuilder.collection.models import Activity
from teambuilder.starters.models import Group, Member


class Classmates:
    """An activity's roster rows, joined into people. A person is known by their first row."""

    def __init__(self, activity: Activity) -> None:
        self.activity = activity
        self.rows = {row.pk: row for row in activity.students.defer("tags")}
        is_one_roster = len({row.cohort_id for row in self.rows.values()}) < 2
        self._first = {pk: pk for pk in self.rows} if is_one_roster else Rosters(self.rows.values()).first_rows()
        self._rows_of: dict[int, list[int]] = defaultdict(list)
        for row, first in self._first.items():
            self._rows_of[first].append(row)

    @property
    def people(self) -> list[Student]:
        return [self.rows[pk] for pk in self._rows_of]

    def person(self, row: int | None) -> Student | None:
        """The first row of this row's person."""
        return self.rows[self._first[row]] if row in self._first else None

    def signed_in_as(self, user: User) -> Student | None:
        return self.person(next((pk for pk, row in self.rows.items() if row.user_id == user.pk), None))

    def rows_of(self, student: Student) -> list[int]:
        return self._rows_of[self._first[student.pk]] if student.pk in self._first else [student.pk]

    def address_of(self, student: Student) -> str:
        return next((row.email for pk in self.rows_of(student) if (row := self.rows.get(pk)) and row.email), "")

    def group_of(self, student: Student) -> Group | None:
        seats = Member.objects.filter(activity=self.activity, student__in=self.rows_of(student))
        return Group.objects.with_members().filter(pk__in=seats.values("group")).first()

    def has_opted_out(self, student: Student) -> bool:
        """True where any of the person's rows has opted out. Never show it to another student, nor to a coach."""
        return not self._refusals.isdisjoint(self.rows_of(student))

    def name_of(self, student: Student) -> str:
        """The name that classmates and coaches see. Staff pages would show a nameless student's number."""
        return str(student) if student.name else _("A classmate with no name on the roster")

    @cached_property
    def _refusals(self) -> set[int]:
        return set(self.activity.sign_ups.filter(wants_in=False).values_list("student", flat=True))
