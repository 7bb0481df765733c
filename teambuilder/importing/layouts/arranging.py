"""From what a grade file's columns hold to its layout, and to the one grade that each course gives."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

from django.utils.translation import gettext as _

from teambuilder.importing.layouts import grade_columns as detect
from teambuilder.importing.layouts import vocabulary
from teambuilder.importing.layouts.choices import COURSE_ROLES, Layout, Role
from teambuilder.importing.layouts.columns import NEARLY_ALL, Column, Sheet
from teambuilder.importing.layouts.detectors import ask_about, by_heading, judge
from teambuilder.importing.layouts.marks import CAP_UP_TO, HALF, LOWEST_TOP, infer_scale, stated_scale
from teambuilder.importing.layouts.sums import find_parts
from teambuilder.importing.layouts.systems import arrange_export
from teambuilder.importing.layouts.vocabulary import THEORY_MARKS, is_never_marks, is_piece_of_work, names_laboratory

# What follows a course's name in a heading such as "Physics Total" or "物理平时成绩".
SUFFIX = re.compile(
    r"(?i)(?P<course>.+?)(?:[\s_\-:(]+(?:total|score|marks?|grade|grade points?|gp|credits?|evaluation|resit|max"
    r"|internal|external|midterm|final|exam|coursework)\)?|[\s_\-(]*(?:(?:平时|期中|期末|总评|补考|重修)(?:成绩)?|成绩|学分|绩点)\)?)"
)


def arrange_grades(sheet: Sheet) -> Layout:
    """Gives a role to every column that has none yet, and returns the sheet's layout."""
    layout = arrange_export(sheet) or _arrange_by_detectors(sheet)
    totalled = {column.course for column in sheet.all(Role.GRADE)}
    for column in sheet.all(None, Role.ITEM):
        if column.role is None or column.course in totalled:
            column.assign(Role.SKIP, _("The total is used instead") if column.role else "")
    return layout


def _arrange_by_detectors(sheet: Sheet) -> Layout:
    chosen = sheet.contents.choices.layout
    for suffix in ("score", "mark", "marks"):
        # Beside "Midterm Score", "Final Score" is the last exam's and not the course's.
        if (final := sheet.headed(f"final{suffix}")) and sheet.headed(f"midterm{suffix}", f"mid{suffix}"):
            final.name = "Final exam"
    if not sheet.first(*COURSE_ROLES) and chosen in (None, Layout.LONG):
        judge(sheet, *detect.COURSE_DETECTORS)
    elif sheet.first(Role.COURSE):
        judge(sheet, by_heading([Role.COURSE_NAME]))
    shared = _shared_courses(sheet)
    judge(sheet, *detect.MARK_DETECTORS, detect.worked_out)
    layout = chosen or _layout(sheet, len(shared))
    if layout == Layout.WIDE:
        _arrange_wide(sheet, shared)
    else:
        if layout == Layout.LONG and (year := sheet.first(Role.YEAR)) and year.key == "year":
            year.assign(Role.TERM)
        if (weight := sheet.first(Role.WEIGHT)) and not sheet.first(Role.PART):
            weight.assign(Role.SKIP if sheet.first(Role.CREDITS) or weight.matching(r"[\d.,]+") < 1 else Role.CREDITS)
        _arrange_course(sheet, any_marks_are_items=layout == Layout.GRADEBOOK)
    _report_doubts(sheet, layout)
    return layout


def _layout(sheet: Sheet, shared_courses: int) -> Layout:
    chosen, course = {column.role for column in sheet if column.is_chosen}, sheet.first(*COURSE_ROLES)
    if Role.MARKS in chosen:
        return Layout.WIDE
    if chosen & {Role.GRADE, Role.ITEM, *COURSE_ROLES} or (sheet.contents.choices.course and not course):
        return Layout.LONG if course else Layout.GRADEBOOK
    work, subjects = sheet.all(Role.ITEM), len(sheet.all(Role.MARKS))
    totals = [c for c in sheet.all(Role.GRADE) if c.marks and not (subjects and _could_be_school_year(c))]
    if course:
        is_degree = subjects > max(1, len(work)) and not sheet.varies(course)
        return Layout.WIDE if is_degree and not (totals and sheet.headed_as(Role.CREDITS)) else Layout.LONG
    coursework = sum(not names_laboratory(column.name) for column in work)
    if shared_courses > 1 or (subjects and not totals and not coursework):
        return Layout.WIDE
    # Beside homework and a midterm, headings such as Poster are pieces of work too.
    if any(c.key in vocabulary.COURSE_TOTALS for c in totals) or (totals and 1 < coursework >= subjects / 3):
        return Layout.GRADEBOOK
    if totals and subjects == 1 and not work:
        return Layout.WIDE if sheet.headed_as(Role.LABORATORY) else Layout.GRADEBOOK
    if subjects < len(work) or (subjects == len(work) and (totals or not subjects)):
        return Layout.GRADEBOOK
    for total in (column for column in totals if not vocabulary.AVERAGE.search(column.key)):
        if (found := find_parts(total, detect.parts_beside(total, sheet))) and found.is_weighted:
            text = _("“%s” weighs the other columns unequally. Are they courses, or parts of one course?") % total.title
            options = {Layout.WIDE.value: _("Each is a course"), Layout.GRADEBOOK.value: _("Parts of one course")}
            sheet.contents.ask("layout", text, options, *(part.title for part in found.parts))
    return Layout.WIDE


