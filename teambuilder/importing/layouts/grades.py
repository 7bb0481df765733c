"""Reads attempts at courses from a table whose columns are known."""

import re
from collections import defaultdict
from functools import lru_cache
from pathlib import PurePath

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import MAX_CREDITS, Kind, Layout, Role
from teambuilder.importing.layouts.columns import Column, Columns, rank, title_key
from teambuilder.importing.layouts.contents import Attempt, Contents, CourseEntry, Person, quoted
from teambuilder.importing.layouts.marks import NO_MARK, parse_mark, read_marks
from teambuilder.importing.layouts.vocabulary import EXCUSES, RESIT_WORDS, YES, key, names_laboratory, stated_kind
from teambuilder.importing.reading import Table, parse_number

THEORY, LABORATORY = "theory", "laboratory"
LONGEST_CODE = 200
EXPORT_STAMP = re.compile(r"^\d{4}-\d\d-\d\dT\d{4}_Grades-|^gc_|_fullgc_[\d-]+$|_GradesExport_[\d-]+$|\s*\(\d\)$")
TITLE_COURSE = re.compile(
    r"(?i)(?:课程名称|课程|course(?: name| title)?|module|subject)\s*[:：]\s*(.+?)(?=\s+\S+\s*[:：]|$)"
)
TITLE_CREDITS = re.compile(r"(?i)(?:学分|credits?)\s*[:：]\s*(\d{1,2}(?:\.\d+)?)")
SEASONS = {"wi": 1, "ja": 1, "sp": 2, "春": 2, "ss": 2, "so": 2, "su": 3, "夏": 3, "fa": 4, "au": 4, "秋": 4, "ws": 4}
Values = list[float | None]


def read_grades(
    table: Table, columns: Columns, layout: Layout, people: list[Person | None], contents: Contents
) -> None:
    shared = columns.all(Role.TERM, Role.VOIDED)
    if layout != Layout.WIDE:
        _CourseReader(table, columns, people, contents, _gradebook_course(table, contents)).read()
        return
    by_course: dict[str, list[Column]] = defaultdict(list)
    for column in columns:
        if column.role == Role.MARKS:
            is_repeated = sum(other.name == column.name for other in columns.all(Role.MARKS)) > 1
            by_course[column.title if is_repeated else column.name].append(column)
        elif column.course:
            by_course[column.course].append(column)
    for course, members in by_course.items():
        _CourseReader(table, Columns([*members, *shared]), people, contents, course).read()


def _gradebook_course(table: Table, contents: Contents) -> str:
    if contents.choices.course:
        return contents.choices.course
    stem = PurePath(contents.file_name).stem
    stem = EXPORT_STAMP.sub("", stem) or stem
    if not contents.has_several_sheets or not table.sheet:
        return stem
    return (
        f"{stem} {table.sheet}"
        if re.fullmatch(r"(?i)(sheet|工作表|tabelle|feuil|hoja) ?\d+", table.sheet)
        else table.sheet
    )


