"""Who has too much to do in a year, and who has never had a seat."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import combinations

from optimizer.competition.problem import ENERGY_SLACK
from teambuilder.accounts.models import Student
from teambuilder.analysis.abilities import energy_spent, entered
from teambuilder.attributes.forecast import energy_allowances
from teambuilder.collection.models import Activity, Membership, SignUp
from teambuilder.season.scope import Scope
from teambuilder.teams.people import dates_clash


@dataclass(frozen=True)
class Overload:
    """A student whose seats may be too much for one year.

    `competitions` are those of the year that the user may see, and `unseen` counts the others.
    """

    student: Student
    energy: float
    allowance: float
    competitions: list[Activity]
    unseen: int
    is_double_booked: bool

    @property
    def lacks_energy(self) -> bool:
        return self.energy > self.allowance + ENERGY_SLACK


class Workload:
    """The seats of the people in scope, counted over all their rosters and in every competition."""

    def __init__(self, scope: Scope) -> None:
        self.scope, self.year = scope, scope.year or scope.school.academic_year()
        self.entered: dict[int, set[Activity]] = defaultdict(set)
        for row, competitions in entered(Membership.objects.filter(student__cohort__in=scope.cohorts)).items():
            if row in scope.person_of:
                self.entered[scope.person_of[row]].update(competitions)

    def in_both(self, first: Activity, second: Activity) -> int:
        """How many people have a seat in both competitions."""
        return sum(first in own and second in own for own in self.entered.values())

    def seated(self) -> int:
        """How many people have a seat in the scope's competitions."""
        competitions = set(self.scope.competitions)
        return sum(not competitions.isdisjoint(own) for own in self.entered.values())

    def overloaded(self) -> list[Overload]:
        """Those whose seats take more energy than they have, or fall on the same day. The worst come first."""
        scope, allowances, found = self.scope, self._allowances(), []
        for person, every in self.entered.items():
            own = [each for each in every if each.academic_year(scope.school) == self.year]
            seen = sorted((each for each in own if each.pk in scope.visible), key=lambda each: (each.name, each.pk))
            overload = Overload(
                scope.students[person],
                energy_spent(own, self.year, scope.school),
                allowances.get(person, 1.0),
                seen,
                len(own) - len(seen),
                any(dates_clash(*pair) for pair in combinations(every, 2) if pair[0] in own or pair[1] in own),
            )
            if overload.lacks_energy or overload.is_double_booked:
                found.append(overload)
        return sorted(found, key=lambda each: (round(each.allowance - each.energy, 6), each.student.pk))

    def never_seated(self) -> list[tuple[Student, int]]:
        """People in the cohorts of the year's competitions, with how often they signed up. The keenest come first."""
        scope = self.scope
        cohorts = {cohort.pk for competition in scope.competitions for cohort in competition.cohorts.all()}
        people = {person for row, person in scope.person_of.items() if scope.students[row].cohort_id in cohorts}
        wishes = SignUp.objects.filter(activity__in=list(scope.visible), wants_in=True).values_list(
            "student", "activity"
        )
        asked = Counter(person for person, _activity in {(scope.person_of.get(row), key) for row, key in wishes})
        waiting = sorted(people - self.entered.keys(), key=lambda person: (-asked[person], person))
        return [(scope.students[person], asked[person]) for person in waiting]

    def _allowances(self) -> dict[int, float]:
        """The stated energy that each person starts the year with. Where their rosters disagree, the least."""
        least: dict[int, float] = {}
        for row, allowance in energy_allowances(self.scope.cohorts, self.year).items():
            if person := self.scope.person_of.get(row):
                least[person] = min(allowance, least.get(person, allowance))
        return least
