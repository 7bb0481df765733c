"""Which students a table's row is about, and which roster rows are one person."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from operator import attrgetter
from typing import Self

from teambuilder.accounts.matching.basis import Basis
from teambuilder.accounts.matching.names import NameKey, is_full, name_key, spellings, words_in_common
from teambuilder.accounts.matching.numbers import MADE_UP_NUMBER, SHORTEST_NUMBER, number_key
from teambuilder.accounts.models import Student

COLUMNS = ("pk", "cohort_id", "user_id", "number", "name", "first_name", "last_name", "login", "email")


@dataclass(frozen=True)
class Clues:
    """What a row says of who it is about. `ids` come from columns such as “ID”, which may only number the rows."""

    names: frozenset[NameKey]
    numbers: frozenset[str]
    ids: frozenset[str]
    logins: frozenset[str]
    emails: frozenset[str]

    @classmethod
    def of(
        cls,
        names: Iterable[str] = (),
        first_name: str = "",
        last_name: str = "",
        numbers: Iterable[str] = (),
        ids: Iterable[str] = (),
        logins: Iterable[str] = (),
        emails: Iterable[str] = (),
    ) -> Self:
        whole = {each for name in list(names) or [""] for each in spellings(name, first_name, last_name)}
        return cls(
            frozenset(map(name_key, whole)),
            frozenset(map(number_key, numbers)) - {""},
            frozenset(map(number_key, ids)) - {""},
            frozenset(login.strip().casefold() for login in logins) - {""},
            frozenset(email.strip().casefold() for email in emails) - {""},
        )


@dataclass(frozen=True, eq=False)
class Entry:
    """One student on one roster."""

    pk: int
    cohort: int
    account: int | None
    number: str
    name: str
    first_name: str
    last_name: str
    login: str
    email: str
    names: frozenset[NameKey]


class Rosters:
    """Students, indexed by what can identify them. By default it reads the whole school's, so make it once."""

    def __init__(self, students: Iterable[Student] | None = None) -> None:
        self.entries: dict[int, Entry] = {}
        self._index: dict[tuple[str, object], list[Entry]] = defaultdict(list)
        rows = Student.objects.values_list(*COLUMNS) if students is None else map(attrgetter(*COLUMNS), students)
        for pk, cohort, account, number, name, first, last, login, email in dict.fromkeys(rows):
            names = frozenset(map(name_key, spellings(name, first, last)))
            entry = Entry(pk, cohort, account, number, name, first, last, login.casefold(), email.casefold(), names)
            self.entries[pk] = entry
            keys = {"number": number_key(number), "login": entry.login, "email": entry.email, "account": account}
            for kind, value in [*keys.items(), *(("name", each) for each in names)]:
                if value:
                    self._index[kind, value].append(entry)

    def having(self, kind: str, values: Iterable[object]) -> set[Entry]:
        """Those with any of these values as their `name`, `number`, `login`, `email` or `account`."""
        return {entry for value in values for entry in self._index.get((kind, value), [])}

    def is_same_person(self, one: Entry, other: Entry) -> bool:
        """Whether two entries are surely one person. Two on one roster never are."""
        if one.cohort == other.cohort:
            return one is other
        names_agree = not one.names or not other.names or words_in_common(one.names, other.names) > 0
        if names_agree and self._share_an_account(one, other):
            return True
        is_weak_number = len(one.number) < SHORTEST_NUMBER or MADE_UP_NUMBER.fullmatch(one.number)
        if is_weak_number and one.email and other.email and one.email != other.email:
            return False
        return one.number == other.number and any(map(is_full, one.names & other.names))

    def first_rows(self) -> dict[int, int]:
        """From each student to the first row of the same person, for seating nobody twice.

        Rows that one sign-in opens count even if their names differ, since whoever signs in answers for both.
        """
        first: dict[int, int] = {}
        cohorts_of: dict[int, set[int]] = defaultdict(set)
        for entry in self.entries.values():
            alike = self.having("email", [entry.email]) | self.having("account", [entry.account])
            alike |= self.having("number", [number_key(entry.number)])
            twins = [
                first[other.pk]
                for other in alike
                if other.pk in first and (self.is_same_person(entry, other) or self._share_an_account(entry, other))
            ]
            first[entry.pk] = min((pk for pk in twins if entry.cohort not in cohorts_of[pk]), default=entry.pk)
            cohorts_of[first[entry.pk]].add(entry.cohort)
        return first

    def _share_an_account(self, one: Entry, other: Entry) -> bool:
        """True if one sign-in opens both. An address that two students of one cohort have opens neither."""
        if one.account and one.account == other.account:
            return True
        cohorts = [entry.cohort for entry in self.having("email", [one.email])]
        return one.email == other.email and cohorts.count(one.cohort) == cohorts.count(other.cohort) == 1

    def others_having(self, kind: str, values: Iterable[object], entry: Entry) -> set[Entry]:
        """Those with any of these values who are not surely the same person as `entry`."""
        return {other for other in self.having(kind, values) if not self.is_same_person(entry, other)}

    def match_row(
        self, clues: Clues, cohorts: Collection[int], *, is_import: bool = False, also: Iterable[Entry] = ()
    ) -> dict[Entry, Basis]:
        """Everyone whom the row may be about. Once it is surely someone's, it is nobody else's.

        `cohorts` are those that the uploader sees, or with `is_import` the one that the file goes into. Only those
        in `also` are found by part of a name, since no index holds parts.
        """
        candidates = self.having("name", clues.names) | self.having("number", clues.numbers | clues.ids)
        candidates |= self.having("login", clues.logins) | self.having("email", clues.emails) | set(also)
        found = {entry: basis for entry in candidates if (basis := self._judge(entry, clues, cohorts, is_import))}
        sure = {entry: basis for entry, basis in found.items() if basis.is_sure}
        if all(self.is_same_person(one, other) for one in sure for other in sure):
            return sure or found
        return dict.fromkeys(sure, Basis.NAMESAKE)

    def _judge(self, entry: Entry, clues: Clues, cohorts: Collection[int], is_import: bool) -> Basis | None:
        is_in_cohorts, is_long = entry.cohort in cohorts, len(entry.number) >= SHORTEST_NUMBER
        same_name, shared_words = bool(entry.names & clues.names), words_in_common(entry.names, clues.names)
        other_name = bool(entry.names and clues.names) and not shared_words
        same_number = number_key(entry.number) in clues.numbers | clues.ids
        same_login = entry.login in clues.logins
        if entry.email in clues.emails:
            if same_name or same_number or not self.others_having("email", [entry.email], entry):
                return Basis.EMAIL
            return None if other_name else Basis.NAMESAKE
        if same_number and is_in_cohorts and is_import:
            return Basis.NUMBER
        has_full_name = shared_words > 1 or (same_name and any(map(is_full, entry.names)))
        if same_number and ((is_long and has_full_name) or (is_in_cohorts and same_name and bool(clues.numbers))):
            return Basis.NUMBER
        if same_login and not entry.login.isdecimal() and not other_name and (is_in_cohorts or shared_words):
            return Basis.LOGIN
        if same_name:
            return self._judge_name(entry, clues, cohorts, is_import)
        if (same_number or same_login) and (not other_name or (is_in_cohorts and is_long)):
            return Basis.NUMBER_ONLY
        return Basis.PART_OF_NAME if shared_words and is_in_cohorts else None

    def _judge_name(self, entry: Entry, clues: Clues, cohorts: Collection[int], is_import: bool) -> Basis:
        other_number = bool(clues.numbers) and number_key(entry.number) not in clues.numbers
        if other_number or (clues.emails and entry.email) or (clues.logins and entry.login):
            return Basis.OTHER_DETAILS
        if entry.cohort not in cohorts:
            return Basis.OTHER_COHORT
        if any(other.cohort in cohorts for other in self.others_having("name", clues.names, entry)):
            return Basis.NAMESAKE
        return Basis.NAME if is_import or any(map(is_full, entry.names & clues.names)) else Basis.PART_OF_NAME
