"""Sorts students' rows from the rest: maximum points, averages, signatures and test accounts."""

import re
from dataclasses import replace

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import KEY_ROLES, Role
from teambuilder.importing.layouts.columns import Sheet
from teambuilder.importing.layouts.vocabulary import FILLERS, RANKS, key, key_set, keys, words
from teambuilder.importing.layouts.words import NO_MARK, parse_mark
from teambuilder.importing.reading import Table, parse_figure

MAXIMUM_LABELS = {*RANKS[Role.OUT_OF], *keys("points, total points, max pts, mögliche punkte, puntos posibles")}
MAXIMUM_LABELS |= key_set("points possibles, pontos possíveis, 可能的分数, 总分值, 分值, marks out of")
WEIGHT_LABELS = key_set("weight, weights, weighting, weightage, 权重, 占比, 比例, gewichtung, trọng số")
STATED_BY_LABEL = dict.fromkeys(MAXIMUM_LABELS, "out_of") | dict.fromkeys(RANKS[Role.CREDITS], "credits")
STATED_BY_LABEL |= dict.fromkeys(WEIGHT_LABELS, "weight")
# Rows with these labels describe the columns wherever they stand.
STATING_LABELS = key_set("points possible, possible points, out of, full marks, 满分") | WEIGHT_LABELS
OTHER_LABELS = key_set("date, due date, due, manual posting, muted, category, type, unit, units, text, id")
SUMMARY = re.compile(
    r"(class|course|overall|grand|group|column)?(totals?|sum|subtotal|averages?|avg|mean|median|mode|max(imum)?|min(imum)?"
    r"|highest|lowest|count|std?dev|sd|standarddeviation|passrate|summary)(score|marks?|grade|students)?"
    r"|moyenne(.*classe)?|durchschnitt|mittelwert|summe|gesamt|promedio|media|totale"
    r"|(班级|全班|各科)?(平均|均分|合计|总计|小计|总分|最高|最低|及格率|优秀率|标准差|人数|统计).{0,4}"
)
STATISTICS = key_set(
    "average, avg, mean, median, total, std, standard, highest, lowest, top, pass, passed, failed, students"
)
BESIDE_STATISTICS = FILLERS | key_set("class, section, no, number, count, dev, deviation, percent, percentage, rate")
PROSE = re.compile(
    r"[:：]|签名|签字|制表|审核|^共.*[条人]|第.*页|_{3}|\bsignature"
    r"|\b(prepared|checked|approved|verified) by|^(signed|printed|generated|exported|page \d)",
    re.I,
)
TEST_ACCOUNT = re.compile(
    r"(?i)student, test|test student|.*_?previewuser|测试学生|学生, 测试|étudiant, test|estudiante de prueba"
)
CODE = re.compile(r"[!-~]*[\d@][!-~]*")


def unfold_panels(table: Table) -> Table:
    """The table as one list, where a printed sheet sets it in two or three panels side by side."""
    filled = [index for index, heading in enumerate(table.header) if heading]
    headings = [table.header[index] for index in filled]
    for panels in (3, 2):
        size = len(filled) // panels
        names_student = any(key(heading) in RANKS[role] for heading in headings[:size] for role in KEY_ROLES)
        if names_student and headings == headings[:size] * panels:
            parts = [filled[start : start + size] for start in range(0, len(filled), size)]
            rows = [[row[index] for index in part] for part in parts for row in table.rows]
            numbers = [number for number, row in zip(table.row_numbers * panels, rows, strict=True) if any(row)]
            groups, rows = [table.groups[index] for index in parts[0]], list(filter(any, rows))
            return replace(table, header=headings[:size], groups=groups, rows=rows, row_numbers=numbers)
    return table


