"""Who answered, and whom they named. What is not sure becomes a question for the teacher, and is never guessed."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cache, cached_property

from teambuilder.accounts.matching import Clues, Rosters
from teambuilder.accounts.matching.names import name_key, spellings, words_of
from teambuilder.accounts.matching.numbers import MADE_UP_NUMBER, number_key
from teambuilder.accounts.models import Student
from teambuilder.collection.rosters import is_address

MOST_SUGGESTIONS = 4
LEAST_LIKENESS = 0.75
BETWEEN_NAMES = re.compile(r"\s+(?:and|or)\s+|[&/+,，、]")


@dataclass(frozen=True)
class Respondent:
    """What a response says of who gave it."""

    name: str = ""
    first_name: str = ""
    last_name: str = ""
    email: str = ""
    number: str = ""
    login: str = ""

    def __str__(self) -> str:
        details = [self.whole_name, self.email, self.number or self.login]
        return " · ".join(filter(None, details))

    @property
    def whole_name(self) -> str:
        return self.name or min(spellings("", self.first_name, self.last_name), default="")

    @property
    def keys(self) -> list[str]:
        """Two responses with one of these in common are one person's."""
        keys = [self.email.casefold(), number_key(self.number), self.login.casefold()]
        return list(filter(None, keys)) or [" ".join(name_key(self.whole_name))]


class StudentFinder:
    """Finds people among `students`. Those who are yet to be added have negative ids."""

    def __init__(self, students: Iterable[Student]) -> None:
        self._roster = list(students)
        self._cohorts = {student.cohort_id for student in self._roster}
        self.students: dict[int, Student] = {}
        self.person = self._rosters.first_rows() if len(self._cohorts) > 1 else {}
        self._by_address: dict[str, list[Student]] = defaultdict(list)
        self._called: dict[str, set[int]] = defaultdict(set)
        self._by_letters: dict[str, list[int]] = defaultdict(list)
        self._key = cache(_key)
        self._unindexed: list[Student] = []
        for student in self._roster:
            self.add(student)
            if student.email:
                self._by_address[student.email.casefold()].append(student)

    @cached_property
    def _rosters(self) -> Rosters:
        """The full matcher, which a file whose addresses are all on the roster never needs."""
        return Rosters(self._roster)

    def add(self, student: Student) -> None:
        """Makes a student findable as a named classmate."""
        self.students[student.pk] = student
        self._unindexed.append(student)
        number = "" if MADE_UP_NUMBER.fullmatch(student.number) else student.number
        has_parts = student.first_name or student.last_name
        names = spellings(student.name, student.first_name, student.last_name) if has_parts else [student.name]
        self.also_call(student, [number, student.login, student.email, *names])

    def also_call(self, student: Student, texts: Iterable[str]) -> None:
        """Notes more names, numbers or addresses by which classmates may name this student."""
        pk = student.pk
        for text in texts:
            if text and (key := self._key(text)):
                self._called[key].add(pk)

    def respondent(self, who: Respondent) -> tuple[Student | None, list[Student]]:
        """The student who surely gave a response, or else None and those who may have."""
        if len(by_address := self._by_address.get(who.email.casefold(), [])) == 1 and not who.number:
            return by_address[0], []
        found = self._match(who)
        if who.number and found and all(MADE_UP_NUMBER.fullmatch(self.students[pk].number) for pk in found):
            found = self._match(replace(who, number=""))
        if sure := [self.students[pk] for pk, is_sure in found.items() if is_sure]:
            return sure[0], []
        texts = filter(None, (who.number, who.login, who.whole_name))
        named = (each.pk for text in texts for each in self.called(text) if each.pk > 0)
        return None, [self.students[pk] for pk in dict.fromkeys([*found, *named])]

    def _match(self, who: Respondent) -> dict[int, bool]:
        """Each student whom the response fits, by pk, and whether it surely does."""
        logins = [who.login] if who.login else []
        clues = Clues.of([who.name], who.first_name, who.last_name, [who.number], (), logins, [who.email])
        found = self._rosters.match_row(clues, self._cohorts, is_import=True)
        words = {word for name in clues.names for word in name}
        matches = {}
        for entry, basis in sorted(found.items(), key=lambda pair: pair[0].pk):
            # A mistyped number may well be a classmate's, so a name that has nothing in common raises a doubt.
            names_clash = bool(words and entry.names) and all(words.isdisjoint(name) for name in entry.names)
            matches[entry.pk] = basis.is_sure and (entry.email in clues.emails or not names_clash)
        return matches

    def called(self, text: str) -> list[Student]:
        """Every roster row with exactly this name, number, user name or address."""
        return [self.students[pk] for pk in sorted(self._called.get(self._key(text), ()))]

    def _is_known(self, text: str) -> bool:
        return self._key(text) in self._called

    def is_one_person(self, students: Sequence[Student]) -> bool:
        return len({self.person.get(each.pk, each.pk) for each in students}) == 1

    def names_in(self, cell: str) -> list[str]:
        """The names in a cell. Several may share it, and one may be written "Lovelace, Ada"."""
        names = []
        for part in filter(None, map(str.strip, re.split("[;；\n]", cell))):
            pieces = [part] if self._is_known(part) else list(filter(None, map(str.strip, BETWEEN_NAMES.split(part))))
            while pieces:
                is_inverted = len(pieces) > 1 and not self._is_known(pieces[0]) and self._is_known(" ".join(pieces[:2]))
                names.append(" ".join(pieces[: 2 if is_inverted else 1]))
                pieces = pieces[2 if is_inverted else 1 :]
        return [each for name in names for each in self._spaced(name)]

    def _spaced(self, name: str) -> list[str]:
        """Splits a text at its spaces where it names nobody, but each of its words does."""
        parts = name.split()
        return parts if not self._is_known(name) and all(map(self._is_known, parts)) else [name]

    def resembling(self, text: str) -> list[Student]:
        """The students whom a misspelt text may mean, the likeliest first."""
        while self._unindexed:
            student = self._unindexed.pop()
            pk = student.pk
            for letters in _letter_runs(" ".join(_spellings(student))):
                self._by_letters[letters].append(pk)
        wanted, shared = _key(text), Counter[int]()
        for letters in _letter_runs(text[:100]):
            shared.update(self._by_letters.get(letters, ()))
        likeness = {
            pk: max((_likeness(wanted, self._key(each)) for each in _spellings(self.students[pk])), default=0)
            for pk, _count in shared.most_common(2 * MOST_SUGGESTIONS)
        }
        best = sorted((pk for pk in likeness if likeness[pk] >= LEAST_LIKENESS), key=lambda pk: (-likeness[pk], pk))
        return [self.students[pk] for pk in best[:MOST_SUGGESTIONS]]


