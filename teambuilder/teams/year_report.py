"""How a cohort's real teams did over one academic year."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import QuerySet

from optimizer import Team
from optimizer.competition import problem as model
from optimizer.competition.year import Measures, Tally
from teambuilder.accounts.models import Cohort, School, User
from teambuilder.analysis.level import LevelScale
from teambuilder.analysis.similarity import CompetitionTraits, experience
from teambuilder.attributes.computing import stated_values
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import REQUIREMENTS, Activity, Attribute, Membership, StatedValue
from teambuilder.collection.years import year_label

LASTING = ("theory", "practice", "leadership", "cooperation")


class CohortYear(NamedTuple):
    cohort: Cohort
    year: int
    label: str


def years_with_teams(user: User) -> dict[str, CohortYear]:
    """Each cohort and year that has competition teams, the latest first, by a key for query strings."""
    school, cohorts = School.current(), Cohort.objects.visible_to(user).in_bulk()
    seats = _competition_seats().filter(student__cohort__in=cohorts).order_by()
    pairs = set(seats.values_list("student__cohort", "team__activity").distinct())
    competitions = Activity.objects.in_bulk({competition for _cohort, competition in pairs})
    found = {(cohorts[cohort], competitions[competition].academic_year(school)) for cohort, competition in pairs}
    return {
        f"{cohort.pk}-{year}": CohortYear(cohort, year, f"{cohort}, {year_label(year, school)}")
        for cohort, year in sorted(found, key=lambda pair: (-pair[1], pair[0].name))
    }


def year_of(cohort: Cohort, year: int) -> Iterator[tuple[str, Measures]]:
    """Each competition entered, by date, with the measures up to and including it."""
    school, tally, students = School.current(), Tally(), _Students(cohort, year)
    scale = LevelScale(school)
    for competition, teams in _teams_by_date(cohort, students):
        if (held_in := competition.academic_year(school)) > year:
            return
        traits, members = scale.traits(competition), {member for team in teams for member in team}
        entering = [students.entering(member, traits) for member in members]
        students.take_part(members, traits, spends=held_in == year)
        if held_in == year:
            needs = {name: float(getattr(competition, name)) for name in REQUIREMENTS}
            target = model.Competition(id="entered", teams=[1], **needs)
            problem = model.CompetitionProblem(format=1, model="competition", competitions=[target], students=entering)
            lineup = [Team(target=target.id, members=list(map(str, team))) for team in teams]
            yield competition.name, tally.add(problem, lineup, students.abilities())


class _Students:
    """A cohort's attributes as a year goes by.

    Experience and energy follow the year. The other attributes have no history, so they are today's.
    """

    def __init__(self, cohort: Cohort, year: int) -> None:
        self.lasting = {row.pop("student"): row for row in current_profiles([cohort]).values("student", *LASTING)}
        stated, kind = stated_values([cohort], year), StatedValue.Kind
        allowances = stated[Attribute.ENERGY, kind.ESTIMATE] | stated[Attribute.ENERGY, kind.OVERRIDE]
        self._allowance = {student: allowances.get(student, 1.0) for student in self.lasting}
        self._energy = dict(self._allowance)
        self._estimates = stated[Attribute.EXPERIENCE, kind.ESTIMATE]
        self._overrides = stated[Attribute.EXPERIENCE, kind.OVERRIDE]
        self._past: dict[int, list[CompetitionTraits]] = defaultdict(list)

    def entering(self, student: int, target: CompetitionTraits) -> model.Student:
        changing = {"experience": self._experience(student, target), "energy": self._energy[student]}
        return model.Student.model_validate({"id": str(student), **self.lasting[student], **changing})

    def take_part(self, members: set[int], traits: CompetitionTraits, *, spends: bool) -> None:
        for student in members:
            self._past[student].append(traits)
            if spends:
                self._energy[student] = max(0.0, self._energy[student] - traits.energy)

    def abilities(self) -> list[float]:
        return [sum(own.values()) + self._experience(pk) + self._allowance[pk] for pk, own in self.lasting.items()]

    def _experience(self, student: int, target: CompetitionTraits | None = None) -> float:
        past = self._past.get(student)
        return self._overrides.get(student, experience(past, target) if past else self._estimates.get(student, 0.0))


def _teams_by_date(cohort: Cohort, students: _Students) -> list[tuple[Activity, list[list[int]]]]:
    teams: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    seats = _competition_seats().filter(student__cohort=cohort).values_list("team__activity", "team", "student")
    for competition, team, student in seats:
        if student in students.lasting:
            teams[competition][team].append(student)
    competitions = sorted(Activity.objects.filter(pk__in=teams), key=_day)
    return [(competition, list(teams[competition.pk].values())) for competition in competitions]


def _competition_seats() -> QuerySet[Membership]:
    return Membership.objects.filter(team__activity__kind=Activity.Kind.COMPETITION)


def _day(competition: Activity) -> tuple[date, int]:
    return competition.starts_on or competition.ends_on or competition.created_on, competition.pk
