"""One person, as export and erasure look for them."""

from collections.abc import Collection
from functools import cached_property

from teambuilder.accounts.matching.basis import Basis
from teambuilder.accounts.matching.rows import Clues, Entry, Rosters
from teambuilder.accounts.models import Student


class Person:
    """Someone to look for, given as their roster rows. Any other row of the same person is meant to stay."""

    def __init__(self, *students: Student) -> None:
        self.students = students
        self.rosters = Rosters()
        self.entries = [self.rosters.entries[student.pk] for student in students]
        self.cohorts = {entry.cohort for entry in self.entries}
        self.names = frozenset(name for entry in self.entries for name in entry.names)
        self.emails = {entry.email for entry in self.entries} - {""}

    @cached_property
    def lookalikes(self) -> dict[Entry, bool]:
        """The other rows with their name or address, and whether each is surely the same person."""
        alike = self.rosters.having("name", self.names) | self.rosters.having("email", self.emails)
        return {
            other: any(self.rosters.is_same_person(entry, other) for entry in self.entries)
            for other in sorted(alike - set(self.entries), key=lambda other: other.pk)
        }

    def namesakes_in(self, cohorts: Collection[int]) -> list[Entry]:
        others = (other for other, is_same in self.lookalikes.items() if not is_same)
        return [other for other in others if other.cohort in cohorts and other.names & self.names]

    def stays_in(self, cohorts: Collection[int]) -> bool:
        """Whether these cohorts know them only by a row that is meant to stay."""
        staying = {other.cohort for other, is_same in self.lookalikes.items() if is_same}
        return self.cohorts.isdisjoint(cohorts) and not staying.isdisjoint(cohorts)

    def match_row(self, clues: Clues, cohorts: Collection[int], *, is_import: bool = False) -> Basis | None:
        """The best reason to think that the row is theirs. See `Rosters.match_row`."""
        found = self.rosters.match_row(clues, cohorts, is_import=is_import, also=self.entries)
        bases = [found[entry] for entry in self.entries if entry in found]
        if self.stays_in(cohorts) and (bases or any(self.lookalikes.get(entry) for entry in found)):
            return Basis.OTHER_COHORT
        return min(bases, key=list(Basis).index, default=None)
