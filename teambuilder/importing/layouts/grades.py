"""Reads attempts at courses from a sheet whose columns are known."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import PurePath
from statistics import fmean

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, MAX_CREDITS, Kind, Layout, Role
from teambuilder.importing.layouts.columns import Sheet, Values
from teambuilder.importing.layouts.contents import Attempt, CourseEntry, Person, quoted, title_key
from teambuilder.importing.layouts.marks import read_marks
from teambuilder.importing.layouts.vocabulary import EXCUSES, RESIT_WORDS, YES, key, names_laboratory, stated_kind
from teambuilder.importing.layouts.words import NO_MARK, parse_mark
from teambuilder.importing.reading.numbers import parse_figure, parse_number, without_point

THEORY, LABORATORY = "theory", "laboratory"
LONGEST_NAME = 200
EXPORT_STAMP = re.compile(r"^\d{4}-\d\d-\d\dT\d{4}_Grades-|^gc_|_fullgc_[\d-]+$|_GradesExport_[\d-]+$|\s*\(\d\)$")
TITLE_COURSE = re.compile(
    r"(?i)(?:课程名称|课程|course(?: name| title)?|module|subject)\s*[:：]\s*(.+?)(?=\s+\S+\s*[:：]|$)"
)
TITLE_CREDITS = re.compile(r"(?i)(?:学分|credits?)\s*[:：]\s*(\d{1,2}(?:\.\d+)?)")
SEASONS = {"wi": 1, "ja": 1, "sp": 2, "春": 2, "ss": 2, "so": 2, "su": 3, "夏": 3, "fa": 4, "au": 4, "秋": 4, "ws": 4}
# What a row says of its course: code, name, kinds and credits.
About = tuple[str, str, tuple[str, ...], str]


def read_grades(sheet: Sheet) -> None:
    if sheet.layout != Layout.WIDE:
        _CourseReader(sheet, sheet.contents.choices.course or _name_of_gradebook(sheet)).read()
        return
    by_course, repeats = defaultdict(list), Counter(column.name for column in sheet.all(Role.MARKS))
    for column in sheet:
        if column.role == Role.MARKS:
            by_course[column.title if repeats[column.name] > 1 else column.name].append(column)
        elif column.course:
            by_course[column.course].append(column)
    for course, members in by_course.items():
        _CourseReader(replace(sheet, columns=[*members, *sheet.all(Role.TERM, Role.VOIDED)]), course).read()


def _name_of_gradebook(sheet: Sheet) -> str:
    stem, name = PurePath(sheet.contents.file_name).stem, sheet.table.sheet
    stem = EXPORT_STAMP.sub("", stem) or stem
    if not sheet.contents.has_several_sheets or not name:
        return stem
    return f"{stem} {name}" if re.fullmatch(r"(?i)(sheet|工作表|tabelle|feuil|hoja) ?\d+", name) else name


class _CourseReader:
    """Reads one set of columns: of a whole long file or gradebook, or of one course in a wide file."""

    def __init__(self, sheet: Sheet, course: str) -> None:
        self.sheet, self.contents, self.findings = sheet, sheet.contents, sheet.contents.findings
        self.main, self.height = sheet.first(Role.MARKS, Role.GRADE), len(sheet.table.rows)
        # Each row's course, if the rows name theirs.
        self.courses = self._courses() if sheet.first(*COURSE_ROLES) else None
        self.codes = self.courses or [course] * self.height
        self.title = " |: ".join(sheet.table.titles) if sheet.layout == Layout.GRADEBOOK else ""
        self.entries: dict[object, CourseEntry] = {}

    def read(self) -> None:
        sheet, grades, attempts = self.sheet, self._grades(), dict[int, Attempt]()
        scales: Values = self.main.scales if self.main else [None] * self.height
        # A few resits say little about their scale, which is that of the first attempts.
        resits = [read_marks(c, like=scales if any(scales) and not c.out_of else None) for c in sheet.all(Role.RESIT)]
        names, kinds = sheet.cells(Role.COURSE_NAME), sheet.joined(sheet.all(Role.KIND))
        described = zip(self.codes, names, kinds, sheet.cells(Role.CREDITS), strict=True)
        beside = self._beside(Role.EVALUATION), self._beside(Role.LABORATORY), self._orders()
        dropped, no_grade = self._dropped(grades), _("No grade: blank, absent, excused or the like")
        rows = zip(sheet.people, described, grades, *beside, strict=True)
        for row, (person, about, grade, evaluation, practical, order) in enumerate(rows):
            tries = [value for resit in resits if (value := resit[row])] if resits else ()
            if row in dropped:
                self.findings.skip(dropped[row], sheet.place(row))
            elif grade is None and practical is None and not tries:
                self.findings.skip(no_grade, (self.main or sheet).place(row))
            elif person is None and self.contents.choices.rows_without_student == "skip":
                self.findings.skip(_("A row with no student"), sheet.place(row))
            elif person is None:
                self.findings.error(_("there is a grade, but no student."), sheet.place(row))
            elif not about[0]:
                self.findings.error(_("there is a grade, but no course."), sheet.place(row))
            else:
                course = self.entries.get(about) or self.entries.setdefault(about, self._course(about, row))
                if grade is not None:
                    attempts[row] = Attempt(person, course, grade, evaluation, order)
                for number, value in enumerate(tries, 1) if tries else ():
                    self.contents.attempts.append(Attempt(person, course, value, evaluation, (*order, number)))
                if practical is not None and (course.kind == THEORY or grade is None):
                    if (course, about) not in self.entries:
                        self.entries[course, about] = self._course(about, row, LABORATORY)
                    self.contents.attempts.append(Attempt(person, self.entries[course, about], practical, None, order))
        self.contents.attempts += self._combined(attempts, scales) if any(sheet.cells(Role.PART)) else attempts.values()

    def _courses(self) -> list[str]:
        codes = [code or name for code, name in self.sheet.rows(*COURSE_ROLES)]
        tidied = {code: without_point(" ".join(code.split())) for code in dict.fromkeys(codes)}
        spelling: dict[str, str] = {}
        # Names differ in case by accident; codes with one letter, such as p100 and P100, may do so on purpose.
        tidied |= {c: spelling.setdefault(title_key(t), t) for c, t in tidied.items() if re.search(r"[^\W\d]{2}", c)}
        starts = zip(self.sheet.cells(Role.DEPARTMENT), codes, strict=True)
        return [f"{start} {tidied[code]}".strip() if start else tidied[code] for start, code in starts]

    def _grades(self) -> Values:
        if not self.main:
            return self._sum_of_items()
        shares = read_marks(self.main, parts.cells if (parts := self.sheet.first(Role.PART)) else self.courses)
        if override := self.main.overridden_by:
            return [old if new is None else new for old, new in zip(shares, read_marks(override), strict=True)]
        return shares

    def _sum_of_items(self) -> Values:
        """The weighted mean of the work that was marked, or its points over its maximum. Work worth 0 is a bonus."""
        earned, possible = [0.0] * self.height, [0.0] * self.height
        items = [column for column in self.sheet.all(Role.ITEM) if column.sample]
        weights = [column.weight for column in items if column.out_of != 0]
        is_weighted = any(weights) and (None not in weights or self.sheet.has_whole_weights)
        for column in items:
            if column.out_of == 0:
                earned = [so_far + (parse_number(cell) or 0) for so_far, cell in zip(earned, column.cells, strict=True)]
                continue
            column.weight = (column.weight or 0) if is_weighted else None
            for row, share in enumerate(read_marks(column, is_item=True)):
                points = (column.is_percent and column.out_of) or column.scales[row] or 100
                worth = 0 if share is None else points if column.weight is None else column.weight
                earned[row] += (share or 0) * worth
                possible[row] += worth
        if any(weights) and not is_weighted:
            self.findings.warn(_("Only some of the work has a weight, so no weights are used."))
        if len(items) > 1 and not is_weighted:
            message = _("With no total in the file, a grade is the points over the maximum of the marked work.")
            self.findings.warn(message)
        for row in (row for row in range(self.height) if 0 < possible[row] < earned[row] - 1e-9):
            self.findings.warn(_("Marks a little over the maximum count as full marks."), self.sheet.place(row))
        return [min(1.0, points / top) if top else None for points, top in zip(earned, possible, strict=True)]

    def _combined(self, attempts: dict[int, Attempt], scales: Values) -> list[Attempt]:
        """Rows for the pieces of work in one course make one grade: their weighted mean."""
        parts, stated = self.sheet.cells(Role.PART), self.sheet.first(Role.WEIGHT)
        weights = list(map(parse_figure, stated.cells)) if stated else scales
        pieces: dict[tuple[Person, CourseEntry], dict[str, tuple[float, float]]] = defaultdict(dict)
        for row, attempt in attempts.items():
            # Work that weighs nothing counts only where the course has no other.
            weight, theirs = 1 if (given := weights[row]) is None else abs(given) or 1e-12, pieces[attempt[:2]]
            theirs[parts[row]] = max(theirs.get(parts[row], (0, 0)), (attempt.value, weight))
        last = {attempt[:2]: attempt for attempt in attempts.values()}
        return [last[pair]._replace(value=fmean(*zip(*pieces[pair].values(), strict=True))) for pair in last]

    def _beside(self, role: Role) -> Values:
        """The evaluations or laboratory grades. Registrars fill these with 0 for courses that have no such mark."""
        if not (column := self.sheet.first(role)):
            return [None] * self.height
        shares = list(zip(self.codes, read_marks(column, self.courses), strict=True))
        marked = {code for code, share in shares if share}
        for code in {code for code, share in shares if share == 0} - marked:
            self.findings.skip(_("A column with only zeros for a course"), f"{code}: {column.title}")
        return [share if code in marked else None for code, share in shares]

    def _dropped(self, grades: Values) -> dict[int, str]:
        """Why rows are left out."""
        dropped, excused = dict[int, str](), _("A zero that the remark explains as absent, deferred or exempt")
        for column in self.sheet.all(Role.REMARK):
            dropped |= {row: excused for row, c in enumerate(column.cells) if grades[row] == 0 and key(c) in EXCUSES}
        for column in self.sheet.all(Role.VOIDED):
            dropped |= {row: _("Voided") for row, cell in enumerate(column.cells) if key(cell) in YES}
        return dropped

    def _orders(self) -> list[tuple[float, ...]]:
        """What tells which attempt is the latest: years first, then terms, then attempts."""
        terms = self.sheet.all(Role.TERM)
        terms.sort(key=lambda term: (term.matching(r".*\d{4}.*") < 0.5, term.rank(Role.TERM) or 0))
        cells = self.sheet.joined(terms)
        orders = {when: tuple(part for cell in when for part in _moment(cell)) for when in set(cells)}
        return [orders[when] for when in cells]

    def _course(self, about: About, row: int, kind: str = "") -> CourseEntry:
        code, name, kind_cells, credits_cell = about
        choices, known = self.contents.choices, self.contents.courses
        listed, titled = self.contents.catalogue.get(title_key(code), {}), TITLE_COURSE.search(self.title)
        name = name or listed.get(Role.COURSE_NAME) or (titled[1] if titled else "")
        kind = kind or self._kind(code, name, kind_cells, listed.get(Role.KIND, ""))
        label = f"{code} ({kind})" if (code, THEORY) in known or (code, LABORATORY) in known else code
        new = CourseEntry(label, code, name[:LONGEST_NAME], choices.kinds.get(label, kind), label in choices.kinds)
        entry = known.setdefault((code, kind), new)
        # A failed attempt may show the credits earned, which are 0.
        if (credits := self._credits(credits_cell or listed.get(Role.CREDITS, ""), row)) is not None:
            entry.credits = max(credits, entry.credits or 0)
        entry.credits = choices.credits.get(entry.label, entry.credits)
        return entry

    def _kind(self, code: str, name: str, cells: tuple[str, ...], listed: str) -> str:
        """Theory or laboratory: as a column or the list of courses says, or else as any of its names suggests."""
        if self.contents.kind == Kind.LABORATORY:
            return LABORATORY
        pairs = zip(self.sheet.all(Role.KIND), cells, strict=True)
        stated = [LABORATORY if key(cell) in YES and "lab" in c.key else stated_kind(cell) for c, cell in pairs]
        sheet = self.sheet.table.sheet if self.contents.has_several_sheets else ""
        heading, items = self.sheet.first(Role.COURSE_NAME, Role.COURSE), self.sheet.all(Role.ITEM)
        names = [code, name, sheet, self.main.group if self.main else "", heading.name if heading else ""]
        is_laboratory = any(map(names_laboratory, names)) or (items and all(names_laboratory(c.name) for c in items))
        return next(filter(None, [*stated, stated_kind(listed)]), LABORATORY if is_laboratory else THEORY)

    def _credits(self, cell: str, row: int) -> float | None:
        if parse_mark(cell, self.contents.words) == NO_MARK:
            titled = TITLE_CREDITS.search(self.title)
            return float(titled[1]) if titled else self.main.credits if self.main else None
        if (credits := parse_number(cell)) is None or not 0 <= credits <= MAX_CREDITS:
            place = (self.sheet.first(Role.CREDITS) or self.sheet).place(row)
            self.findings.error(_("%s is not a number of credits.") % quoted(cell), place)
        return credits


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