def _key(text: str) -> str:
    if text.isdecimal():
        return number_key(text)
    return text.casefold() if "@" in text else " ".join(name_key(text))


def _spellings(student: Student) -> list[str]:
    return list(filter(None, [student.name, student.login, student.email.partition("@")[0], student.email]))


def _letter_runs(text: str) -> set[str]:
    """Each run of three letters in the text's words, or of two characters in other scripts."""
    words = (f" {word} " for word in words_of(text))
    return {
        word[start : start + size]
        for word in words
        for size in [3 if word.isascii() else 2]
        for start in range(len(word) - size + 1)
    }


def _likeness(typed: str, known: str) -> float:
    """How alike two names are, from 0 to 1. Texts whose digits differ are other numbers, not misspellings."""
    if re.findall(r"\d+", typed) != re.findall(r"\d+", known):
        return 0
    ours, theirs = typed.split(), known.split()
    is_part = bool(ours) and all(any(other.startswith(word) for other in theirs) for word in ours)
    matchers = (SequenceMatcher(None, " ".join(order), known) for order in (ours, ours[::-1]))
    # The share of letters in common is an upper bound of the ratio, and far quicker to work out.
    could_be_alike = 2 * (Counter(typed) & Counter(known)).total() >= LEAST_LIKENESS * len(typed + known)
    letters_alike = max(each.ratio() for each in matchers) if could_be_alike else 0
    # One wrong character in a Chinese name is a third of it.
    is_as_long = len(typed) == len(known) and len(typed) > 2
    is_near = not typed.isascii() and is_as_long and sum(a != b for a, b in zip(typed, known, strict=True)) == 1
    return max(letters_alike, LEAST_LIKENESS) if is_part or is_near else letters_alike


def new_student(who: Respondent, pk: int, taken: set[str]) -> Student:
    """An unsaved student for a respondent. One with no number of their own gets a made-up one, as in a pasted list."""
    number, serial = who.number[:254], -pk
    while not number or number in taken:
        number, serial = f"auto-{serial:03d}", serial + 1
    names = {"name": who.whole_name[:200], "first_name": who.first_name[:200], "last_name": who.last_name[:200]}
    email = who.email.lower() if is_address(who.email) else ""
    return Student(pk=pk, number=number, email=email, login=who.login[:254], **names)
