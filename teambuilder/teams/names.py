"""The ids in a run's problem, and the names that pages show for them.

A run stores no student's name: names are looked up when shown, so they follow corrections and erasure.
"""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Count, Q
from django.utils import translation
from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimizer.messages import SENTENCE, Message, Ref
from teambuilder.accounts.models import Student

ID_PATTERN = re.compile(r"\b(?:student|competition|row|erased):\w+")
NAMES_IN_A_LIST = 6

# A dumped `Message`, or a sentence from release 1.0.0.
StoredMessage = dict[str, Any] | str


def student_key(pk: int) -> str:
    return f"student:{pk}"


def competition_key(pk: int) -> str:
    return f"competition:{pk}"


def pk_of(key: str, prefix: str = "student") -> int | None:
    """The primary key in an id such as "student:7", or None for an id of any other sort."""
    kind, _colon, number = key.partition(":")
    return int(number) if kind == prefix and number.isdecimal() and len(number) < 19 else None


def stored(message: Message | None) -> StoredMessage | None:
    """A message as the JSON in which it is stored."""
    return message.model_dump(mode="json") if message else None


def told_apart(names: dict[str, str], marks: Iterable[object]) -> dict[str, str]:
    """The names, with each one's mark added where the name repeats."""
    counts = Counter(names.values())
    return {
        key: f"{name} ({mark})" if counts[name] > 1 else name
        for (key, name), mark in zip(names.items(), marks, strict=True)
    }


class Names:
    """Turns a run's ids and messages into names and words.

    It looks only in the build's cohorts, since a tag or a team's name could imitate the id of anyone.
    """

    def __init__(self, build_id: UUID, labels: dict[str, str]) -> None:
        self._roster = Student.objects.filter(cohort__builds=build_id)
        self._labels = labels
        self._students: dict[str, Student | None] = {}

    def load(self, keys: Iterable[str]) -> None:
        """Fetches many students at once, for a page that is about to name them."""
        wanted = {key: pk for key in keys if key not in self._students and (pk := pk_of(key))}
        found = self._roster.in_bulk(wanted.values()) if wanted else {}
        self._students |= {key: found.get(pk) for key, pk in wanted.items()}

    def student(self, key: str) -> Student | None:
        if key not in self._students:
            self.load([key])
        return self._students.get(key)

    def __call__(self, key: str) -> str:
        if key in self._labels:
            return self._labels[key]
        if not ID_PATTERN.fullmatch(key):
            return key
        student = self.student(key)
        # A build can draw on cohorts that share no activity, whose namesakes have no marks.
        if student and (student.name, student.namesake_mark) in self._namesakes:
            return f"{student} ({student.number})"
        return str(student or _("Erased student"))

    def of_member(self, pk: int) -> str:
        """The name of a real team's member. One of a cohort outside the build is not named."""
        key = student_key(pk)
        return self(key) if self.student(key) else _("A student of another cohort")

    @cached_property
    def _namesakes(self) -> set[tuple[str, str]]:
        counted = self._roster.exclude(name="").order_by().values("name", "namesake_mark").annotate(count=Count("pk"))
        return {(row["name"], row["namesake_mark"]) for row in counted.filter(count__gt=1)}

    def listed(self, keys: list[str]) -> str:
        """The names as a phrase, cut short with “and 5 others” where there are many."""
        shown = keys if len(keys) <= NAMES_IN_A_LIST else keys[: NAMES_IN_A_LIST - 1]
        self.load(shown)
        names = [self(key) for key in shown]
        if others := len(keys) - len(shown):
            names.append(ngettext("%d other", "%d others", others) % others)
        return str(get_text_list(names, _("and")))

    def word(self, message: Message | StoredMessage | None) -> str:
        """A message in the reader's language, with names in place of ids. No message gives no text."""
        if not message:
            return ""
        if not isinstance(message, Message):
            message = Message.load(message)
        if message.code == SENTENCE.code:
            return self._in_old_sentence(message.text())
        self.load(ref.id for ref in message.refs() if ref.kind == "student")
        return message.text(self._name, translation)

    def _name(self, ref: Ref) -> str:
        # Teachers name teams and fields, so such an id is never looked up as a student's.
        return self(ref.id) if ref.kind in ("student", "competition") else self._labels.get(ref.id, ref.id)

    def _in_old_sentence(self, text: str) -> str:
        """Names the ids in a finished sentence, as release 1.0.0 stored them. They can be found only by their look."""
        self.load(ID_PATTERN.findall(text))
        return ID_PATTERN.sub(lambda match: self(match[0]), text)

    def matching(self, keys: list[str], query: str) -> list[str]:
        """Those of `keys` whose name or number holds the query."""
        rows = self._roster.filter(Q(name__icontains=query) | Q(number__icontains=query))
        found = {student_key(pk) for pk in rows.values_list("pk", flat=True)}
        return [key for key in keys if key in found or query.casefold() in self._labels.get(key, "").casefold()]
