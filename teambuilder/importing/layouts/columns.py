"""A table's columns: what their headings say, and which of them identify the student."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from teambuilder.importing.layouts.choices import KEY_ROLES, Choices, Role
from teambuilder.importing.layouts.other_figures import is_never_marks
from teambuilder.importing.layouts.vocabulary import ALSO_COURSES, RANKS, VAGUE_IDS, key, total_like
from teambuilder.importing.reading import Table, parse_number

NUMBER = r"(\d+(?:[.,]\d+)*)"
STATED_OUT_OF = re.compile(
    rf"[(\[]?\s*(?:\b(?:out[ _]of|max(?:imum)?\.?(?: marks?| points| score)?|sur|von|sobre)[\s:=_]*|满分:?|(?<!\d)/\s*)"
    rf"{NUMBER}\s*(?:分|pts|points|marks)?\s*[)\]]?$|[(\[]\s*(?:0\s*(?:-|–|to)\s*{NUMBER}|{NUMBER}\s*"
    r"(?:pts?\.?|points?|marks?|分制?|punkte))\s*[)\]]$",
    re.IGNORECASE,
)
STATED_CREDITS = re.compile(
    rf"[(\[]\s*(?:{NUMBER}\s*(?:credits?|cr\.?|ects|cp|lp|units?|学分)|(?:credits?|ects|学分|coeff?\.?)[\s:=]*{NUMBER})\s*[)\]]",
    re.IGNORECASE,
)
STATED_WEIGHT = re.compile(rf"[(\[]?\s*{NUMBER}\s*%\s*[)\]]?$")
STATED_PERCENT = re.compile(r"[(\[]\s*(%|percent(age)?|百分制)\s*[)\]]$|\s*%$", re.IGNORECASE)
BARE_NUMBER = re.compile(rf"[(\[]\s*{NUMBER}\s*[)\]]$")
EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")
# Moodle numbers a student afresh on each assignment's worksheet.
PARTICIPANT = re.compile(r"(Participant|Teilnehmer)\D*\d+")
SAMPLE_SIZE = 300
SEVERAL_ALLOWED = {Role.TERM, Role.KIND, Role.REMARK, Role.RESIT, Role.MEMBERS, Role.TAGS}


@dataclass(eq=False)
class Column:
    """`title` is unique in its table. `name` is the heading without what it says about scale, weight or credits."""

    table: Table = field(repr=False)
    index: int
    title: str
    name: str
    group: str
    role: Role | None = None
    is_chosen: bool = False
    note: str = ""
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

    def forget_cells(self) -> None:
        """Call once the table's rows have changed."""
        for name in ("cells", "sample"):
            vars(self).pop(name, None)

    def share(self, pattern: str | re.Pattern[str]) -> float:
        return sum(bool(re.fullmatch(pattern, cell)) for cell in self.sample) / max(len(self.sample), 1)

    @cached_property
    def is_misleading(self) -> bool:
        """Marks under a heading that usually means something else, such as CP or Paper."""
        if self.key not in ALSO_COURSES or self.share(r"\d{1,2}([.,]\d+)?|100") < 0.7:
            return False
        return len(self.key) > 3 or max(parse_number(cell) or 0 for cell in self.sample) > 30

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

    def cells(self, role: Role) -> list[str]:
        column = self.first(role)
        return column.cells if column else [""] * len(self[0].table.rows)


