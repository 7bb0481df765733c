"""A table's columns: what their headings state, and what their cells are like."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from teambuilder.importing.layouts.choices import KEY_ROLES, Role
from teambuilder.importing.layouts.contents import Contents
from teambuilder.importing.layouts.vocabulary import ALSO_COURSES, MEMBER_HEADING, PERCENTAGES, RANKS, key, ranks_of
from teambuilder.importing.layouts.words import NO_MARK, Mark, parse_mark
from teambuilder.importing.reading import Table, parse_number

NUMBER = r"(\d+(?:[.,]\d+)*)"
STATED_OUT_OF = re.compile(
    rf"[(\[]?\s*(?:\b(?:out[ _]of|max(?:imum)?\.?(?: marks?| points| score)?|sur|von|sobre|m\.?m\.?)[\s:=_]*|满分:?"
    rf"|(?<!\d)/\s*){NUMBER}\s*(?:分|pts|points|marks)?\s*[)\]]?$|[(\[]\s*(?:0\s*(?:-|–|to)\s*{NUMBER}|{NUMBER}\s*"
    r"(?:pts?\.?|points?|marks?|分制?|punkte))\s*[)\]]$"
    rf"|(?:\s[-–]|[:,])\s*{NUMBER} ?(?:pts\.?|points|marks)$|[\s_]{NUMBER}pts$",
    re.IGNORECASE,
)
STATED_CREDITS = re.compile(
    rf"[(\[]\s*(?:{NUMBER}\s*(?:credits?|cr\.?|ects|cp|lp|units?|学分)|(?:credits?|ects|学分|coeff?\.?)[\s:=]*{NUMBER})\s*[)\]]",
    re.IGNORECASE,
)
STATED_WEIGHT = re.compile(
    rf"(?i)[(\[,]?\s*(?:weight(?:ing)?|权重|占比?)?[\s:=]*{NUMBER}\s*%\s*[)\]]?$|^{NUMBER}\s*%[\s:-]*(?=\w)"
    rf"|[(\[](?:weight|权重)[\s:=]*{NUMBER}[)\]]$"
)
STATED_FRACTION = re.compile(r"[(\[](0[.,]\d+)[)\]]$")
STATED_PERCENT = re.compile(r"[(\[]\s*(%|percent(age)?|百分制)\s*[)\]]$|\s*%$", re.IGNORECASE)
BARE_NUMBER = re.compile(rf"[(\[]\s*{NUMBER}\s*[)\]]$")
EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")
# 2023/24 and 12/05 are not fractions.
YEARS_OR_DAY = re.compile(r"(19|20)\d\d/\d+|\d+/0\d")
SAMPLE_SIZE = 300
# Shares of a column's cells that leave room for a few slips, and for very few.
MOST, NEARLY_ALL = 0.8, 0.9
# Credits, terms and groups stay below HIGH_MARK, and no mark reaches LARGEST_MARK unless the file says so.
HIGH_MARK, LARGEST_MARK = 30, 1_000


@dataclass(eq=False)
class Column:
    """`title` is unique in its table. `name` is the heading without what it says about scale, weight or credits."""

    table: Table = field(repr=False)
    contents: Contents = field(repr=False)
    index: int
    title: str
    name: str
    group: str
    role: Role | None = None
    is_chosen: bool = False
    note: str = ""
    detector: str = ""
    confidence: int = 0
    is_disputed: bool = False
    course: str = ""
    out_of: float | None = None
    likely_out_of: float | None = None
    weight: float | None = None
    credits: float | None = None
    is_percent: bool = False
    needs_scale: bool = False
    # The marks of every course in a wide file, which say more about a small scale than one column can.
    pooled: list[float] = field(default_factory=list, repr=False)
    maximums: "Column | None" = None
    overridden_by: "Column | None" = None
    names: "Column | None" = None
    # Once its marks are read: each row's share of full marks, and what it was out of.
    shares: list[float | None] = field(default_factory=list, repr=False)
    scales: list[float | None] = field(default_factory=list, repr=False)

    @property
    def heading(self) -> str:
        return self.table.header[self.index]

    @property
    def plain_heading(self) -> str:
        """With full-width brackets and colons as ASCII."""
        return unicodedata.normalize("NFKC", self.heading[:400])

    @property
    def key(self) -> str:
        return key(self.name)

    @cached_property
    def cells(self) -> list[str]:
        return self.table.column(self.index)

    @cached_property
    def sample(self) -> list[str]:
        """Filled cells from all the way down."""
        filled = list(filter(None, self.cells))
        return filled[:: max(1, len(filled) // SAMPLE_SIZE)]

    @cached_property
    def distinct(self) -> set[str]:
        return set(self.cells) - {""}

    @cached_property
    def marks(self) -> list[Mark]:
        return [mark for cell in self.sample if (mark := parse_mark(cell, self.contents.words)) and mark != NO_MARK]

    @cached_property
    def numbers(self) -> list[float]:
        return [mark.number for mark in self.marks if mark.number is not None]

    @cached_property
    def figures(self) -> list[float | None]:
        """Of the first rows, so that columns can be compared row by row."""
        return [parse_number(cell.rstrip("%")) for cell in self.cells[:SAMPLE_SIZE]]

    @cached_property
    def holds_marks(self) -> bool:
        """Enough to make the cells that are not marks a question, and not a reason to drop the column."""
        words = [cell for cell in self.sample if parse_mark(cell, self.contents.words) is None]
        # One word, many times over among high marks, stands for an absence.
        is_absence = len(set(words)) == 1 and max(self.numbers, default=0) > HIGH_MARK
        marks_needed = len(words) / (5 if is_absence else 2 if self.numbers else 1)
        is_large = min(self.numbers, default=0) > LARGEST_MARK and not self.out_of
        is_flag = set(self.sample) == {"M", "F"} or (set(self.sample) == {"0", "1"} and not self.out_of)
        is_other = is_large or is_flag or self.share(YEARS_OR_DAY) > 0.5
        return len(self.marks) >= max(1, marks_needed) and not is_other

    @property
    def has_grades(self) -> bool:
        return any(mark.number or mark.share for mark in self.marks)

    @property
    def has_high_marks(self) -> bool:
        return self.holds_marks and HIGH_MARK < max(self.numbers, default=0) <= 100

    @property
    def has_stated_scale(self) -> bool:
        return bool(self.out_of or self.likely_out_of or self.is_percent or self.key in PERCENTAGES)

    @property
    def is_unique(self) -> bool:
        return len(self.distinct) == len(self.cells)

    @property
    def counts_rows(self) -> bool:
        """1, 2, 3…, perhaps starting again for each class."""
        numbers = [int(figure) for figure in self.figures if figure is not None and figure.is_integer()]
        steps = zip([0, *numbers], numbers, strict=False)
        return len(numbers) > 1 and all(number in (0, 1, before + 1) for before, number in steps) and max(numbers) > 1

    def forget_cells(self) -> None:
        """Call once the table's rows have changed."""
        for name in ("cells", "sample", "distinct", "marks", "numbers", "figures", "holds_marks"):
            vars(self).pop(name, None)

    def share(self, pattern: str | re.Pattern[str]) -> float:
        return sum(bool(re.fullmatch(pattern, cell)) for cell in self.sample) / max(len(self.sample), 1)

    @cached_property
    def is_misleading(self) -> bool:
        """Marks under a heading that usually means something else, such as CP or Paper."""
        if self.key not in ALSO_COURSES or self.share(r"\d{1,2}([.,]\d+)?|100") < 0.7:
            return False
        return len(self.key) > 3 or self.has_high_marks

    def rank(self, role: Role) -> int | None:
        return None if self.is_misleading else ranks_of(self.name).get(role)

    def names_any(self, *roles: Role) -> bool:
        return not self.is_misleading and not ranks_of(self.name).keys().isdisjoint(roles)

    def assign(self, role: Role, note: str = "") -> None:
        """What a person chose stands."""
        if not self.is_chosen:
            self.role, self.note = role, note


