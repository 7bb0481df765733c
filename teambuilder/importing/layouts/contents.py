"""What a file was found to say, and what was noticed on the way."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from django.utils.translation import gettext as _

from teambuilder.collection.models import FieldType
from teambuilder.importing.layouts.choices import Choices, Role
from teambuilder.importing.reading import Table

if TYPE_CHECKING:
    from teambuilder.importing.layouts.files import Sheet

MAX_ERRORS = 30
MAX_EXAMPLES = 5


@dataclass(eq=False)
class Person:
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
    """`label` names the course in the preview, and stays the same when its kind is corrected."""

    label: str
    code: str
    name: str
    kind: str
    credits: float | None = None
    is_kind_chosen: bool = False


class Attempt(NamedTuple):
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
    members: dict[Person, bool] = field(default_factory=dict)


@dataclass(eq=False)
class CompetitionEntry:
    name: str
    details: dict[str, Any]
    teams: dict[str, TeamEntry] = field(default_factory=dict)
    has_only_a_year: bool = False


@dataclass(eq=False)
class FieldEntry:
    """A column that is kept as a field. `cells` has each person's text, and its place in the file."""

    name: str
    type: FieldType
    unit: str = ""
    is_chosen: bool = False
    is_sensitive: bool = False
    titles: set[str] = field(default_factory=set)
    cells: dict[Person, tuple[str, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Keeping:
    """Which columns become fields unasked: none unless it `guesses`, and always a roster's that are `known` by name."""

    guesses: bool = True
    known: frozenset[str] = frozenset()


class Findings:
    """Errors stop an import. Notes are counted by their text, with the first few places as examples."""

    def __init__(self) -> None:
        self.errors: list[str] = []
        self.error_count = 0
        self.warnings: dict[str, list[str]] = {}
        self.skips: dict[str, list[str]] = {}

    def error(self, message: str, place: str = "") -> None:
        self.error_count += 1
        if len(self.errors) < MAX_ERRORS:
            self.errors.append(f"{place[0].upper()}{place[1:]}: {message}" if place else message)

    def warn(self, message: str, place: str = "") -> None:
        self.warnings.setdefault(message, []).append(place)

    def skip(self, reason: str, place: str = "") -> None:
        self.skips.setdefault(reason, []).append(place)


class Question(NamedTuple):
    """It is answered by setting the field `choice` of Choices, or its entry `key`, to one of the `options`."""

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
    """Filled in sheet by sheet. `people` has a list for each sheet."""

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
    fields: dict[str, FieldEntry] = field(default_factory=dict)
    team_column: str = ""
    teams: dict[str, TeamEntry] = field(default_factory=dict)
    keeping: Keeping = field(default_factory=Keeping)
    has_several_sheets: bool = False
    questions: dict[tuple[str, str], Question] = field(default_factory=dict)
    # The places of each word among the marks that the grade scales lack.
    unknown_words: dict[str, list[str]] = field(default_factory=dict)
    # The titles of columns that were taken for student numbers, though they run 1, 2, 3…
    counting_keys: set[str] = field(default_factory=set)

    @property
    def has_questions(self) -> bool:
        return bool(self.questions or self.unknown_words) or any(s.out_of is None for s in self.scales.values())

    def ask(self, choice: str, text: str, options: dict[str, str], *examples: str, key: str = "") -> None:
        """Asking again only adds examples."""
        shown = self.questions.setdefault((choice, key), Question(choice, key, text, options, [])).examples
        shown += [example[:120] for example in examples if example not in shown][: MAX_EXAMPLES - len(shown)]

    def places(self, table: Table) -> "Places":
        return Places(table, self.has_several_sheets)


class Places:
    """Names rows and cells as the person sees them in their spreadsheet."""

    def __init__(self, table: Table, with_sheet: bool) -> None:
        self._table = table
        self._sheet = _("sheet “%s”, ") % table.sheet if with_sheet and table.sheet else ""
        self._row, self._column = _("row %d"), _("column “%s”")

    def row(self, index: int) -> str:
        return self._sheet + self._row % self._table.row_numbers[index]

    def cell(self, index: int, title: str) -> str:
        return f"{self.row(index)}, {self._column % title}"


def quoted(value: str) -> str:
    return f"“{value[:60]}…”" if len(value) > 60 else f"“{value}”"


def squeezed(name: str) -> str:
    """The same for "Team 1" and "team1"."""
    return "".join(name.split()).casefold()
