"""A sheet and its columns, with what the detectors need to know about their cells."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from teambuilder.importing.layouts.choices import KEY_ROLES, Layout, Role
from teambuilder.importing.layouts.contents import Contents, Person
from teambuilder.importing.layouts.vocabulary import ALSO_COURSES, key, ranks_of
from teambuilder.importing.layouts.words import NO_MARK, parse_mark
from teambuilder.importing.reading import Table, parse_figure

EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")
# 2023/24 and 12/05 are not fractions.
YEARS_OR_DAY = re.compile(r"(19|20)\d\d/\d+|\d+/0\d")
SAMPLE_SIZE = 300
# Shares of a column's cells that leave room for a few slips, and for very few.
MOST, NEARLY_ALL = 0.8, 0.9
# Credits, terms and groups stay below HIGH_MARK, and no mark reaches LARGEST_MARK unless the file says so.
HIGH_MARK, LARGEST_MARK = 30, 1_000
# One figure for each row of a table, or None where the row has none.
Values = list[float | None]


@dataclass(eq=False, repr=False)
class Column:
    """One column: its cells, what its heading states, and the role that it is given."""

    table: Table
    contents: Contents
    index: int
    title: str  # Unique in its table.
    name: str  # The heading without what it states about scale, weight or credits.
    group: str  # The heading above, which spans several columns.
    role: Role | None = None
    is_chosen: bool = False
    note: str = ""
    detector: str = ""
    confidence: int = 0
    is_disputed: bool = False
    course: str = ""  # The course that it makes up together with other columns.
    out_of: float | None = None
    likely_out_of: float | None = None
    weight: float | None = None
    credits: float | None = None
    is_percent: bool = False
    needs_scale: bool = False
    pooled: list[float] = field(default_factory=list)  # All courses' marks, which say more about a scale than its own.
    maximums: "Column | None" = None
    overridden_by: "Column | None" = None
    names: "Column | None" = None  # The names that go with these members' numbers.
    shares: Values = field(default_factory=list)  # Each row's share of full marks, once the marks are read.
    scales: Values = field(default_factory=list)  # What each row's mark was out of.

    def __post_init__(self) -> None:
        self.heading = unicodedata.normalize("NFKC", self.table.header[self.index][:400])
        self.read_cells()

    def read_cells(self) -> None:
        """Samples the cells from top to bottom. `figures` has the first rows, to compare columns row by row."""
        self.cells = self.table.column(self.index)
        filled = list(filter(None, self.cells))
        self.distinct, self.sample = set(filled), filled[:: max(1, len(filled) // SAMPLE_SIZE)]
        parsed = {cell: parse_mark(cell, self.contents.words) for cell in set(self.sample)}
        self.not_marks = [cell for cell in self.sample if parsed[cell] is None]
        self.marks = [mark for cell in self.sample if (mark := parsed[cell]) and mark != NO_MARK]
        self.numbers = [mark.number for mark in self.marks if mark.number is not None]
        self.highest = max(self.numbers, default=0)
        self.figures = [parse_figure(cell) for cell in self.cells[:SAMPLE_SIZE]]
        self.has_grades = any(mark.number or mark.share for mark in self.marks)
        self.is_unique = len(self.distinct) == len(self.cells)
        vars(self).pop("holds_marks", None)

    @property
    def key(self) -> str:
        return key(self.name)

    @cached_property
    def holds_marks(self) -> bool:
        """True if it has so many marks that its other cells are a question, and not a reason to drop it."""
        # One word, many times over among high marks, stands for an absence.
        is_absence = len(set(self.not_marks)) == 1 and self.highest > HIGH_MARK
        marks_needed = len(self.not_marks) / (5 if is_absence else 2 if self.numbers else 1)
        is_large = min(self.numbers, default=0) > LARGEST_MARK and not self.out_of
        is_flag = set(self.sample) == {"M", "F"} or (set(self.sample) == {"0", "1"} and not self.out_of)
        is_date = self.matching(YEARS_OR_DAY) > 0.5
        return len(self.marks) >= max(1, marks_needed) and not (is_large or is_flag or is_date)

    @property
    def has_high_marks(self) -> bool:
        return self.holds_marks and HIGH_MARK < self.highest <= 100

    @property
    def counts_rows(self) -> bool:
        """True for 1, 2, 3…, which may start again for each class."""
        numbers = [int(figure) for figure in self.figures if figure is not None and figure.is_integer()]
        steps = zip([0, *numbers], numbers, strict=False)
        return len(numbers) > 1 and all(number in (0, 1, before + 1) for before, number in steps) and max(numbers) > 1

    @cached_property
    def is_misleading(self) -> bool:
        """True for marks under a heading that usually means something else, such as CP or Paper."""
        has_marks = self.key in ALSO_COURSES and self.matching(r"\d{1,2}([.,]\d+)?|100") >= 0.7
        return has_marks and (len(self.key) > 3 or self.has_high_marks)

    def matching(self, pattern: str | re.Pattern[str]) -> float:
        """The share of its filled cells that match the pattern."""
        return sum(bool(re.fullmatch(pattern, cell)) for cell in self.sample) / max(len(self.sample), 1)

    def rank(self, role: Role) -> int | None:
        """Where its heading stands among those known for the role, with 0 the surest."""
        return None if self.is_misleading else ranks_of(self.name).get(role)

    def headed_as(self, *roles: Role) -> bool:
        return not self.is_misleading and not ranks_of(self.name).keys().isdisjoint(roles)

    def assign(self, role: Role, note: str = "") -> None:
        """Gives it the role, unless a person chose one."""
        if not self.is_chosen:
            self.role, self.note = role, note

    def place(self, row: int) -> str:
        return self.contents.place(self.table, row, self.title)

    def error(self, message: str, row: int) -> None:
        self.contents.findings.error(message, self.place(row))


@dataclass(eq=False, repr=False)
class Sheet:
    """A table, and how it is read. It is used unless it `lacks` something."""

    table: Table
    contents: Contents
    columns: list[Column]
    system: str = ""
    layout: Layout | None = None
    lacks: str = ""
    row_labels: set[str] = field(default_factory=set)  # Of the rows that describe the columns, such as "Points".
    people: list[Person | None] = field(default_factory=list)  # Each row's student.
    members: dict[str, Person] = field(default_factory=dict)  # Those named in lists of members, by their keys.

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns)

    def all(self, *roles: Role | None) -> list[Column]:
        return [column for column in self if column.role in roles]

    def first(self, *roles: Role) -> Column | None:
        return next((column for role in roles for column in self if column.role == role), None)

    def headed(self, *keys: str) -> Column | None:
        return next((column for wanted in keys for column in self if key(column.heading) == wanted), None)

    def headed_as(self, *roles: Role) -> list[Column]:
        return [column for column in self if column.headed_as(*roles)]

    @cached_property
    def students(self) -> list[tuple[str, ...]]:
        """The cells that name each row's student, once their columns are known."""
        return self.joined(self.all(*KEY_ROLES))

    @cached_property
    def students_repeat(self) -> bool:
        return len(set(self.students)) < MOST * len(self.students)

    @cached_property
    def has_whole_weights(self) -> bool:
        """True if the stated weights add up to 100%, as those of one course's work do."""
        weights = [column.weight for column in self if column.weight and not column.headed_as(Role.GRADE)]
        return len(weights) > 1 and any(abs(sum(weights) / whole - 1) < 0.015 for whole in (1, 100))

    def pairs(self, *columns: Column) -> int:
        """How many different rows the students and these columns make."""
        return len(set(zip(self.students, *(column.cells for column in columns), strict=True)))

    def varies(self, column: Column) -> bool:
        """True if any student has two different values in the column."""
        first: dict[tuple[str, ...], str] = {}
        return any(first.setdefault(who, cell) != cell for who, cell in zip(self.students, column.cells, strict=True))

    def cells(self, role: Role) -> list[str]:
        """The cells of the role's column, or blanks if there is none."""
        return column.cells if (column := self.first(role)) else [""] * len(self.table.rows)

    def rows(self, *roles: Role) -> Iterator[tuple[str, ...]]:
        return zip(*map(self.cells, roles), strict=True)

    def joined(self, columns: list[Column]) -> list[tuple[str, ...]]:
        """Each row's cells in these columns."""
        return list(zip(*(column.cells for column in columns), strict=True)) or [()] * len(self.table.rows)

    def place(self, row: int) -> str:
        return self.contents.place(self.table, row)
