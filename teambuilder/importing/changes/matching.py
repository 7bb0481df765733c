"""Finds each person of a file on the cohort's roster, and adds or completes their student.

Names and numbers are compared as in `accounts.matching`. That judges one row against saved rosters; an import must
also give each student to only one row, and find the students that its earlier sheets have added.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.accounts.matching.names import NameKey, could_be_one_person, name_key
from teambuilder.accounts.matching.numbers import MADE_UP_NUMBER, has_real_number, number_key
from teambuilder.accounts.models import Student
from teambuilder.collection.rosters import clean_tags
from teambuilder.importing.changes.ledger import Ledger
from teambuilder.importing.layouts.choices import Kind, Role
from teambuilder.importing.layouts.contents import Contents, Person, quoted
from teambuilder.importing.layouts.detectors import ask_about

DETAILS = ("login", "email", "name", "first_name", "last_name", "major", "year")
Key = tuple[str, str | NameKey]


def match_students(contents: Contents, ledger: Ledger) -> dict[Person, Student]:
    roster = _Roster(contents, ledger)
    had_students = bool(roster.index)
    students: dict[Person, Student] = {}
    for people in contents.people:
        students |= roster.match_sheet(people)
    if had_students and students and not any(student.pk for student in students.values()):
        contents.findings.warn(_("None of these students is in the cohort yet, so all of them are added as new."))
    return students


def _keys(who: Student) -> Iterator[Key]:
    """Everything by which the student can be looked up."""
    for identifier in (who.number, who.login, who.email):
        if identifier:
            yield "id", identifier.casefold()
    if who.number.isdigit():
        yield "digits", number_key(who.number)
    for address in (who.email, who.login):
        if "@" in address[1:]:
            yield "mailbox", address.casefold().partition("@")[0]
    if name := name_key(who.name):
        yield "name", name


class _Roster:
    """The cohort's students as the import has left them so far. New ones have no pk, so they go by `id`."""

    def __init__(self, contents: Contents, ledger: Ledger) -> None:
        self.ledger, self.contents, self.findings = ledger, contents, contents.findings
        self.overwrites = contents.kind == Kind.ROSTER
        self.index: dict[Key, dict[int, Student]] = defaultdict(dict)
        self.by_number: dict[str, Student] = {}
        for student in ledger.cohort.students.all() if ledger.cohort.pk else ():
            self._index(student)

    def _index(self, student: Student) -> None:
        self.by_number[student.number] = student
        self.by_number.setdefault(student.number.casefold(), student)
        for key in _keys(student):
            self.index[key][id(student)] = student

    def _numbered(self, number: str) -> Student | None:
        return self.by_number.get(number) or self.by_number.get(number.casefold())

    def match_sheet(self, people: list[Person]) -> dict[Person, Student]:
        """Each person's student, never one for two. Sure matches go first, so that no guess takes their place."""
        matched: dict[Person, Student] = {}
        taken: set[int] = set()
        if self.index:
            namesakes = Counter(name_key(person.name) for person in people)
            for finder in (self._by_key, self._by_identifier, self._by_mailbox, self._by_name):
                for person in people:
                    if person in matched or (finder == self._by_name and namesakes[name_key(person.name)] > 1):
                        continue
                    found = {id(student): student for student in finder(person) if id(student) not in taken}
                    if len(found) == 1:
                        taken |= found.keys()
                        matched[person] = found.popitem()[1]
                        self._note_doubts(person, matched[person], is_by_name=finder == self._by_name)
        for person in people:
            if student := matched.get(person) or self._by_lost_zeros(person):
                matched[person] = student
                self._complete(student, person)
            else:
                student = matched[person] = self._add(person)
            self._index(student)
        return matched

    def _having(self, kind: str, value: str | NameKey) -> list[Student]:
        return list(self.index.get((kind, value.casefold() if isinstance(value, str) else value), {}).values())

    def _but_for_zeros(self, person: Person) -> list[Student]:
        """Those with this number but for its leading zeros, which a spreadsheet drops."""
        return self._having("digits", number_key(person.number)) if person.number.isdigit() else []

    def _by_key(self, person: Person) -> list[Student]:
        student = self._numbered(person.key)
        return [student] if student else []

    def _by_identifier(self, person: Person) -> list[Student]:
        for identifier in (person.number, person.login, person.email):
            if found := [s for s in self._having("id", identifier) if not _is_someone_else(person, s)]:
                return found
        return []

    def _by_mailbox(self, person: Person) -> list[Student]:
        """Matches the user name jsmith with the address jsmith@example.edu."""
        found = [s for identifier in (person.number, person.login) for s in self._having("mailbox", identifier)]
        found += self._having("id", person.email.partition("@")[0])
        return [s for s in found if could_be_one_person(person.name, s.name) and not _is_someone_else(person, s)]

    def _by_name(self, person: Person) -> list[Student]:
        namesakes = self._having("name", name_key(person.name))
        if both := [student for student in self._but_for_zeros(person) if any(student is other for other in namesakes)]:
            return both
        return [student for student in namesakes if not _identifiers_differ(person, student)]

    def _by_lost_zeros(self, person: Person) -> Student | None:
        """Where no name settles it, only the person importing knows whether 429 is the student 00429."""
        alike = [student for student in self._but_for_zeros(person) if could_be_one_person(person.name, student.name)]
        answer = self.contents.choices.lost_zeros
        if not alike or answer == "different":
            return None
        if answer is None:
            text = _("Are numbers that differ only in their leading zeros the same students?")
            options = {
                "same": _("Yes, a spreadsheet dropped the zeros"),
                "different": _("No, they are different people"),
            }
            self.contents.ask("lost_zeros", text, options, f"{person.number} / {alike[0].number}")
        if len(alike) > 1:
            message = _("%s could be more than one of the cohort’s students. Give the student number.")
            self.findings.error(message % quoted(person.key), person.place)
        return alike[0]

    def _note_doubts(self, person: Person, student: Student, *, is_by_name: bool) -> None:
        place = f"{person.place}: {quoted(person.name or person.key)}"
        if is_by_name and person.key != person.name:
            self.findings.warn(
                _("With no number, user name or e-mail in common, students were matched by name."), place
            )
        elif not could_be_one_person(person.name, student.name):
            owners = [*self._having("id", person.email), *self._having("id", person.login)]
            if owners and not any(owner is student for owner in owners):
                names = {"key": quoted(person.key), "known": quoted(student.name), "name": quoted(person.name)}
                message = _("%(key)s is %(known)s in the cohort, but %(name)s here, who has another number.")
                self.findings.error(message % names, person.place)
            # Two lists that each count from 1 share their numbers, and nothing else.
            for title in self.contents.counting_keys if person.number.isdigit() else ():
                clash = f"{person.number}: {person.name} / {student.name}"
                ask_about(self.contents, title, Role.STUDENT, [clash])
            message = _("The cohort has another name for this student. Check that the file is for this cohort.")
            self.findings.warn(message, f"{place}, {quoted(student.name)}")

    def _add(self, person: Person) -> Student:
        namesakes = self._having("name", name_key(person.name))
        if (person.key == person.name and namesakes) or self._numbered(person.key):
            message = _("%s could be more than one of the cohort’s students. Give the student number.")
            self.findings.error(message % quoted(person.key), person.place)
        if any(student.pk and MADE_UP_NUMBER.fullmatch(student.number) for student in namesakes):
            message = _("A student is added beside a namesake who has a made-up number. Give that one their own first.")
            self.findings.warn(message, f"{person.place}: {quoted(person.name)}")
        details = {field: getattr(person, field) for field in DETAILS}
        tags = self._tags(person, [])
        return self.ledger.add(Student(cohort=self.ledger.cohort, number=person.key, tags=tags, **details))

    def _complete(self, student: Student, person: Person) -> None:
        """A roster corrects details; any other file only fills in what is missing."""
        given = {field: value for field in DETAILS if (value := getattr(person, field))}
        values = {field: value for field, value in given.items() if self.overwrites or not getattr(student, field)}
        if self._has_better_number(person, student):
            values["number"] = person.key
        self.ledger.update(student, tags=self._tags(person, student.tags), **values)

    def _has_better_number(self, person: Person, student: Student) -> bool:
        """True if the person's key should replace what stands in for the student's number."""
        if self._numbered(person.key):
            return False
        if person.number and person.login.casefold() == student.number.casefold():
            return True
        are_both_made_up = MADE_UP_NUMBER.fullmatch(student.number) and MADE_UP_NUMBER.fullmatch(person.number)
        is_alias = person.key.casefold() in (student.login.casefold(), student.name.casefold())
        is_better = bool(person.number) or student.number == student.name
        return is_better and not (are_both_made_up or is_alias or has_real_number(student))

    def _tags(self, person: Person, stored: list[str]) -> list[str]:
        try:
            return clean_tags([*stored, *person.tags], stored) if person.tags else stored
        except ValidationError as error:
            self.findings.error(error.messages[0], person.place)
            return stored


def _is_someone_else(person: Person, student: Student) -> bool:
    """Two numbers with one address are one student only where the names agree; siblings may share an address."""
    known = {student.number.casefold(), student.login.casefold(), student.email.casefold().partition("@")[0]}
    is_login = student.number.casefold() in (person.login.casefold(), person.email.casefold().partition("@")[0])
    numbers_differ = person.number and has_real_number(student) and person.number.casefold() not in known
    return bool(numbers_differ) and not is_login and name_key(person.name) != name_key(student.name)


def _identifiers_differ(person: Person, student: Student) -> bool:
    pairs = [(person.number, student.number if has_real_number(student) else ""), (person.email, student.email)]
    if ("@" in person.login) == ("@" in student.login):
        pairs.append((person.login, student.login))
    return any(mine and theirs and mine.casefold() != theirs.casefold() for mine, theirs in pairs)