def _shared_courses(sheet: Sheet) -> dict[str, list[Column]]:
    """Columns that make up one course together: under one merged heading, or starting with the same name."""
    free = sheet.all(None, Role.GRADE, Role.ITEM, Role.CREDITS, Role.OUT_OF, *detect.BESIDE_THE_GRADE)
    parts = {column for column in free if column.headed_as(*detect.KNOWN_ROLES) or is_piece_of_work(column.name)}
    parts_under, columns_under = Counter(column.group for column in parts), Counter(sheet.table.groups)
    found, plain = defaultdict(list), defaultdict(list)
    for column in free:
        if column.group and parts_under[column.group] == columns_under[column.group]:
            found[column.group].append(column)
        elif column not in parts and (match := SUFFIX.fullmatch(column.name)):
            found[match["course"].strip()].append(column)
        else:
            plain[column.name] = [column]
    # "Maths Total" and "Physics Total" are the courses where no other column is.
    has_only_totals = not any(map(detect.could_be_course, free))
    return {
        course: members
        for course, suffixed in found.items()
        if not (is_piece_of_work(course) or is_never_marks(course))
        and vocabulary.key(course) not in vocabulary.RANKS[Role.GRADE]
        and (len(members := suffixed + plain[course]) > 1 or course == members[0].group or has_only_totals)
        and any(column.holds_marks for column in members)
    }


def _arrange_wide(sheet: Sheet, shared: dict[str, list[Column]]) -> None:
    for course, members in shared.items():
        for column in members:
            column.course, column.name = course, column.name.removeprefix(course).strip(" _-:()") or "grade"
            column.role, column.is_disputed = column.role if column.is_chosen else None, False
        judge(part := replace(sheet, columns=members), *detect.MARK_DETECTORS)
        _arrange_course(part, any_marks_are_items=True)
    for column in sheet.all(None, Role.MARKS, Role.ITEM, *COURSE_ROLES, Role.DEPARTMENT, *detect.KNOWN_ROLES):
        if column.course or column.is_chosen or not column.sample or column.role in (Role.TERM, Role.VOIDED):
            continue
        is_kind = column.headed_as(Role.LABORATORY) or column.key in THEORY_MARKS
        if column.role in (Role.MARKS, Role.ITEM) or (is_kind and column.holds_marks):
            column.assign(Role.MARKS, column.note)
            # A row of weights over courses gives their credits.
            column.credits = column.credits or (None if column.likely_out_of else column.weight)
        else:
            column.assign(Role.SKIP, column.note if column.role == Role.GRADE else _("Not a course"))
    unscaled = [column for column in sheet.all(Role.MARKS) if not column.out_of]
    pooled = [number for column in unscaled for number in column.numbers]
    for column in unscaled:
        column.pooled = pooled
        if pooled and len(set(column.sample)) <= 3 and column.matching("[A-F]") == 1:
            message = _("A column of a few letters was read as a course. If it is a class or group, leave it out.")
            sheet.contents.findings.warn(message, column.title)


def _arrange_course(sheet: Sheet, *, any_marks_are_items: bool) -> None:
    """Settles the columns that give one result in each row: its grade, or else the work that makes it up."""
    others, laboratory = sheet.all(Role.MARKS), sheet.first(Role.LABORATORY)
    if any_marks_are_items and sheet.first(Role.ITEM) and laboratory and (laboratory.key == "lab" or laboratory.weight):
        laboratory.assign(Role.ITEM, _("It holds marks"))
    if any_marks_are_items and sheet.has_whole_weights and not sheet.first(Role.GRADE):
        others += [column for column in sheet.all(Role.EVALUATION) if column.weight]
    for column in others:
        column.assign(*(Role.ITEM, column.note) if any_marks_are_items else (Role.SKIP, ""))
    weighted = [column for column in sheet.all(Role.ITEM) if column.weight and column.weight == column.likely_out_of]
    if any(0 < column.highest < LOWEST_TOP * (column.weight or 0) for column in weighted):
        # Where one piece of work is plainly not marked out of its weight, none need be.
        for column in weighted:
            column.likely_out_of = None
    _choose_grade(sheet)
    if not sheet.first(Role.GRADE, Role.ITEM) and len(others) == 1:
        others[0].assign(Role.GRADE, _("The only column of marks"))
        others[0].is_disputed = any(not column.sample for column in sheet.headed_as(Role.GRADE))
    if (grade := sheet.first(Role.GRADE)) and not grade.is_percent and not re.match("percent|pct", grade.key):
        grade.maximums = sheet.first(Role.OUT_OF)


