"""What one user's season covers: their cohorts' people, and the competitions that they may see."""

from dataclasses import dataclass
from functools import cached_property

from django.http import Http404, QueryDict

from teambuilder.accounts.matching import Rosters
from teambuilder.accounts.models import Cohort, School, Student, User
from teambuilder.collection.models import Activity
from teambuilder.collection.views.editing import row_id
from teambuilder.collection.years import year_label


@dataclass
class Scope:
    """The competitions and people that a season's page covers.

    With `cohort`, only its competitions and people. With no `year`, every year. Projects are never included.
    """

    user: User
    school: School
    cohorts: list[Cohort]
    cohort: Cohort | None
    year: int | None

    @classmethod
    def asked_for(cls, user: User, query: QueryDict, *, every_year_by_default: bool = False) -> "Scope":
        school, cohorts = School.current(), list(Cohort.objects.visible_to(user))
        cohort = next((each for each in cohorts if each.pk == row_id(query.get("cohort"))), None)
        if query.get("cohort") and cohort is None:
            raise Http404
        year = row_id(query.get("year")) or (None if every_year_by_default else school.academic_year())
        scope = cls(user, school, cohorts, cohort, year)
        if year and year not in dict(scope.years):
            raise Http404
        return scope

    @cached_property
    def visible(self) -> dict[int, Activity]:
        """The user's competitions of every year and cohort, earliest first."""
        rows = Activity.objects.visible_to(self.user).competitions().prefetch_related("cohorts")
        return {each.pk: each for each in sorted(rows, key=lambda c: (not c.dates, c.dates or (), c.name, c.pk))}

    @cached_property
    def competitions(self) -> list[Activity]:
        return [
            each
            for each in self.visible.values()
            if self.year in (None, each.academic_year(self.school)) and self.cohort in (None, *each.cohorts.all())
        ]

    @property
    def years(self) -> list[tuple[int, str]]:
        """The academic years to choose among, latest first, each with its label."""
        years = {self.school.academic_year(), *(each.academic_year(self.school) for each in self.visible.values())}
        return [(year, year_label(year, self.school)) for year in sorted(years, reverse=True)]

    @property
    def year_label(self) -> str:
        return year_label(self.year, self.school) if self.year else ""

    @cached_property
    def students(self) -> dict[int, Student]:
        """Every row of the user's rosters."""
        return {student.pk: student for student in Student.objects.visible_to(self.user).select_related("cohort")}

    @cached_property
    def person_of(self) -> dict[int, int]:
        """From each row of the people in scope to the one row that stands for that person."""
        first = Rosters(self.students.values()).first_rows()
        if self.cohort is None:
            return first
        own = {first[pk]: pk for pk, student in self.students.items() if student.cohort_id == self.cohort.pk}
        return {row: own[person] for row, person in first.items() if person in own}

    @property
    def shared_elsewhere(self) -> int:
        """How many competitions of these cohorts the user cannot see, because other cohorts enter them too."""
        ours = Activity.objects.competitions().filter(cohorts__in=[self.cohort] if self.cohort else self.cohorts)
        hidden = ours.exclude(pk__in=Activity.objects.visible_to(self.user)).distinct()
        return sum(self.year in (None, each.academic_year(self.school)) for each in hidden)
