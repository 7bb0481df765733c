"""Reads attempts at courses from a table whose columns are known."""

import re
from collections import defaultdict
from functools import lru_cache
from pathlib import PurePath

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, MAX_CREDITS, Kind, Layout, Role
from teambuilder.importing.layouts.columns import Column, Columns, title_key
from teambuilder.importing.layouts.contents import Attempt, Contents, CourseEntry, Person, quoted
from teambuilder.importing.layouts.field_types import without_point
from teambuilder.importing.layouts.marks import Values, read_marks
from teambuilder.importing.layouts.vocabulary import EXCUSES, RESIT_WORDS, YES, key, names_laboratory, stated_kind
from teambuilder.importing.layouts.words import NO_MARK, parse_mark
from teambuilder.importing.reading import Table, parse_number

THEORY, LABORATORY = "theory", "laboratory"
LONGEST_CODE = 200
EXPORT_STAMP = re.compile(r"^\d{4}-\d\d-\d\dT\d{4}_Grades-|^gc_|_fullgc_[\d-]+$|_GradesExport_[\d-]+$|\s*\(\d\)$")
TITLE_COURSE = re.compile(
    r"(?i)(?:课程名称|课程|course(?: name| title)?|module|subject)\s*[:：]\s*(.+?)(?=\s+\S+\s*[:：]|$)"
)
TITLE_CREDITS = re.compile(r"(?i)(?:学分|credits?)\s*[:：]\s*(\d{1,2}(?:\.\d+)?)")
SEASONS = {"wi": 1, "ja": 1, "sp": 2, "春": 2, "ss": 2, "so": 2, "su": 3, "夏": 3, "fa": 4, "au": 4, "秋": 4, "ws": 4}
# What a row says of its course: code, name, kinds and credits.
About = tuple[str, str, tuple[str, ...], str]


def read_grades(columns: Columns, layout: Layout, people: list[Person | None]) -> None:
    if layout != Layout.WIDE:
        _CourseReader(columns, people, _gradebook_course(columns[0].table, columns[0].contents)).read()
        return
    by_course: dict[str, list[Column]] = defaultdict(list)
    for column in columns:
        if column.role == Role.MARKS:
            is_repeated = sum(other.name == column.name for other in columns.all(Role.MARKS)) > 1
            by_course[column.title if is_repeated else column.name].append(column)
        elif column.course:
            by_course[column.course].append(column)
    for course, members in by_course.items():
        _CourseReader(Columns([*members, *columns.all(Role.TERM, Role.VOIDED)]), people, course).read()


def _gradebook_course(table: Table, contents: Contents) -> str:
    if contents.choices.course:
        return contents.choices.course
    stem = PurePath(contents.file_name).stem
    stem = EXPORT_STAMP.sub("", stem) or stem
    if not contents.has_several_sheets or not table.sheet:
        return stem
    is_unnamed = re.fullmatch(r"(?i)(sheet|工作表|tabelle|feuil|hoja) ?\d+", table.sheet)
    return f"{stem} {table.sheet}" if is_unnamed else table.sheet


