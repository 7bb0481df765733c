"""Telling apart students who have one name, in a way that classmates may see.

A student number or an address would tell classmates something private. So each namesake gets a mark: the nickname
that a teacher gave them, or else a count from 1. It is stored, so that `str(student)` has it on every page.
"""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple


class Named(NamedTuple):
    """What a student's mark depends on, and the mark that they have now."""

    pk: int
    cohort: int
    name: str
    email: str
    nickname: str
    mark: str


def changed_marks(students: Iterable[Named]) -> dict[int, str]:
    """The new mark of each student whose mark must change. `students` are all who could meet, oldest row first."""
    by_name = defaultdict(list)
    for student in students:
        by_name[_as_read(student.name) or student.pk].append(student)
    return {student.pk: mark for group in by_name.values() for student, mark in _marks(group) if mark != student.mark}


def _marks(group: list[Named]) -> Iterator[tuple[Named, str]]:
    """Each student of one name, with their mark. A count stays with its student for as long as they have a namesake."""
    if _is_one_person(group):
        yield from ((student, "") for student in group)
        return
    nicknames = Counter(_as_read(student.nickname) for student in group)
    marks: dict[int, str] = {}
    taken = set()
    for student in group:
        nickname = _as_read(student.nickname)
        if nickname and nicknames[nickname] == 1 and not nickname.isdecimal():
            marks[student.pk] = student.nickname
        elif student.mark.isdecimal() and student.mark not in taken:
            marks[student.pk] = student.mark
            taken.add(student.mark)
    free = (str(number) for number in count(1) if str(number) not in taken)
    yield from ((student, marks.get(student.pk) or next(free)) for student in group)


def _is_one_person(group: list[Named]) -> bool:
    """True for a single row, and for rows of different rosters that share one address."""
    if len(group) == 1:
        return True
    addresses = {student.email.lower() for student in group}
    return len({student.cohort for student in group}) == len(group) and len(addresses) == 1 and "" not in addresses


def _as_read(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())