class Columns(list[Column]):
    def all(self, *roles: Role | None) -> list[Column]:
        return [column for column in self if column.role in roles]

    def first(self, *roles: Role) -> Column | None:
        return next((column for role in roles for column in self if column.role == role), None)

    def headed(self, *keys: str) -> Column | None:
        return next((column for wanted in keys for column in self if key(column.heading) == wanted), None)

    def named(self, *roles: Role) -> list[Column]:
        return [column for column in self if column.names_any(*roles)]

    @cached_property
    def students(self) -> list[tuple[str, ...]]:
        """Each row's, once their columns are known."""
        return list(zip(*(column.cells for column in self.all(*KEY_ROLES)), strict=True))

    @cached_property
    def students_repeat(self) -> bool:
        return len(set(self.students)) < MOST * len(self.students)

    @cached_property
    def has_whole_weights(self) -> bool:
        """Whether stated weights add up to 100%, as those of one course's work do."""
        weights = [column.weight for column in self if column.weight and not column.names_any(Role.GRADE)]
        return len(weights) > 1 and any(abs(sum(weights) / whole - 1) < 0.015 for whole in (1, 100))

    def pairs(self, *columns: Column) -> int:
        """How many different rows the students and these columns make."""
        return len(set(zip(self.students, *(column.cells for column in columns), strict=True)))

    def varies(self, column: Column) -> bool:
        """Whether any student has two different values in the column."""
        first: dict[tuple[str, ...], str] = {}
        return any(first.setdefault(who, cell) != cell for who, cell in zip(self.students, column.cells, strict=True))

    def cells(self, role: Role) -> list[str]:
        column = self.first(role)
        return column.cells if column else [""] * len(self[0].table.rows)

    def rows(self, *roles: Role) -> Iterator[tuple[str, ...]]:
        """Each row's cell for each role, blank where no column has it."""
        return zip(*map(self.cells, roles), strict=True)