def _choose_grade(sheet: Sheet) -> None:
    """Of the columns that are headed as a grade or total, keeps one."""
    notes = {column: column.note for column in sheet.all(Role.GRADE)}
    usable = [column for column in notes if column.holds_marks]
    # A formula that was never calculated is saved as 0 or as nothing, and then the pieces of work are better.
    usable = [column for column in usable if column.has_grades] if sheet.first(Role.ITEM) else usable or list(notes)
    if not sheet.first(Role.LABORATORY):
        usable = [column for column in usable if column.key not in THEORY_MARKS] or usable
    for column in notes:
        column.assign(Role.SKIP, _("Another total") if column in usable else "")
    if sheet.first(Role.GRADE) or not usable:
        return
    if not sheet.first(Role.OUT_OF) and (maximums := next((c for c in usable if _is_maximum(c, usable)), None)):
        maximums.assign(Role.OUT_OF)
        usable.remove(maximums)
    for column in usable:
        _infer_total_scale(column, sheet.all(Role.ITEM, Role.EVALUATION, Role.LABORATORY))
    best = min(usable, key=lambda column: _doubts(column, sheet))
    best.assign(Role.GRADE, notes[best])


def _doubts(column: Column, sheet: Sheet) -> tuple[int, ...]:
    """What speaks against a column as the grade, the gravest first."""
    is_points = bool(vocabulary.GRADE_POINTS.search(column.key))
    is_words = sum(mark.is_word for mark in column.marks) > NEARLY_ALL * len(column.marks)
    is_class_average = column.key in ("average", "avg", "mean") and not is_words and bool(sheet.first(*COURSE_ROLES))
    is_pass_or_fail, rank = is_words and column.key.endswith("result"), column.rank(Role.GRADE)
    has_scale = sheet.first(Role.OUT_OF) or stated_scale(column) or column.likely_out_of or is_words or is_points
    is_percent = not column.numbers or (column.highest > HALF and infer_scale(column.numbers, column)[0] == 100)
    grave = is_class_average, is_pass_or_fail, is_points, _could_be_school_year(column)
    return *grave, not (has_scale or is_percent), is_words, rank is None, rank or 0


def _could_be_school_year(column: Column) -> bool:
    return column.key == "grade" and column.matching(r"\d|1[0-3]") == 1


def _is_maximum(column: Column, others: list[Column]) -> bool:
    """Beside "Marks obtained", "Total marks" is what they are out of."""
    points = next((c for c in others if c is not column and re.search("obtained|earned|^score$|^marks?$", c.key)), None)
    is_round = column.key.startswith("total") and column.matching(r"\d*[05]") == 1 and len(set(column.sample)) <= 4
    pairs = zip(points.figures, column.figures, strict=True) if points and points.numbers and is_round else ()
    shares = [mark / top for mark, top in pairs if mark is not None and top]
    return bool(shares) and min(shares) < 1 and max(shares) <= CAP_UP_TO


def _infer_total_scale(total: Column, parts: list[Column]) -> None:
    """A total that is the sum of its parts is out of the sum of their maximums, and they are not all percentages."""
    rows = zip(total.figures, *(part.figures for part in parts), strict=True)
    sums = [(figure, sum(filter(None, marks))) for figure, *marks in rows if figure]
    is_sum = len(parts) > 1 and sums and all(abs(figure - summed) <= 0.51 for figure, summed in sums)
    if stated_scale(total) or total.likely_out_of or not is_sum:
        return
    if all(tops := [part.out_of or part.likely_out_of or 0 for part in parts]):
        total.out_of = sum(tops)
    elif max(summed for _figure, summed in sums) > 100:
        total.needs_scale = True
    elif all(any(part.figures) for part in parts):
        for part in parts:
            part.needs_scale = True


def _report_doubts(sheet: Sheet, layout: Layout) -> None:
    findings, choices, grade = sheet.contents.findings, sheet.contents.choices, sheet.first(Role.GRADE)
    for column in sheet:
        if column.is_disputed and (layout == Layout.WIDE or grade in (None, column)):
            role = Role.MARKS if layout == Layout.WIDE else Role.GRADE if grade else Role.ITEM
            ask_about(sheet.contents, column.title, role, column.sample)
        elif column.detector == detect.worked_out.__name__ and column.role == Role.SKIP:
            findings.warn(_("A column of places, or of sums or averages of others, was left out."), column.title)
    if layout == Layout.LONG and choices.course:
        findings.warn(_("The file names its courses, so the course code that you gave is not used."))
    if layout != Layout.GRADEBOOK or choices.course or choices.layout or sheet.first(Role.PART):
        return
    # Were these rows different courses, taking the best of them would flatter everyone.
    are_attempts = any(re.search("attempt|sitting|versuch|性质|date|started", c.key) for c in sheet.all(Role.TERM))
    rows_each = Counter(sheet.students).values()
    if sum(count > 1 for count in rows_each) > max(3, len(rows_each) / 2) and not are_attempts:
        advice = _("Say which does (--map course=COL), or give the one course of all the rows (--course CODE).")
        findings.error(_("Most students have several rows, but no column names a course.") + " " + advice)
