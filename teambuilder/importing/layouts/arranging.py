"""From what a grade file's columns hold to its layout, and to the one grade that each course gives."""

import re
from collections import Counter, defaultdict

from django.utils.translation import gettext as _

from teambuilder.importing.layouts import grade_columns as detect
from teambuilder.importing.layouts import vocabulary
from teambuilder.importing.layouts.choices import COURSE_ROLES, Layout, Role
from teambuilder.importing.layouts.columns import NEARLY_ALL, Column, Columns
from teambuilder.importing.layouts.contents import Contents
from teambuilder.importing.layouts.detectors import ask_about, headed_as, judge
from teambuilder.importing.layouts.marks import CAP_UP_TO, HALF, LOWEST_TOP, has_clear_scale
from teambuilder.importing.layouts.sums import find_parts
from teambuilder.importing.layouts.vocabulary import THEORY_MARKS, is_never_marks, is_piece_of_work, names_laboratory
from teambuilder.importing.reading import parse_number

# What follows a course's name in a heading such as "Physics Total" or "物理平时成绩".
SUFFIX = re.compile(
    r"(?i)(?P<course>.+?)(?:[\s_\-:(]+(?:total|score|marks?|grade|grade points?|gp|credits?|evaluation|resit|max"
    r"|internal|external|midterm|final|exam|coursework)\)?|[\s_\-(]*(?:(?:平时|期中|期末|总评|补考|重修)(?:成绩)?|成绩|学分|绩点)\)?)"
)


def arrange_grades(columns: Columns, contents: Contents) -> Layout:
    choices = contents.choices
    for suffix in ("score", "mark", "marks"):
        # Beside "Midterm Score", "Final Score" is the last exam's and not the course's.
        if (final := columns.headed(f"final{suffix}")) and columns.headed(f"midterm{suffix}", f"mid{suffix}"):
            final.name = "Final exam"
    if not columns.first(*COURSE_ROLES) and choices.layout in (None, Layout.LONG):
        judge(columns, *detect.COURSE_DETECTORS)
    elif columns.first(Role.COURSE):
        judge(columns, headed_as([Role.COURSE_NAME]))
    shared = _shared_courses(columns)
    judge(columns, *detect.MARK_DETECTORS, detect.worked_out)
    layout = choices.layout or _layout(columns, len(shared), contents)
    if layout == Layout.WIDE:
        _arrange_wide(columns, shared, contents)
    else:
        if layout == Layout.LONG and (year := columns.first(Role.YEAR)) and year.key == "year":
            year.assign(Role.TERM)
        if (weight := columns.first(Role.WEIGHT)) and not columns.first(Role.PART):
            weight.assign(Role.SKIP if columns.first(Role.CREDITS) or weight.share(r"[\d.,]+") < 1 else Role.CREDITS)
        _arrange_course(columns, any_marks_are_items=layout == Layout.GRADEBOOK)
    _report(columns, layout, contents)
    return layout


def _layout(columns: Columns, shared_courses: int, contents: Contents) -> Layout:
    chosen, course = {c.role for c in columns if c.is_chosen}, columns.first(*COURSE_ROLES)
    if Role.MARKS in chosen:
        return Layout.WIDE
    if chosen & {Role.GRADE, Role.ITEM, *COURSE_ROLES} or (contents.choices.course and not course):
        return Layout.LONG if course else Layout.GRADEBOOK
    work, subjects = columns.all(Role.ITEM), len(columns.all(Role.MARKS))
    totals = [c for c in columns.all(Role.GRADE) if c.marks and not (subjects and _could_be_school_year(c))]
    if course:
        is_degree = subjects > max(1, len(work)) and not columns.varies(course)
        return Layout.WIDE if is_degree and not (totals and columns.named(Role.CREDITS)) else Layout.LONG
    coursework = sum(not names_laboratory(column.name) for column in work)
    # Beside homework and a midterm, headings such as Poster are pieces of work too.
    is_one = any(c.key in vocabulary.COURSE_TOTALS for c in totals) or (totals and 1 < coursework >= subjects / 3)
    if shared_courses > 1 or (subjects and not totals and not coursework):
        return Layout.WIDE
    if totals and subjects == 1 and not work and not is_one:
        return Layout.WIDE if columns.named(Role.LABORATORY) else Layout.GRADEBOOK
    if is_one or not (subjects > len(work) or (subjects == len(work) > 0 and not totals)):
        return Layout.GRADEBOOK
    for total in (column for column in totals if not vocabulary.AVERAGE.search(column.key)):
        if (found := find_parts(total, detect.parts_beside(total, columns))) and found.is_weighted:
            text = _("“%s” weighs the other columns unequally. Are they courses, or parts of one course?") % total.title
            options = {Layout.WIDE.value: _("Each is a course"), Layout.GRADEBOOK.value: _("Parts of one course")}
            contents.ask("layout", text, options, *(part.title for part in found.parts))
    return Layout.WIDE