def title_key(title: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", title).casefold().split())


def describe_columns(table: Table, contents: Contents) -> Columns:
    columns, seen = Columns(), Counter[str]()
    repeats = Counter(table.header)
    chosen = {title_key(title): role for title, role in contents.choices.columns.items()}
    for index, (group, heading) in enumerate(zip(table.groups, table.header, strict=True)):
        if not heading and not any(row[index] for row in table.rows):
            continue
        title = (f"{group} {heading}".strip() if repeats[heading] > 1 else heading)[:400] or f"#{index + 1}"
        seen[title] += 1
        title += f" #{seen[title]}" if seen[title] > 1 else ""
        role = chosen.get(title_key(title))
        columns.append(Column(table, contents, index, title, heading, group, role, is_chosen=bool(role)))
        _read_heading(columns[-1])
    return columns


def _read_heading(column: Column) -> None:
    name = column.plain_heading.replace("【", "[").replace("】", "]")

    def take(pattern: re.Pattern[str]) -> float | None:
        nonlocal name
        if not (found := pattern.search(name)):
            return None
        name = (name[: found.start()] + name[found.end() :]).strip()
        return parse_number(next(filter(None, found.groups())), large=True)

    column.credits, fraction = take(STATED_CREDITS), take(STATED_FRACTION)
    if found := re.fullmatch(r"(.+)/\w*[修选]\w*/(\d(?:\.\d+)?)", name):
        name, column.credits = found[1], float(found[2])
    elif found := re.search(r"(?<!\d)/\s*(\d\.\d)$|[\[(](\d\.\d)[\])]$", name):
        # A small decimal is the top of a grade-point scale if the marks fit under it, and otherwise the credits.
        figure, name = float(found[1] or found[2]), name[: found.start()].strip()
        fits = column.numbers and max(column.numbers) <= figure * 1.1
        column.out_of, column.credits = (figure, None) if fits else (None, figure)
    column.out_of = take(STATED_OUT_OF) or column.out_of
    column.likely_out_of = column.weight = take(STATED_WEIGHT)
    if column.weight:
        column.out_of = take(STATED_OUT_OF) or column.out_of
    column.weight = column.weight or fraction
    if (above := parse_number(column.group.rstrip("%"))) and Role.GRADE not in ranks_of(name):
        # The row above the headings may give weights, or be labelled as the maximums.
        if column.group.endswith("%"):
            column.weight, column.group = above, ""
        elif any(Role.OUT_OF in ranks_of(label) for label in column.table.groups):
            column.out_of, column.group = above, ""
    if STATED_PERCENT.search(name):
        column.is_percent, name = True, STATED_PERCENT.sub("", name).strip() or "percent"
    if (bare := BARE_NUMBER.search(name)) and _could_be_maximum(bare[1], column):
        column.likely_out_of, name = parse_number(bare[1]), name[: bare.start()].strip()
    column.name = name or column.name


def _could_be_maximum(text: str, column: Column) -> bool:
    """A bracket may also hold credits or a course's number, so an odd figure needs marks that fit under it."""
    figure = parse_number(text) or 0
    # The last row may be the column's sum.
    highest = max(column.numbers[:-1] or column.numbers, default=0)
    is_plausible = 5 < figure <= 100 or highest > 100 or column.plain_heading.endswith("]")
    fits = is_plausible and bool(column.numbers) and highest <= figure * 1.1
    return 0 < figure <= LARGEST_MARK and not text.startswith("0") and (figure % 5 == 0 or fits)


def heading_score(row: list[str]) -> int:
    """For finding the row of headings: it names the student, and the more else that it names the better."""
    cells = {key(re.split(r"[(\[（]", cell)[0]) for cell in row if 0 < len(cell) < 80 and cell[-1] not in ":："}
    naming = (cell in RANKS[role] for cell in cells for role in (*KEY_ROLES, Role.MEMBERS, Role.COMPETITION))
    if not any(naming) and not any(map(MEMBER_HEADING.fullmatch, cells)):
        return 0
    known = sum(any(cell in ranks for ranks in RANKS.values()) for cell in cells)
    return 3 * known + sum(bool(cell) and not re.fullmatch(r"[\d\W]+", cell) for cell in set(row))