class _CourseReader:
    """Reads one set of columns: of a whole long file or gradebook, or of one course in a wide file."""

    def __init__(self, columns: Columns, people: list[Person | None], course: str) -> None:
        table, contents = columns[0].table, columns[0].contents
        self.table, self.columns, self.people, self.contents = table, columns, people, contents
        self.places, self.findings = contents.places(table), contents.findings
        self.is_long = bool(columns.first(*COURSE_ROLES))
        self.main = columns.first(Role.MARKS, Role.GRADE)
        self.codes = self._codes() if self.is_long else [course] * len(table.rows)
        self.title = "\n".join(table.titles) if not self.is_long and len(columns) > 1 and not columns[0].course else ""
        self.entries: dict[tuple[object, ...], CourseEntry] = {}

    def read(self) -> None:
        grades, scales = self._grades()
        # A few resits say little about their scale, which is that of the first attempts.
        like = scales if any(scales) else None
        resits = [read_marks(column, like=None if column.out_of else like) for column in self.columns.all(Role.RESIT)]
        weight = self.columns.first(Role.WEIGHT)
        weights = [parse_number(cell.rstrip("%")) for cell in weight.cells] if weight else scales
        evaluations, practicals = self._beside(Role.EVALUATION), self._beside(Role.LABORATORY)
        names, credits = self.columns.cells(Role.COURSE_NAME), self.columns.cells(Role.CREDITS)
        described = zip(self.codes, names, self._joined(self.columns.all(Role.KIND)), credits, strict=True)
        rows = zip(self.people, described, grades, evaluations, practicals, self._orders(), strict=True)
        dropped, attempts, parts = self._dropped(grades), [], self.columns.cells(Role.PART)
        no_grade, sources = _("No grade: blank, absent, excused or the like"), []
        for index, (person, about, grade, evaluation, practical, order) in enumerate(rows):
            tries = [value for resit in resits if (value := resit[index])] if resits else []
            if index in dropped:
                self.findings.skip(dropped[index], self.places.row(index))
            elif grade is None and practical is None and not tries:
                place = self.places.cell(index, self.main.title) if self.main else self.places.row(index)
                self.findings.skip(no_grade, place)
            elif person is None and self.contents.choices.rows_without_student == "skip":
                self.findings.skip(_("A row with no student"), self.places.row(index))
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
            attempts = _combine_parts(attempts, [parts[i] for i in sources], [weights[i] for i in sources])
        self.contents.attempts += attempts

    def _joined(self, columns: list[Column]) -> list[tuple[str, ...]]:
        return list(zip(*(column.cells for column in columns), strict=True)) or [()] * len(self.table.rows)

    def _codes(self) -> list[str]:
        codes = [code or name for code, name in self.columns.rows(*COURSE_ROLES)]
        tidied = {code: without_point(" ".join(code.split())) for code in dict.fromkeys(codes)}
        # Names differ in case by accident; codes with one letter, such as p100 and P100, may do so on purpose.
        spelling: dict[str, str] = {}
        for code in tidied:
            if re.search(r"[^\W\d]{2}", code):
                tidied[code] = spelling.setdefault(title_key(tidied[code]), tidied[code])
        starts = zip(self.columns.cells(Role.DEPARTMENT), codes, strict=True)
        return [f"{start} {tidied[code]}".strip() if start else tidied[code] for start, code in starts]

    def _grades(self) -> tuple[Values, Values]:
        """Each row's grade, and what it was out of."""
        if not self.main:
            return self._sum_of_items(), [None] * len(self.table.rows)
        parts = self.columns.first(Role.PART)
        shares = read_marks(self.main, parts.cells if parts else self.codes if self.is_long else None)
        if self.main.overridden_by:
            overrides = read_marks(self.main.overridden_by)
            shares = [old if new is None else new for old, new in zip(shares, overrides, strict=True)]
        return shares, self.main.scales

    def _sum_of_items(self) -> Values:
        """Of the work that was marked: its weighted mean, or its points over its maximum. Work worth 0 is a bonus."""
        earned, possible = [0.0] * len(self.table.rows), [0.0] * len(self.table.rows)
        items = [column for column in self.columns.all(Role.ITEM) if column.sample]
        weights = [column.weight for column in items if column.out_of != 0]
        is_weighted = any(weights) and (None not in weights or self.columns.has_whole_weights)
        for column in items:
            if column.out_of == 0:
                earned = [so_far + (parse_number(cell) or 0) for so_far, cell in zip(earned, column.cells, strict=True)]
                continue
            for index, share in enumerate(read_marks(column, cap=False)):
                points = (column.is_percent and column.out_of) or column.scales[index] or 100
                worth = 0 if share is None else (column.weight or 0) if is_weighted else points
                earned[index] += (share or 0) * worth
                possible[index] += worth
            column.weight = (column.weight or 0) if is_weighted else None
        if any(weights) and not is_weighted:
            self.findings.warn(_("Only some of the work has a weight, so no weights are used."))
        if len(items) > 1 and not is_weighted:
            message = _("With no total in the file, a grade is the points over the maximum of the marked work.")
            self.findings.warn(message)
        totals = list(zip(earned, possible, strict=True))
        for index, (points, maximum) in enumerate(totals):
            if points > maximum + 1e-9 and maximum:
                self.findings.warn(_("Marks a little over the maximum count as full marks."), self.places.row(index))
        return [min(1.0, points / maximum) if maximum else None for points, maximum in totals]

    def _beside(self, role: Role) -> Values:
        """Registrars fill these columns with 0 for courses that have no such mark."""
        if not (column := self.columns.first(role)):
            return [None] * len(self.table.rows)
        shares = read_marks(column, self.codes if self.is_long else None)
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
        terms = sorted(self.columns.all(Role.TERM), key=lambda c: (c.share(r".*\d{4}.*") < 0.5, c.rank(Role.TERM) or 0))
        cells = self._joined(terms)
        orders = {when: tuple(part for cell in when for part in _moment(cell)) for when in set(cells)}
        return [orders[when] for when in cells]

    def _course(self, about: About, row: int, beside: CourseEntry | None = None) -> CourseEntry:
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
            label = f"{code} ({detected})" if (code, THEORY) in known or (code, LABORATORY) in known else code
            kind, is_chosen = choices.kinds.get(label, detected), label in choices.kinds
            known[code, detected] = CourseEntry(label, code, name[:LONGEST_CODE], kind, is_kind_chosen=is_chosen)
        entry = known[code, detected]
        # A failed attempt may show the credits earned, which are 0.
        if (credits := self._credits(credits_cell, row)) is not None:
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


def _combine_parts(attempts: list[Attempt], parts: list[str], weights: Values) -> list[Attempt]:
    """Rows for the pieces of work in one course make one grade: their weighted mean."""
    pieces: dict[tuple[Person, CourseEntry], dict[str, tuple[float, float]]] = defaultdict(dict)
    last = {}
    for attempt, part, stated in zip(attempts, parts, weights, strict=True):
        # Work that weighs nothing counts only where the course has no other.
        weight = 1 if stated is None else abs(stated) or 1e-12
        theirs = pieces[attempt.person, attempt.course]
        theirs[part] = max(theirs.get(part, (0, 0)), (attempt.value, weight))
        last[attempt.person, attempt.course] = attempt
    return [
        last[pair]._replace(value=sum(v * w for v, w in theirs.values()) / sum(w for _v, w in theirs.values()))
        for pair, theirs in pieces.items()
    ]