class _CourseReader:
    """Reads one set of columns: of a whole long file or gradebook, or of one course in a wide file."""

    def __init__(
        self, table: Table, columns: Columns, people: list[Person | None], contents: Contents, course: str
    ) -> None:
        self.table, self.columns, self.people, self.contents = table, columns, people, contents
        self.places, self.findings = contents.places(table), contents.findings
        self.is_long = bool(columns.first(Role.COURSE, Role.COURSE_NAME))
        self.main = columns.first(Role.MARKS, Role.GRADE)
        self.codes = self._codes() if self.is_long else [course] * len(table.rows)
        self.title = "\n".join(table.titles) if not self.is_long and len(columns) > 1 and not columns[0].course else ""
        self.entries: dict[tuple[object, ...], CourseEntry] = {}

    def read(self) -> None:
        nothing: Values = [None] * len(self.table.rows)
        grades, scales = self._grades()
        resits = [self._resits(column, scales) for column in self.columns.all(Role.RESIT)]
        weights = (
            [parse_number(cell.rstrip("%")) for cell in self._cells(Role.WEIGHT)]
            if self.columns.first(Role.WEIGHT)
            else scales
        )
        evaluations, practicals = (self._beside(role) or nothing for role in (Role.EVALUATION, Role.LABORATORY))
        kinds = self._joined(Role.KIND)
        described = zip(self.codes, self._cells(Role.COURSE_NAME), kinds, self._cells(Role.CREDITS), strict=True)
        rows = zip(self.people, described, grades, evaluations, practicals, self._orders(), strict=True)
        dropped, attempts, parts = self._dropped(grades), [], self._cells(Role.PART)
        no_grade, sources = _("No grade: blank, absent, excused or the like"), []
        for index, (person, about, grade, evaluation, practical, order) in enumerate(rows):
            tries = [value for resit in resits if (value := resit[index])] if resits else []
            if index in dropped:
                self.findings.skip(dropped[index], self.places.row(index))
            elif grade is None and practical is None and not tries:
                place = self.places.cell(index, self.main.title) if self.main else self.places.row(index)
                self.findings.skip(no_grade, place)
            elif person is None:
                self.findings.error(_("there is a grade, but no student."), self.places.row(index))
            elif not about[0]:
                self.findings.error(_("there is a grade, but no course."), self.places.row(index))
            else:
                course = self.entries.get(about) or self._course(about, index)
                if grade is not None:
                    attempts.append(Attempt(person, course, grade, evaluation, order))
                    sources.append(index)
                for number, value in enumerate(tries, 1):
                    self.contents.attempts.append(Attempt(person, course, value, evaluation, (*order, number)))
                if practical is not None and (course.kind == THEORY or grade is None):
                    laboratory = self.entries.get((*about, LABORATORY)) or self._course(about, index, beside=course)
                    self.contents.attempts.append(Attempt(person, laboratory, practical, None, order))
        if any(parts):
            attempts = _combine_parts(attempts, [parts[i] for i in sources], [_weight(weights[i]) for i in sources])
        self.contents.attempts += attempts

    def _cells(self, role: Role) -> list[str]:
        return self.columns.cells(role)

    def _joined(self, role: Role) -> list[tuple[str, ...]]:
        cells = [column.cells for column in self.columns.all(role)]
        return list(zip(*cells, strict=True)) if cells else [()] * len(self.table.rows)

    def _codes(self) -> list[str]:
        codes = [
            code or name for code, name in zip(self._cells(Role.COURSE), self._cells(Role.COURSE_NAME), strict=True)
        ]
        tidied = {code: re.sub(r"^(\d+)\.0$", r"\1", " ".join(code.split())) for code in set(codes)}
        # Names differ in case by accident; codes with one letter, such as p100 and P100, may do so on purpose.
        spelling: dict[str, str] = {}
        for code in dict.fromkeys(codes):
            if re.search(r"[^\W\d]{2}", code):
                tidied[code] = spelling.setdefault(title_key(tidied[code]), tidied[code])
        codes = [tidied[code] for code in codes]
        if self.columns.first(Role.DEPARTMENT):
            return [f"{start} {code}".strip() for start, code in zip(self._cells(Role.DEPARTMENT), codes, strict=True)]
        return codes

    def _shares(self, column: Column) -> Values:
        return read_marks(column, self.contents, self.codes if self.is_long else None).shares

    def _grades(self) -> tuple[Values, Values]:
        """Each row's grade, and what it was out of."""
        if not self.main:
            return self._sum_of_items(), [None] * len(self.table.rows)
        scaled_by = self._cells(Role.PART) if self.columns.first(Role.PART) else self.codes if self.is_long else None
        marks = read_marks(self.main, self.contents, scaled_by)
        shares = marks.shares
        if self.main.overridden_by:
            overrides = self._shares(self.main.overridden_by)
            shares = [old if new is None else new for old, new in zip(shares, overrides, strict=True)]
        return shares, marks.out_of

    def _resits(self, column: Column, scales: Values) -> Values:
        """A few resits say little about their scale, which is that of the first attempts."""
        return read_marks(column, self.contents, same_as=None if column.out_of or not any(scales) else scales).shares

    def _sum_of_items(self) -> Values:
        """Points over the maximum of the work that was marked. Work worth 0 points is a bonus."""
        earned, possible = [0.0] * len(self.table.rows), [0.0] * len(self.table.rows)
        items = [column for column in self.columns.all(Role.ITEM) if column.sample]
        is_weighted = all(column.weight for column in items)
        for column in items:
            if column.out_of == 0:
                earned = [so_far + (parse_number(cell) or 0) for so_far, cell in zip(earned, column.cells, strict=True)]
                continue
            marks = read_marks(column, self.contents, cap=False)
            for index, (share, out_of) in enumerate(zip(marks.shares, marks.out_of, strict=True)):
                if share is not None:
                    worth = (column.weight if is_weighted else column.out_of if column.is_percent else None) or out_of
                    earned[index] += share * (worth or 100)
                    possible[index] += worth or 100
        if len(items) > 1:
            self.findings.warn(
                _("With no total in the file, a grade is the points over the maximum of the marked work.")
            )
        for index, (points, maximum) in enumerate(zip(earned, possible, strict=True)):
            if points > maximum + 1e-9 and maximum:
                self.findings.warn(_("Marks a little over the maximum count as full marks."), self.places.row(index))
        return [
            min(1.0, points / maximum) if maximum else None for points, maximum in zip(earned, possible, strict=True)
        ]

    def _beside(self, role: Role) -> Values | None:
        """Registrars fill these columns with 0 for courses that have no such mark."""
        if not (column := self.columns.first(role)):
            return None
        shares = self._shares(column)
        marked = {code for code, share in zip(self.codes, shares, strict=True) if share}
        for code in {code for code, share in zip(self.codes, shares, strict=True) if share == 0} - marked:
            self.findings.skip(_("A column with only zeros for a course"), f"{code}: {column.title}")
        return [share if code in marked else None for code, share in zip(self.codes, shares, strict=True)]

    def _dropped(self, grades: Values) -> dict[int, str]:
        dropped = {}
        for column in self.columns.all(Role.REMARK):
            for index, remark in enumerate(column.cells):
                if grades[index] == 0 and key(remark) in EXCUSES:
                    dropped[index] = _("A zero that the remark explains as absent, deferred or exempt")
        for column in self.columns.all(Role.VOIDED):
            dropped |= {index: _("Voided") for index, cell in enumerate(column.cells) if key(cell) in YES}
        return dropped

    def _orders(self) -> list[tuple[float, ...]]:
        """For telling which attempt is the latest: years first, then terms, then attempts."""
        terms = sorted(
            self.columns.all(Role.TERM), key=lambda c: (c.share(r".*\d{4}.*") < 0.5, rank(c, Role.TERM) or 0)
        )
        if not terms:
            return [()] * len(self.table.rows)
        cells = list(zip(*(column.cells for column in terms), strict=True))
        orders = {when: tuple(part for cell in when for part in _moment(cell)) for when in set(cells)}
        return [orders[when] for when in cells]

    def _course(
        self, about: tuple[str, str, tuple[str, ...], str], row: int, beside: CourseEntry | None = None
    ) -> CourseEntry:
        code, name, kind_cells, credits_cell = about
        listed = self.contents.catalogue.get(title_key(code), {})
        name, credits_cell = name or listed.get(Role.COURSE_NAME, ""), credits_cell or listed.get(Role.CREDITS, "")
        choices = self.contents.choices
        if not name and (titled := TITLE_COURSE.search(self.title.replace("\n", " |: "))):
            name = titled[1]
        if len(code) > LONGEST_CODE:
            self.findings.error(_("the course %s has too long a name.") % quoted(code), self.places.row(row))
        detected = LABORATORY if beside else self._kind(code, name, kind_cells, listed.get(Role.KIND, ""))
        known = self.contents.courses
        if (code, detected) not in known:
            label = (
                code
                if (code, THEORY if detected == LABORATORY else LABORATORY) not in known
                else f"{code} ({detected})"
            )
            entry = CourseEntry(label, code, name[:LONGEST_CODE], choices.kinds.get(label, detected))
            entry.is_kind_chosen = label in choices.kinds
            known[code, detected] = entry
        entry = known[code, detected]
        credits = self._credits(credits_cell, row)
        # A failed attempt may show the credits earned, which are 0.
        if credits is not None:
            entry.credits = max(credits, entry.credits or 0)
        entry.credits = choices.credits.get(entry.label, entry.credits)
        self.entries[(*about, LABORATORY) if beside else about] = entry
        return entry

    def _kind(self, code: str, name: str, cells: tuple[str, ...], listed: str) -> str:
        if self.contents.kind == Kind.LABORATORY:
            return LABORATORY
        for column, cell in zip(self.columns.all(Role.KIND), cells, strict=True):
            if kind := stated_kind(cell) or (LABORATORY if key(cell) in YES and "lab" in column.key else None):
                return kind
        if kind := stated_kind(listed):
            return kind
        sheet = self.table.sheet if self.contents.has_several_sheets else ""
        heading = self.columns.first(Role.COURSE_NAME, Role.COURSE)
        names = [code, name, sheet, self.main.group if self.main else "", heading.name if heading else ""]
        items = [column.name for column in self.columns.all(Role.ITEM)]
        is_all_laboratory = bool(items) and all(map(names_laboratory, items))
        return LABORATORY if is_all_laboratory or any(map(names_laboratory, names)) else THEORY

    def _credits(self, cell: str, row: int) -> float | None:
        if parse_mark(cell, self.contents.words) == NO_MARK:
            titled = TITLE_CREDITS.search(self.title)
            return float(titled[1]) if titled else self.main.credits if self.main else None
        credits = parse_number(cell)
        if credits is None or not 0 <= credits <= MAX_CREDITS:
            title = column.title if (column := self.columns.first(Role.CREDITS)) else str(Role.CREDITS.label)
            self.findings.error(_("%s is not a number of credits.") % quoted(cell), self.places.cell(row, title))
        return credits


