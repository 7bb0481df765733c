"""The two attributes that depend on which competitions are being staffed: experience and energy."""

from collections.abc import Sequence

from teambuilder.accounts.models import Cohort, School
from teambuilder.analysis import abilities
from teambuilder.analysis.level import LevelScale
from teambuilder.analysis.similarity import experience
from teambuilder.attributes.computing import DIGITS, stated_values
from teambuilder.attributes.models import Profile
from teambuilder.collection.models import Activity, Attribute, Membership, StatedValue


class Forecast:
    """Students' experience and energy for the competitions of one build.

    Present seats in these competitions are left out, since new teams replace them.
    """

    def __init__(self, cohorts: list[Cohort], competitions: Sequence[Activity]) -> None:
        self._school = School.current()
        self._scale = LevelScale(self._school)
        self._targets = {competition.pk: self._scale.traits(competition) for competition in competitions}
        seats = Membership.objects.filter(student__cohort__in=cohorts).exclude(team__activity__in=self._targets)
        self.entered = abilities.entered(seats)
        stated = stated_values(cohorts, self._school.academic_year())
        self._estimates = stated[Attribute.EXPERIENCE, StatedValue.Kind.ESTIMATE]
        years = {competition.academic_year(self._school) for competition in competitions}
        self._allowances = {year: energy_allowances(cohorts, year) for year in years or {self._school.academic_year()}}

    def experience(self, profile: Profile) -> float | dict[int, float]:
        """A student's experience for each competition, or one number if it was stated or they have none."""
        past = [self._scale.traits(c) for c in self.entered.get(profile.student_id, []) if c.is_finished]
        if Attribute.EXPERIENCE in profile.sources:
            return profile.experience
        if not past:
            return self._estimates.get(profile.student_id, 0.0)
        return {key: round(experience(past, target), DIGITS) for key, target in self._targets.items()}

    def energy(self, student_id: int) -> float:
        """The energy that a student has left. Where the competitions span academic years, it is the least."""
        own = self.entered.get(student_id, [])
        left = min(
            allowances.get(student_id, 1.0) - abilities.energy_spent(own, year, self._school)
            for year, allowances in self._allowances.items()
        )
        return max(0.0, round(left, DIGITS))


def energy_allowances(cohorts: list[Cohort], year: int) -> dict[int, float]:
    """The energy that students start the year with, for those where it is stated. Everyone else has 1."""
    stated = stated_values(cohorts, year)
    return stated[Attribute.ENERGY, StatedValue.Kind.ESTIMATE] | stated[Attribute.ENERGY, StatedValue.Kind.OVERRIDE]
