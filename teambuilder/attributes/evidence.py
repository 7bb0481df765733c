"""The records behind each of one student's attributes, laid out so that the number can be followed by hand.

The template attributes/evidence.html draws it, given as `evidence`.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db.models import Count, Sum
from django.utils.translation import gettext as _

from teambuilder.accounts.models import School, Student
from teambuilder.analysis import abilities
from teambuilder.analysis.bands import Bound, ShownMean, pooled, shown_mean
from teambuilder.attributes.computing import DIGITS, NEUTRAL
from teambuilder.attributes.models import ESTIMATED, Source
from teambuilder.attributes.profiles import cohort_means, current_profiles
from teambuilder.collection import hooks
from teambuilder.collection.models import Activity, Attribute, Course, StatedValue, Team
from teambuilder.collection.years import year_label

RATED = (Attribute.LEADERSHIP, Attribute.COOPERATION)


class CourseLine(NamedTuple):
    """One course in the sum behind theory or practice."""

    course: Course
    grade: float
    evaluation: float | None
    mark: float
    credits: float

    @property
    def points(self) -> float:
        return self.mark * self.credits


class RatingLine(NamedTuple):
    """One team in the sum behind leadership or cooperation. `rating` is from 1 to 5, and `value` from 0 to 1."""

    team: Team
    raters: int
    rating: float
    value: float
    bound: Bound = Bound.EXACT

    @property
    def shown(self) -> str:
        return str(ShownMean(self.rating, self.raters, self.bound))


@dataclass
class AttributeEvidence:
    """One attribute, with the records behind it.

    `from_records` is what `lines` give, which is `total` over `divisor` for all but energy.
    """

    name: str
    lines: list[Any]
    total: float
    divisor: float
    value: float = 0.0
    source: Source = Source.RECORDS
    cohort_mean: float | None = None
    # For staff only: it holds the teacher's reason.
    override: StatedValue | None = None
    # Energy only: what the student had before this year's competitions.
    allowance: float = 1.0

    @property
    def label(self) -> str:
        return str(Attribute(self.name).label)

    @property
    def from_records(self) -> float | None:
        return self.total / self.divisor if self.divisor else None

    @property
    def is_estimated(self) -> bool:
        return self.source in ESTIMATED


@dataclass
class Evidence:
    """A student's six attributes, each with the records behind it."""

    student: Student
    as_students_see: bool
    grade_weight: float
    academic_year: str
    attributes: list[AttributeEvidence] = field(default_factory=list)

    def __getitem__(self, name: str) -> AttributeEvidence:
        return {attribute.name: attribute for attribute in self.attributes}[name]

    @property
    def pairs(self) -> list[list[AttributeEvidence]]:
        """The attributes in pairs that come from the same kind of record, to be shown side by side."""
        names = [("theory", "practice"), RATED, ("experience", "energy")]
        return [[self[name] for name in pair] for pair in names]

    @property
    def evaluation_weight(self) -> float:
        return 1 - self.grade_weight

    @property
    def radar(self) -> dict[str, Any]:
        """Data for `{% chart "radar" %}`."""
        series: list[dict[str, Any]] = [{"name": str(self.student), "values": [a.value for a in self.attributes]}]
        if not self.as_students_see:
            means = [attribute.cohort_mean for attribute in self.attributes]
            series.append({"name": _("Cohort’s mean"), "values": means, "reference": True})
        return {"axes": [attribute.label for attribute in self.attributes], "series": series}