def _shared_courses(columns: Columns) -> dict[str, list[Column]]:
    """Columns that make up one course together: under one merged heading, or starting with the same name."""
    free = columns.all(None, Role.GRADE, Role.ITEM, Role.CREDITS, Role.OUT_OF, *detect.BESIDE_THE_GRADE)
    is_part = {c: c.names_any(*detect.KNOWN_ROLES) or is_piece_of_work(c.name) for c in free}
    parts, spans = Counter(c.group for c in free if is_part[c]), Counter(columns[0].table.groups)
    found, plain = defaultdict(list), defaultdict(list)
    for column in free:
        if column.group and parts[column.group] == spans[column.group]:
            found[column.group].append(column)
        elif not is_part[column] and (match := SUFFIX.fullmatch(column.name)):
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


def _arrange_wide(columns: Columns, shared: dict[str, list[Column]], contents: Contents) -> None:
    for course, members in shared.items():
        for column in members:
            column.course, column.name = course, column.name.removeprefix(course).strip(" _-:()") or "grade"
            column.role, column.is_disputed = column.role if column.is_chosen else None, False
        judge(Columns(members), *detect.MARK_DETECTORS)
        _arrange_course(Columns(members), any_marks_are_items=True)
    for column in columns.all(None, Role.MARKS, Role.ITEM, *COURSE_ROLES, Role.DEPARTMENT, *detect.KNOWN_ROLES):
        if column.course or column.is_chosen or not column.sample or column.role in (Role.TERM, Role.VOIDED):
            continue
        is_kind = column.names_any(Role.LABORATORY) or column.key in THEORY_MARKS
        if column.role in (Role.MARKS, Role.ITEM) or (is_kind and column.holds_marks):
            column.assign(Role.MARKS, column.note)
            # A row of weights over courses gives their credits.
            column.credits = column.credits or (None if column.likely_out_of else column.weight)
        else:
            column.assign(Role.SKIP, column.note if column.role == Role.GRADE else _("Not a course"))
    unscaled = [column for column in columns.all(Role.MARKS) if not column.out_of]
    pooled = [number for column in unscaled for number in column.numbers]
    for column in unscaled:
        column.pooled = pooled
        if pooled and len(set(column.sample)) <= 3 and column.share("[A-F]") == 1:
            message = _("A column of a few letters was read as a course. If it is a class or group, leave it out.")
            contents.findings.warn(message, column.title)


def _arrange_course(columns: Columns, *, any_marks_are_items: bool) -> None:
    others, laboratory = columns.all(Role.MARKS), columns.first(Role.LABORATORY)
    has_items = any_marks_are_items and columns.first(Role.ITEM)
    if has_items and laboratory and (laboratory.key == "lab" or laboratory.weight):
        laboratory.assign(Role.ITEM, _("It holds marks"))
    for column in others:
        column.assign(Role.ITEM if any_marks_are_items else Role.SKIP, column.note if any_marks_are_items else "")
    weighted = [column for column in columns.all(Role.ITEM) if column.weight and column.weight == column.likely_out_of]
    if any(0 < max(column.numbers, default=0) < LOWEST_TOP * (column.weight or 0) for column in weighted):
        # Where one piece of work is plainly not marked out of its weight, none need be.
        for column in weighted:
            column.likely_out_of = None
    _choose_grade(columns)
    if not columns.first(Role.GRADE, Role.ITEM) and len(others) == 1:
        others[0].assign(Role.GRADE, _("The only column of marks"))
        others[0].is_disputed = any(not column.sample for column in columns.named(Role.GRADE))
    if grade := columns.first(Role.GRADE):
        for column in columns.all(Role.ITEM):
            column.assign(Role.SKIP, _("The total is used instead"))
        if not grade.is_percent and not re.match("percent|pct", grade.key):
            grade.maximums = columns.first(Role.OUT_OF)