def title_key(title: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", title).casefold().split())


def describe_columns(table: Table, choices: Choices) -> Columns:
    columns, seen = Columns(), Counter[str]()
    repeats = Counter(table.header)
    chosen = {title_key(title): role for title, role in choices.columns.items()}
    for index, (group, heading) in enumerate(zip(table.groups, table.header, strict=True)):
        if not heading and not any(row[index] for row in table.rows):
            continue
        title = (f"{group} {heading}".strip() if repeats[heading] > 1 else heading)[:400] or f"#{index + 1}"
        seen[title] += 1
        column = Column(table, index, title if seen[title] == 1 else f"{title} #{seen[title]}", heading, group)
        _read_heading(column)
        if role := chosen.get(title_key(column.title)):
            column.role, column.is_chosen = role, True
        columns.append(column)
    return columns


def _read_heading(column: Column) -> None:
    name = unicodedata.normalize("NFKC", column.name[:400]).replace("【", "[").replace("】", "]")

    def take(pattern: re.Pattern[str]) -> float | None:
        nonlocal name
        if not (found := pattern.search(name)):
            return None
        name = (name[: found.start()] + name[found.end() :]).strip()
        return parse_number(next(filter(None, found.groups())), large=True)

    column.credits = take(STATED_CREDITS)
    if found := re.fullmatch(r"(.+)/\w*[修选]\w*/(\d(?:\.\d+)?)", name):
        name, column.credits = found[1], float(found[2])
    elif found := re.search(r"(?<!\d)/\s*(\d\.\d)$|[\[(](\d\.\d)[\])]$", name):
        # A small decimal is the top of a grade-point scale if the marks fit under it, and otherwise the credits.
        figure, name = float(found[1] or found[2]), name[: found.start()].strip()
        marks = [mark for cell in column.sample if (mark := parse_number(cell)) is not None]
        column.out_of, column.credits = (figure, None) if marks and max(marks) <= figure * 1.1 else (None, figure)
    column.out_of = take(STATED_OUT_OF) or column.out_of
    column.likely_out_of = column.weight = take(STATED_WEIGHT)
    if STATED_PERCENT.search(name):
        column.is_percent, name = True, STATED_PERCENT.sub("", name).strip() or "percent"
    bare = BARE_NUMBER.search(name)
    if bare and (figure := parse_number(bare[1]) or 0) % 5 == 0 and 0 < figure <= 1_000:
        column.likely_out_of, name = figure, name[: bare.start()].strip()
    column.name = name or column.name


def rank(column: Column, role: Role) -> int | None:
    """Where the heading stands among those known for the role; a bracket or a translation after it is ignored."""
    known = {} if column.is_misleading else RANKS.get(role, {})
    if column.key in known:
        return known[column.key]
    if role == Role.GRADE and (total := total_like(column.name)):
        return known[total]
    parts = [key(part) for part in re.split(r"[(\[]|(?<=[\u4e00-\u9fff])[ /]*(?=[A-Za-z])", column.name)]
    return known.get(parts[0]) if len(parts) > 1 and role not in (Role.GRADE, Role.LABORATORY) else None


def assign_by_heading(columns: Columns, roles: list[Role]) -> None:
    """Gives each role to the filled column whose heading fits it best."""
    for role in roles:
        fitting = [column for column in columns.all(None) if rank(column, role) is not None]
        fitting.sort(key=lambda column: (not column.sample, rank(column, role)))
        taken = any(column.is_chosen for column in columns.all(role))
        for position, column in enumerate(fitting):
            is_wanted = role in SEVERAL_ALLOWED or (position == 0 and not taken)
            column.assign(role if is_wanted and column.sample else Role.SKIP)


def heading_score(row: list[str]) -> int:
    """For finding the row of headings: it names the student, and the more else that it names the better."""
    cells = {key(re.split(r"[(\[（]", cell)[0]) for cell in row if 0 < len(cell) < 80 and cell[-1] not in ":："}
    naming = [*KEY_ROLES, Role.MEMBERS, Role.COMPETITION]
    if not any(cell in RANKS[role] for cell in cells for role in naming):
        return 0
    known = sum(any(cell in ranks for ranks in RANKS.values()) for cell in cells)
    return 3 * known + sum(bool(cell) and not re.fullmatch(r"[\d\W]+", cell) for cell in set(row))


def assign_identity(columns: Columns) -> None:
    _assign_number(columns)
    assign_by_heading(columns, KEY_ROLES[1:])
    name, first, last = (columns.first(role) for role in (Role.NAME, Role.FIRST_NAME, Role.LAST_NAME))
    if name and first and not last:
        name.assign(Role.LAST_NAME)
    elif not name and bool(first) != bool(last):
        (first or last or columns[0]).assign(Role.NAME)
    elif name and not columns.first(Role.STUDENT) and name.share(r"\S*\d\S*") > 0.8:
        name.assign(Role.STUDENT)
    if not columns.first(Role.EMAIL):
        others = (c for c in columns.all(None) if not re.search("parent|guardian|teach|instr|coach|tutor|advis", c.key))
        if email := next((c for c in others if c.share(EMAIL) > 0.8 and len(set(c.sample)) > 1), None):
            email.assign(Role.EMAIL)


def _assign_number(columns: Columns) -> None:
    hashed = (c for c in columns.all(None) if re.fullmatch(r"(?i)(student|perm|reg|registration) ?#", c.name))
    fitting = [column for column in columns.all(None) if rank(column, Role.STUDENT) is not None] or list(hashed)
    if not fitting:
        ends_so = re.compile(r"(student|stud|learner|pupil|matric|roll|candidate).*(id|no|nr|number|code|key)$|学号$")
        fitting = [column for column in columns.all(None) if ends_so.search(column.key)]
    if not fitting:
        named = [column for column in columns.all(None) if rank(column, Role.NAME) is not None]
        has_names = len(named) > 1 or any(rank(column, Role.LAST_NAME) is not None for column in columns)
        is_code = r"[^\s,]+" if has_names else r"\S*\d\S*"
        fitting = [c for c in named if c.key in ("student", "learner", "candidate", "学生") and c.share(is_code) > 0.8]
    for column in fitting:
        column.assign(Role.SKIP)
    usable = [column for column in fitting if column.sample and not _is_row_number(column, columns)]
    if any(column.key.startswith("studentsis") for column in usable):
        # In Canvas's reports, "Student ID" is Canvas's own number.
        usable = [column for column in usable if column.key != "studentid"]
    if usable and not columns.first(Role.STUDENT):
        min(usable, key=_doubts_about_number).assign(Role.STUDENT)


def _doubts_about_number(column: Column) -> tuple[int, ...]:
    """Roll numbers start again in each class, so the column that tells most students apart wins."""
    is_vague = column.key in VAGUE_IDS or column.share(r".+@.+") > 0.8
    return is_vague, -len(set(column.cells) - {""}), rank(column, Role.STUDENT) or 0


def _is_row_number(column: Column, columns: Columns) -> bool:
    if column.key not in VAGUE_IDS:
        return False
    if column.share(PARTICIPANT) == 1:
        return True
    cells = column.cells
    naming = (c for c in columns if any(rank(c, role) is not None for role in (Role.LOGIN, Role.EMAIL, Role.NAME)))
    has_courses = any(rank(c, role) is not None for c in columns for role in (Role.COURSE, Role.COURSE_NAME))
    is_unique = len(set(cells)) == len(cells)
    if column.key == "sno" and column.heading.casefold() != "sno":
        return True
    return (
        is_unique and has_courses and any(len(set(other.cells)) <= 0.7 * len(cells) for other in naming if other.sample)
    )


def guess_student_column(columns: Columns) -> Column | None:
    """Under a heading that is vague or in an unknown language, a first column of codes such as 2024017 or S017."""
    for column in Columns(columns[:3]).all(None):
        is_vague = column.key in ("", "number", "no", "nr", "num", "code", "codigo") and column.heading != "#"
        is_named = any(column.key in ranks for ranks in RANKS.values()) or is_never_marks(column.name)
        is_data = re.fullmatch(r"\S*\d{2}\S*", column.heading)
        is_unique = len(set(column.cells)) > 0.9 * len(column.cells)
        if is_vague and column.heading and is_unique and not columns.first(*KEY_ROLES):
            return column
        is_free = (is_vague and is_unique) or not (is_named or is_data)
        if is_free and column.share(r"\d{4,}|[A-Za-z]{1,6}[-_/]?\d{2,}\w*|\d{2}[A-Za-z]+\d+") > 0.9:
            # Beside names, the codes must go with them one to one, or they are something else.
            names = columns.first(Role.NAME, Role.LAST_NAME)
            pairs = set(zip(column.cells, names.cells, strict=True)) if names else set()
            if not names or len(pairs) == len(set(column.cells)) <= 1.2 * len(set(names.cells)):
                return column
    return None