@lru_cache(maxsize=5_000)
def _moment(text: str) -> tuple[float, ...]:
    """Four figures that sort terms, dates and attempts, such as FA2001, 2023-2024-1, 31.01.2024 and 补考."""
    figures = [float(figure) for figure in re.findall(r"[0-9]{1,9}", text)]
    if len(figures) == 3 and figures[2] > 1_000:
        figures = [figures[2], *(figures[:2] if figures[1] > 12 else figures[1::-1])]
    figures.sort(key=lambda figure: figure < 1_000)
    letters = re.sub(r"[\d\W_]", "", text.casefold())
    season = SEASONS.get(letters[:2]) or SEASONS.get(letters[:1]) or {"第二学期": 2, "二": 2}.get(letters, 0)
    is_resit = bool(RESIT_WORDS.search(letters))
    return (*[*figures, 0, 0, 0][:3], season + 10 * is_resit)


def _weight(stated: float | None) -> float:
    """Work that weighs nothing counts only where the course has no other."""
    return 1 if stated is None else stated or 1e-12


def _combine_parts(attempts: list[Attempt], parts: list[str], weights: list[float]) -> list[Attempt]:
    """Rows for the pieces of work in one course make one grade: their weighted mean."""
    pieces: dict[tuple[Person, CourseEntry], dict[str, tuple[float, float]]] = defaultdict(dict)
    last = {}
    for attempt, part, weight in zip(attempts, parts, weights, strict=True):
        theirs = pieces[attempt.person, attempt.course]
        theirs[part] = max(theirs.get(part, (0, 0)), (attempt.value, abs(weight)))
        last[attempt.person, attempt.course] = attempt
    return [
        last[pair]._replace(value=sum(v * w for v, w in theirs.values()) / sum(w for _v, w in theirs.values()))
        for pair, theirs in pieces.items()
    ]