def _choose_grade(columns: Columns) -> None:
    named, items = columns.all(Role.GRADE), columns.all(Role.ITEM)
    # A formula that was never calculated is saved as 0 or as nothing.
    usable = [column for column in named if column.has_grades or not items]
    usable = [column for column in usable if column.holds_marks] or ([] if items else usable)
    if not columns.first(Role.LABORATORY):
        usable = [column for column in usable if column.key not in THEORY_MARKS] or usable
    reasons = {column: column.note for column in named}
    for column in named:
        column.assign(Role.SKIP, _("Another total") if column in usable else "")
    if columns.first(Role.GRADE) or not usable:
        return
    if not columns.first(Role.OUT_OF) and (maximums := next((c for c in usable if _is_maximum(c, usable)), None)):
        maximums.assign(Role.OUT_OF)
        usable.remove(maximums)
    for column in usable:
        _infer_total_scale(column, columns.all(Role.ITEM, Role.EVALUATION, Role.LABORATORY))
    best = min(usable, key=lambda column: _preference(column, columns))
    best.assign(Role.GRADE, reasons[best])


def _preference(column: Column, columns: Columns) -> tuple[int, ...]:
    """Of several columns for one result, the least doubtful. The gravest doubt is listed first."""
    is_points = bool(vocabulary.GRADE_POINTS.search(column.key))
    is_words = sum(mark.is_word for mark in column.marks) > NEARLY_ALL * len(column.marks)
    is_average = column.key in ("average", "avg", "mean") and not is_words
    is_classes_average = is_average and bool(columns.first(*COURSE_ROLES))
    is_bare = not (columns.first(Role.OUT_OF) or column.has_stated_scale or is_words or is_points)
    doubts = is_classes_average, is_words and column.key.endswith("result"), is_points, _could_be_school_year(column)
    is_unclear = is_bare and (not has_clear_scale(column) or 0 < max(column.numbers, default=0) <= HALF)
    rank = detect.grade_rank(column)
    return *doubts, is_unclear, is_words, rank is None, rank or 0


def _could_be_school_year(column: Column) -> bool:
    return column.key == "grade" and column.share(r"\d|1[0-3]") == 1


def _is_maximum(column: Column, others: list[Column]) -> bool:
    """Beside "Marks obtained", "Total marks" is what they are out of."""
    points = next((c for c in others if c is not column and re.search("obtained|earned|^score$|^marks?$", c.key)), None)
    if not (points and column.key.startswith("total")) or column.share(r"\d*[05]") < 1 or len(set(column.sample)) > 4:
        return False
    pairs = zip(map(parse_number, points.cells), map(parse_number, column.cells), strict=True)
    shares = [mark / top for mark, top in pairs if mark is not None and top]
    return bool(shares) and min(shares) < 1 and max(shares) <= CAP_UP_TO


def _infer_total_scale(total: Column, parts: list[Column]) -> None:
    """A total that is the sum of its parts is out of the sum of their maximums, and they are not all percentages."""
    rows = zip(total.figures, *(part.figures for part in parts), strict=True)
    sums = [(figure, sum(filter(None, marks))) for figure, *marks in rows if figure]
    if total.has_stated_scale or len(parts) < 2 or not sums or any(abs(a - b) > 0.51 for a, b in sums):
        return
    if all(tops := [part.out_of or part.likely_out_of or 0 for part in parts]):
        total.out_of = sum(tops)
    elif max(summed for _figure, summed in sums) > 100:
        total.needs_scale = True
    elif all(any(part.figures) for part in parts):
        for part in parts:
            part.needs_scale = True


def _report(columns: Columns, layout: Layout, contents: Contents) -> None:
    findings, choices, grade = contents.findings, contents.choices, columns.first(Role.GRADE)
    for column in columns:
        if column.is_disputed and (layout == Layout.WIDE or grade in (None, column)):
            role = Role.MARKS if layout == Layout.WIDE else Role.GRADE if grade else Role.ITEM
            ask_about(contents, column.title, role, column.sample)
        elif column.detector == detect.worked_out.__name__ and column.role == Role.SKIP:
            findings.warn(_("A column of places, or of sums or averages of others, was left out."), column.title)
        elif column.detector == detect.unnamed_course.__name__ and column.role == Role.COURSE:
            findings.warn(column.note + ".", column.title)
    if layout == Layout.LONG and choices.course:
        findings.warn(_("The file names its courses, so the course code that you gave is not used."))
    if layout != Layout.GRADEBOOK or choices.course or choices.layout or columns.first(Role.PART):
        return
    # Were these rows different courses, taking the best of them would flatter everyone.
    are_attempts = any(re.search("attempt|sitting|versuch|性质|date|started", c.key) for c in columns.all(Role.TERM))
    rows_each = Counter(columns.students).values()
    if sum(count > 1 for count in rows_each) > max(3, len(rows_each) / 2) and not are_attempts:
        advice = _(
            "Say which does (--map course=COL), or give the one course that they are attempts at (--course CODE)."
        )
        findings.error(_("Most students have several rows, but no column names a course.") + " " + advice)
