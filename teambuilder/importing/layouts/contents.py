"""What a file was found to say, and what was noticed on the way."""

import unicodedata
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import Choices, Kind, Role
from teambuilder.importing.reading import Table

if TYPE_CHECKING:
    from teambuilder.importing.fields.reading import FieldEntry
    from teambuilder.importing.layouts.columns import Sheet

MAX_ERRORS = 30
MAX_EXAMPLES = 5


@dataclass(eq=False)
class Person:
    """A student as the file gives them. `place` is the first row that names them."""

    place: str
    number: str = ""
    login: str = ""
    email: str = ""
    name: str = ""
    first_name: str = ""
    last_name: str = ""
    major: str = ""
    year: str = ""
    tags: list[str] = field(default_factory=list)

    @property
    def key(self) -> str:
        return self.number or self.login or self.email or self.name


@dataclass(eq=False)
class CourseEntry:
    """A course of the file. `label` names it in the preview, and stays the same when its kind is corrected."""

    label: str
    code: str
    name: str
    kind: str
    is_kind_chosen: bool
    credits: float | None = None


class Attempt(NamedTuple):
    """One result in a course, from 0 to 1. Of a student's several, the latest has the highest `order`."""

    person: Person
    course: CourseEntry
    value: float
    evaluation: float | None = None
    order: tuple[float, ...] = ()


@dataclass(eq=False)
class TeamEntry:
    name: str
    coach: str = ""
    award: str = ""
    award_level: str = ""
    award_grade: str = ""
    members: dict[Person, bool] = field(default_factory=dict)  # True for a captain.


@dataclass(eq=False)
class CompetitionEntry:
    name: str
    details: dict[str, Any]
    teams: dict[str, TeamEntry] = field(default_factory=dict)
    has_only_a_year: bool = False


class Findings:
    """What was noticed: errors, which stop an import, and the places of each warning and each thing left out."""

    def __init__(self) -> None:
        self.errors: list[str] = []
        self.error_count = 0
        self.warnings: dict[str, list[str]] = {}
        self.skips: dict[str, list[str]] = {}

    def error(self, message: str, place: str = "") -> None:
        self.error_count += 1
        if len(self.errors) < MAX_ERRORS:
            self.errors.append(f"{capfirst(place)}: {message}" if place else message)

    def warn(self, message: str, place: str = "") -> None:
        self.warnings.setdefault(message, []).append(place)

    def skip(self, reason: str, place: str = "") -> None:
        self.skips.setdefault(reason, []).append(place)


class Question(NamedTuple):
    """A doubt, settled by setting the field `choice` of Choices, or its entry `key`, to one of the `options`."""

    choice: str
    key: str
    text: str
    options: dict[str, str]
    examples: list[str]


@dataclass
class Scale:
    """What the plain numbers of one column or course are out of. None is a question for the person importing."""

    label: str
    out_of: float | None
    lowest: float
    highest: float
    reason: str
    may_be_reversed: bool = False


@dataclass
class Contents:
    """Everything that a file says, filled in sheet by sheet. `people` has a list for each sheet."""

    kind: str
    file_name: str
    choices: Choices
    words: dict[str, float | None]
    findings: Findings = field(default_factory=Findings)
    sheets: list["Sheet"] = field(default_factory=list)
    scales: dict[str, Scale] = field(default_factory=dict)
    words_used: dict[str, float] = field(default_factory=dict)
    people: list[list[Person]] = field(default_factory=list)
    courses: dict[tuple[str, str], CourseEntry] = field(default_factory=dict)
    attempts: list[Attempt] = field(default_factory=list)
    estimates: list[tuple[Person, str, float]] = field(default_factory=list)
    competitions: dict[tuple[str, Any], CompetitionEntry] = field(default_factory=dict)
    catalogue: dict[str, dict[Role, str]] = field(default_factory=dict)
    fields: dict[str, "FieldEntry"] = field(default_factory=dict)
    team_column: str = ""
    teams: dict[str, TeamEntry] = field(default_factory=dict)
    has_several_sheets: bool = False
    questions: dict[tuple[str, str], Question] = field(default_factory=dict)
    unknown_words: dict[str, list[str]] = field(default_factory=dict)  # The places of words that the scales lack.
    counting_keys: set[str] = field(default_factory=set)  # Columns of student numbers that run 1, 2, 3…
    wording: list[str] = field(default_factory=lambda: [_("sheet “%s”, "), _("row %d"), _("column “%s”")])

    @property
    def is_grades(self) -> bool:
        return self.kind in (Kind.GRADES, Kind.LABORATORY)

    @property
    def has_questions(self) -> bool:
        return bool(self.questions or self.unknown_words) or any(s.out_of is None for s in self.scales.values())

    def ask(self, choice: str, text: str, options: dict[str, str], *examples: str, key: str = "") -> None:
        """Adds a question, or more examples to one that was already asked."""
        shown = self.questions.setdefault((choice, key), Question(choice, key, text, options, [])).examples
        shown += [example[:120] for example in examples if example not in shown][: MAX_EXAMPLES - len(shown)]

    def place(self, table: Table, row: int, title: str = "") -> str:
        """A row or cell, named as the person sees it in their spreadsheet."""
        sheet, line, column = self.wording
        start = sheet % table.sheet if self.has_several_sheets and table.sheet else ""
        return start + line % table.row_numbers[row] + (f", {column % title}" if title else "")


def quoted(value: str) -> str:
    return f"“{value[:60]}…”" if len(value) > 60 else f"“{value}”"


def title_key(title: str) -> str:
    """A heading or course without its case and extra spaces."""
    return " ".join(unicodedata.normalize("NFKC", title).casefold().split())


def squeezed(name: str) -> str:
    """A name without its case, spaces or full stop, so that "Team 1" and "team1." are the same."""
    return title_key(name).replace(" ", "").rstrip(".")