def student_evidence(student: Student, *, as_students_see: bool = False) -> Evidence:
    """Gathers the records behind a student's attributes.

    `as_students_see` keeps to released ratings, and leaves out teachers' reasons and the cohort's means.
    """
    school = School.current()
    year = school.academic_year()
    profile = current_profiles([student.cohort]).get(student=student)
    entered = abilities.entered(student.memberships.all()).get(student.pk, [])
    evidence = Evidence(student, as_students_see, school.grade_weight, year_label(year, school))
    evidence.attributes = [
        _courses(Attribute.THEORY, student, Course.Kind.THEORY, school.grade_weight),
        _courses(Attribute.PRACTICE, student, Course.Kind.LABORATORY, 1),
        _experience([competition for competition in entered if competition.is_finished]),
        *(_ratings(name, student, as_students_see) for name in RATED),
        _energy([competition for competition in entered if competition.academic_year(school) == year]),
    ]
    stated = {
        (row.attribute, row.kind): row
        for row in student.stated_values.select_related("stated_by")
        if row.attribute != Attribute.ENERGY or row.academic_year == year
    }
    means = {} if as_students_see else cohort_means(student.cohort)
    for attribute, (value, source) in zip(evidence.attributes, profile.cells, strict=True):
        attribute.value, attribute.source, attribute.cohort_mean = value, Source(source), means.get(attribute.name)
        override = stated.get((attribute.name, StatedValue.Kind.OVERRIDE))
        estimate = stated.get((attribute.name, StatedValue.Kind.ESTIMATE))
        if attribute.name == Attribute.ENERGY and (given := override or estimate):
            attribute.allowance = given.value
        if not as_students_see:
            attribute.override = override
        elif attribute.name in RATED and not override:
            attribute.source, attribute.value = _released(attribute, estimate)
        elif attribute.source == Source.COHORT:
            # However large the cohort, its mean before and after gives away the one record that changed.
            attribute.source, attribute.value = Source.NEUTRAL, NEUTRAL
    return evidence


def _courses(name: str, student: Student, kind: str, grade_weight: float) -> AttributeEvidence:
    grades = student.grades.filter(course__kind=kind, course__cohort=student.cohort_id).select_related("course")
    lines = []
    for grade in grades.order_by("course__code"):
        evaluation = grade.value if grade.evaluation is None else grade.evaluation
        mark = grade_weight * grade.value + (1 - grade_weight) * evaluation
        credits = 1.0 if grade.course.credits is None else grade.course.credits
        lines.append(CourseLine(grade.course, grade.value, grade.evaluation, mark, credits))
    return AttributeEvidence(name, lines, sum(line.points for line in lines), sum(line.credits for line in lines))


def _experience(finished: list[Activity]) -> AttributeEvidence:
    return AttributeEvidence(Attribute.EXPERIENCE, finished, sum(each.experience for each in finished), len(finished))


def _energy(this_year: list[Activity]) -> AttributeEvidence:
    return AttributeEvidence(Attribute.ENERGY, this_year, sum(each.energy for each in this_year), 0)


def _ratings(name: str, student: Student, as_students_see: bool) -> AttributeEvidence:
    if as_students_see:
        means = _shown_means(name, student)
    else:
        means = {
            each.team: ShownMean(each.rating, each.raters) for each in abilities.team_means(student.ratings.all(), name)
        }
    teams = Team.objects.select_related("activity").in_bulk(means)
    lines = [
        RatingLine(teams[pk], mean.raters, mean.value, (mean.value - 1) / 4, mean.bound) for pk, mean in means.items()
    ]
    return AttributeEvidence(name, lines, sum(line.value for line in lines), len(lines))


def _shown_means(name: str, student: Student) -> dict[int, ShownMean]:
    """The means that the student may see, by team.

    Each round is banded before a team's rounds are pooled, or one could be worked out from the rest.
    """
    shown = student.ratings.filter(shown_to_student=True).order_by()
    sums = list(shown.values_list("team").annotate(Count("pk"), Sum(name)))
    for released in hooks.released_ratings.ask(student):
        sums += [(each.team, each.raters, each.totals[name]) for each in released]
    by_team = defaultdict(list)
    for team, raters, total in sorted(sums):
        if mean := shown_mean(total, raters):
            by_team[team].append(mean)
    return {team: pooled(means) for team, means in by_team.items()}


def _released(attribute: AttributeEvidence, estimate: StatedValue | None) -> tuple[Source, float]:
    """A rated attribute as its student sees it. Stored profiles include unreleased ratings, so are not read."""
    if attribute.from_records is not None:
        return Source.RECORDS, round(attribute.from_records, DIGITS)
    return (Source.ESTIMATE, estimate.value) if estimate else (Source.NEUTRAL, NEUTRAL)
