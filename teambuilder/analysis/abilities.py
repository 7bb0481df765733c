"""Turns students' records into attributes (Qu et al. 2024, eq. 2, 3 and 5 to 9).

Results are by the student's id, and leave out students who have no such records.
"""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from django.db.models import Avg, Count, F, QuerySet, Sum
from django.db.models.functions import Coalesce

from teambuilder.accounts.models import School
from teambuilder.collection.models import Activity, Course, Grade, Membership, Rating


def theory(grades: QuerySet[Grade], grade_weight: float) -> dict[int, float]:
    """The credit-weighted mean of theory courses, each a blend of its grade and its classroom evaluation."""
    mark = grade_weight * F("value") + (1 - grade_weight) * Coalesce("evaluation", "value")
    return _credit_weighted(grades.filter(course__kind=Course.Kind.THEORY), mark)


def practice(grades: QuerySet[Grade]) -> dict[int, float]:
    """The credit-weighted mean of laboratory grades."""
    return _credit_weighted(grades.filter(course__kind=Course.Kind.LABORATORY), F("value"))


def _credit_weighted(grades: QuerySet[Grade], mark: object) -> dict[int, float]:
    credits = Coalesce("course__credits", 1.0)
    sums = grades.values_list("student").annotate(points=Sum(credits * mark), weight=Sum(credits))  # type: ignore[operator]
    return {student: points / weight for student, points, weight in sums if weight > 0}


class TeamMean(NamedTuple):
    """The mean rating that one student received in one team."""

    student: int
    team: int
    rating: float
    raters: int

    @property
    def value(self) -> float:
        """The mean rating, moved from 1–5 to 0–1."""
        return (self.rating - 1) / 4


def team_means(ratings: QuerySet[Rating], attribute: str) -> list[TeamMean]:
    rows = ratings.order_by("team").values_list("student", "team").annotate(Avg(attribute), Count("pk"))
    return list(map(TeamMean._make, rows))


def rated(ratings: QuerySet[Rating], attribute: str) -> dict[int, float]:
    """Leadership or cooperation: the mean within each team, then the mean over teams."""
    by_student = defaultdict(list)
    for mean in team_means(ratings, attribute):
        by_student[mean.student].append(mean.value)
    return {student: fmean(values) for student, values in by_student.items()}


def entered(memberships: QuerySet[Membership]) -> dict[int, list[Activity]]:
    """Each student's competitions, once each. Projects give no experience and take no energy, so they are left out."""
    memberships = memberships.filter(team__activity__kind=Activity.Kind.COMPETITION)
    pairs = list(memberships.order_by("team__activity").values_list("student", "team__activity").distinct())
    competitions = Activity.objects.in_bulk({competition for _student, competition in pairs})
    by_student = defaultdict(list)
    for student, competition in pairs:
        by_student[student].append(competitions[competition])
    return by_student


def energy_spent(competitions: Iterable[Activity], year: int, school: School) -> float:
    """The energy that these competitions take in one academic year."""
    return sum(competition.energy for competition in competitions if competition.academic_year(school) == year)