def set_aside_other_rows(sheet: Sheet) -> None:
    """Leaves only students' rows in the table. Rows of maximums, credits or weights go to their columns."""
    table, findings, kept = sheet.table, sheet.contents.findings, list[int]()
    naming = [column for role in KEY_ROLES for column in sheet.all(role)]
    names_in, is_keyed_by_name = sheet.joined(naming), not sheet.first(Role.STUDENT, Role.LOGIN, Role.EMAIL)
    kinds = {names: _kind_of_row(names, is_keyed_by_name) for names in set(names_in)}
    labels = [cell for cell in naming[0].sample if _kind_of_row((cell,), is_keyed_by_name) == "student"]
    has_codes = sum(bool(re.fullmatch(r"\S*[\d@]\S*", cell)) for cell in labels) > len(labels) / 2
    for row, (cells, names) in enumerate(zip(table.rows, names_in, strict=True)):
        # Above the first student, words among codes may label a row that describes the columns.
        if kinds[names] == "student" and (kept or not has_codes or re.search(r"\d|@", "".join(names))):
            kept.append(row)
        elif (not kept or STATING_LABELS & set(map(key, names))) and _describe_columns(cells, names, sheet):
            continue
        elif kinds[names] == "test":
            findings.skip(_("A learning system’s test student"), sheet.place(row))
        elif (kinds[names] or _kind_of_row(tuple(filter(None, cells))[:1], False)) == "other":
            findings.skip(_("Totals, averages or notes, not a student"), sheet.place(row))
        else:
            kept.append(row)
    while len(kept) > 1 and _is_footer(sheet, kept[-1], kept[-2], names_in[kept[-1]], has_codes):
        findings.skip(_("Below the table, and not a student"), sheet.place(kept.pop()))
    if len(kept) < len(table.rows):
        table.rows, table.row_numbers = [table.rows[row] for row in kept], [table.row_numbers[row] for row in kept]
        for column in sheet:
            column.read_cells()


def _kind_of_row(names: tuple[str, ...], is_keyed_by_name: bool) -> str:
    """“student”, “test” or “other”, from the cells that would name a student. Empty if they all are."""
    if not (label := next(filter(None, names), "")):
        return ""
    if TEST_ACCOUNT.fullmatch(label) or any(TEST_ACCOUNT.fullmatch(n) and n.lower() != "test student" for n in names):
        return "test"
    if label.isdigit() or CODE.fullmatch(label):
        return "student"
    named = words(label.replace("%", " percent"))
    is_phrase = len(named) > 1 and not STATISTICS.isdisjoint(named) and set(named) <= STATISTICS | BESIDE_STATISTICS
    is_label = is_phrase or SUMMARY.fullmatch(key(label)) or key(label) in STATED_BY_LABEL or key(label) == "date"
    # Max and Min are also people.
    could_be_a_name = key(label) in ("max", "min", "mean", "sum") and (is_keyed_by_name or len(set(names) - {""}) > 1)
    return "other" if (is_label and not could_be_a_name) or PROSE.search(label) else "student"


def _describe_columns(row: list[str], names: tuple[str, ...], sheet: Sheet) -> bool:
    """Gives the columns their maximums, credits or weights from the row. False if it is not about the columns."""
    labels = {key(next(filter(None, row))), *map(key, names)} - {""}
    sheet.row_labels |= labels
    figures = {column: parse_figure(row[column.index], large=True) for column in sheet}
    stated = next((what for label, what in STATED_BY_LABEL.items() if label in labels), None)
    shares = [parse_figure(cell) or 0 for cell in row if cell.endswith("%") and cell != "100%"]
    if any("readonly" in key(cell) for cell in row):
        stated = "out_of"
    elif not any(names) and len(shares) > 1 and round(sum(shares)) == 100:
        stated = stated or "weight"
    for column in sheet:
        if stated and figures[column] is not None:
            setattr(column, stated, figures[column])
        elif not any(names) and (found := re.fullmatch(r"\(?(?:/|out of|max\.?) ?(\d+)\)?", row[column.index])):
            column.out_of = float(found[1])
    is_units = all(len(cell) < 12 and not cell.isupper() for cell in row) and sum(map(bool, row)) > len(set(row))
    is_only_words = not any(figures.values()) and (is_units or not any(names))
    return bool(stated or is_only_words or (any(names) and labels & OTHER_LABELS))


def _is_footer(sheet: Sheet, last: int, previous: int, names: tuple[str, ...], has_codes: bool) -> bool:
    row, above = sheet.table.rows[last], sheet.table.rows[previous]
    has_marks = any(parse_mark(cell, sheet.contents.words) not in (None, NO_MARK) for cell in row)
    if any(names):
        is_words = has_codes and not any(map(CODE.fullmatch, names))
        return is_words and not has_marks and sum(map(bool, names)) == 1 and sum(map(bool, row)) <= 2
    # Unlabelled formulas leave the columns of words empty, where a student's further course would fill one.
    shared = (mine for mine, theirs in zip(row, above, strict=True) if mine and theirs)
    return not has_marks or all(parse_figure(cell) is not None for cell in shared)
