"""Sorts students' rows from the rest: maximum points, averages, signatures and test accounts."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace

from django.utils.translation import gettext as _

from teambuilder.collection.rosters import is_address
from teambuilder.importing.layouts.choices import KEY_ROLES, PERSON_ROLES, Role
from teambuilder.importing.layouts.columns import EMAIL, Columns
from teambuilder.importing.layouts.contents import Contents, Person, quoted
from teambuilder.importing.layouts.vocabulary import FILLERS, RANKS, key, key_set, keys, words
from teambuilder.importing.layouts.words import NO_MARK, Words, parse_mark
from teambuilder.importing.reading import Table, parse_number

MAXIMUM_LABELS = {*RANKS[Role.OUT_OF], *keys("points, total points, max pts, mögliche punkte, puntos posibles")}
MAXIMUM_LABELS |= key_set("points possibles, pontos possíveis, 可能的分数, 总分值, 分值, marks out of")
WEIGHT_LABELS = key_set("weight, weights, weighting, weightage, 权重, 占比, 比例, gewichtung, trọng số")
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
ROUNDED_NUMBER = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)
NO_VALUE = {"-", "_", "--", "n/a", "#n/a", "null", "nan", "none", "无"}
LONGEST = {"number": 254, "login": 254, "email": 254, "name": 200, "first_name": 200, "last_name": 200}
LONGEST |= {"major": 120, "year": 40}


def unfold_panels(table: Table) -> Table:
    """A printed sheet may set its list in two panels, side by side."""
    filled = [index for index, heading in enumerate(table.header) if heading]
    headings = [table.header[index] for index in filled]
    for panels in (3, 2):
        size = len(filled) // panels
        names_student = any(key(heading) in RANKS[role] for heading in headings[:size] for role in KEY_ROLES)
        if names_student and headings == headings[:size] * panels:
            parts = [filled[start : start + size] for start in range(0, len(filled), size)]
            numbered = list(zip(table.row_numbers, table.rows, strict=True))
            found = [(n, cells) for part in parts for n, row in numbered if any(cells := [row[i] for i in part])]
            rows, numbers = [cells for _n, cells in found], [n for n, _cells in found]
            groups = [table.groups[index] for index in parts[0]]
            return replace(table, header=headings[:size], groups=groups, rows=rows, row_numbers=numbers)
    return table


def set_aside_other_rows(table: Table, columns: Columns, contents: Contents) -> None:
    """Leaves only students' rows in the table. Rows of maximums, credits or weights go to their columns."""
    naming = [column for role in KEY_ROLES for column in columns.all(role)]
    is_keyed_by_name = not columns.first(Role.STUDENT, Role.LOGIN, Role.EMAIL)
    indexes = [column.index for column in naming]
    places = contents.places(table)
    kept: list[int] = []
    verdicts: dict[tuple[str, ...], str] = {}
    labels = [cell for cell in naming[0].sample if _verdict((cell,), is_keyed_by_name) == "student"]
    has_codes = sum(bool(re.fullmatch(r"\S*[\d@]\S*", cell)) for cell in labels) > len(labels) / 2
    named = zip(*(column.cells for column in naming), strict=True)
    for position, (row, names) in enumerate(zip(table.rows, named, strict=True)):
        if (verdict := verdicts.get(names)) is None:
            verdict = verdicts[names] = _verdict(names, is_keyed_by_name)
        if verdict == "student" and (kept or not has_codes or re.search(r"\d|@", "".join(names))):
            kept.append(position)
        elif (not kept or STATING_LABELS & set(map(key, names))) and _describes_columns(row, columns, names):
            continue
        elif verdict == "test":
            contents.findings.skip(_("A learning system’s test student"), places.row(position))
        elif verdict == "other" or (not any(names) and _verdict((next(filter(None, row)),), False) == "other"):
            contents.findings.skip(_("Totals, averages or notes, not a student"), places.row(position))
        else:
            kept.append(position)
    while len(kept) > 1 and _is_footer(table.rows[kept[-1]], table.rows[kept[-2]], indexes, has_codes, contents.words):
        contents.findings.skip(_("Below the table, and not a student"), places.row(kept.pop()))
    if len(kept) < len(table.rows):
        table.rows, table.row_numbers = [table.rows[i] for i in kept], [table.row_numbers[i] for i in kept]
        for column in columns:
            column.forget_cells()


def _verdict(names: tuple[str, ...], is_keyed_by_name: bool) -> str:
    label = next(filter(None, names), "")
    if not label:
        return "nobody"
    if TEST_ACCOUNT.fullmatch(label) or any(TEST_ACCOUNT.fullmatch(n) and n.lower() != "test student" for n in names):
        return "test"
    if label.isdigit():
        return "student"
    # Max and Min are also people.
    could_be_a_name = key(label) in ("max", "min", "mean", "sum") and (is_keyed_by_name or len(set(names) - {""}) > 1)
    is_label = _names_a_statistic(label) or key(label) in MAXIMUM_LABELS or key(label) in RANKS[Role.CREDITS]
    is_code = re.fullmatch(r"\S*[\d@]\S*", label) and label.isascii()
    is_other = (is_label and not could_be_a_name) or key(label) in ("date", *WEIGHT_LABELS) or PROSE.search(label)
    return "other" if is_other and not is_code else "student"


def _names_a_statistic(label: str) -> bool:
    named = words(label.replace("%", " percent"))
    is_phrase = len(named) > 1 and not STATISTICS.isdisjoint(named) and set(named) <= STATISTICS | BESIDE_STATISTICS
    return is_phrase or bool(SUMMARY.fullmatch(key(label)))


def _describes_columns(row: list[str], columns: Columns, names: tuple[str, ...]) -> bool:
    """A row between the headings and the first student."""
    labels = {key(next(filter(None, row))), *map(key, names)} - {""}
    figures = {column: parse_number(row[column.index].rstrip("%"), large=True) for column in columns}
    if labels & MAXIMUM_LABELS or any("readonly" in key(cell) for cell in row):
        for column, figure in figures.items():
            column.out_of = column.out_of if figure is None else figure
    elif labels & RANKS[Role.CREDITS].keys() and any(figures.values()):
        for column, figure in figures.items():
            column.credits = figure
    elif labels & WEIGHT_LABELS or (not any(names) and _are_shares_of_a_whole(row)):
        for column, figure in figures.items():
            column.weight = figure
    elif not any(names):
        for column in columns:
            if found := re.fullmatch(r"\(?(?:/|out of|max\.?) ?(\d+)\)?", row[column.index]):
                column.out_of = float(found[1])
        return not any(figures.values())
    else:
        is_units = not any(figures.values()) and all(len(cell) < 12 and not cell.isupper() for cell in row)
        return bool(labels & OTHER_LABELS) or (is_units and sum(map(bool, row)) > len(set(row)))
    return True


def _are_shares_of_a_whole(row: list[str]) -> bool:
    shares = [parse_number(cell[:-1]) or 0 for cell in row if cell.endswith("%") and cell != "100%"]
    return len(shares) > 1 and round(sum(shares)) == 100


def _is_footer(row: list[str], above: list[str], indexes: list[int], has_codes: bool, scale: Words) -> bool:
    names = [row[index] for index in indexes]
    has_marks = any(parse_mark(cell, scale) not in (None, NO_MARK) for cell in row)
    if any(names):
        is_words = has_codes and not any(re.fullmatch(r"[!-~]*[\d@][!-~]*", name) for name in names)
        return is_words and not has_marks and sum(map(bool, names)) == 1 and sum(map(bool, row)) <= 2
    # Unlabelled formulas leave the columns of words empty, where a student's further course would fill one.
    shared = (mine for mine, theirs in zip(row, above, strict=True) if mine and theirs)
    return not has_marks or all(parse_number(cell.rstrip("%")) is not None for cell in shared)


def read_people(table: Table, columns: Columns, contents: Contents, *, one_row_each: bool) -> list[Person | None]:
    """The student of each row."""
    places, findings = contents.places(table), contents.findings
    used = {role: column for role in PERSON_ROLES if (column := columns.first(role))}
    by_cells: dict[tuple[str, ...], Person | None] = {}
    by_key: dict[str, Person] = {}
    people: list[Person | None] = []
    cells_of = {role: column.cells for role, column in used.items()}
    if len(tags := columns.all(Role.TAGS)) > 1:
        rows = zip(*(column.cells for column in tags), strict=True)
        cells_of[Role.TAGS] = [";".join(cell for cell in row if cell.casefold() not in NO_VALUE) for row in rows]
    for index, cells in enumerate(zip(*cells_of.values(), strict=True)):
        if cells not in by_cells:
            person = make_person(dict(zip(used, cells, strict=True)), places.row(index), contents)
            if person and (earlier := by_key.setdefault(person.key.casefold(), person)) is not person:
                _merge(earlier, person, contents, is_suspect=one_row_each)
                person = earlier
            if person and person.key == person.name and columns.first(Role.STUDENT, Role.LOGIN, Role.EMAIL):
                findings.warn(_("A student with no number, user name or e-mail is known by name."), person.place)
            by_cells[cells] = person
        people.append(by_cells[cells])
    rows_each = Counter(people)
    unnamed = rows_each.pop(None, 0)
    if not one_row_each and people and people[0] and 2 * unnamed >= len(rows_each) == rows_each.total() > 1:
        _fill_down(people, table, contents)
    elif one_row_each and not columns.first(Role.TERM):
        for person, count in rows_each.items():
            if person and count > 1 and person.key == person.name:
                message = _("%s has several rows. Add a column of student numbers, to tell namesakes apart.")
                findings.error(message % quoted(person.name), person.place)
    contents.people.append(list(by_key.values()))
    return people


def _fill_down(people: list[Person | None], table: Table, contents: Contents) -> None:
    """A list may name each student once, over their rows. Rows below the last student alone do not show that."""
    answer, blank = contents.choices.rows_without_student, [row for row, person in enumerate(people) if not person]
    if answer == "skip":
        return
    for row in blank:
        people[row] = people[row - 1]
    if not answer and {people[row] for row in blank} == {people[-1]}:
        options = {"above": _("The student above"), "skip": _("Nobody: leave them out")}
        examples = (f"{contents.places(table).row(r)}: {', '.join(filter(None, table.rows[r]))}" for r in blank)
        contents.ask("rows_without_student", _("Whose are the rows that name no student?"), options, *examples)
    contents.findings.warn(_("Each student is named once, so rows with no student belong to the one above."))


def make_person(cells: dict[Role, str], place: str, contents: Contents) -> Person | None:
    given = {role.value: " ".join(cell.split()) for role, cell in cells.items() if cell.casefold() not in NO_VALUE}
    tags = [tag.strip() for tag in re.split("[,;|，；、]", given.pop("tags", "")) if tag.strip()]
    given["number"] = _identifier(given.pop("student", ""))
    person = Person(place, tags=tags, **given)
    person.login, person.year = _identifier(person.login), _identifier(person.year)
    if ROUNDED_NUMBER.fullmatch(person.number):
        message = _("a spreadsheet has rounded the student number to %s. Export it again, with that column as text.")
        contents.findings.error(message % quoted(person.number), place)
    if person.email and not is_address(person.email):
        message = _("An e-mail address that is not valid was left out.")
        contents.findings.warn(message, f"{place}: {quoted(person.email)}")
        person.email = ""
    if EMAIL.fullmatch(person.number) and is_address(person.number):
        person.email, person.number = person.email or person.number, ""
    if EMAIL.fullmatch(person.name) and is_address(person.name):
        person.email, person.name = person.email or person.name, ""
    if not person.email and EMAIL.fullmatch(person.login) and is_address(person.login):
        person.email = person.login
    _complete_name(person)
    for field, longest in LONGEST.items():
        if len(value := getattr(person, field)) > longest:
            message = _("%(value)s is longer than %(longest)d characters.")
            contents.findings.error(message % {"value": quoted(value), "longest": longest}, place)
    return person if person.key else None


def _identifier(text: str) -> str:
    """Without the marks that keep it text in a spreadsheet, or the .0 that it gains as a number."""
    if text.isascii() and text.isalnum():
        return text
    text = re.sub(r"^[#'`]|^=\"(.*)\"$", r"\1", unicodedata.normalize("NFKC", text))
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def _complete_name(person: Person) -> None:
    if person.name.count(",") == 1 and not person.first_name and not person.last_name:
        person.last_name, person.first_name = (part.strip() for part in person.name.split(","))
        person.name = ""
    if not person.name:
        is_chinese = re.fullmatch(r"[\u4e00-\u9fff]+", person.last_name + person.first_name)
        western = f"{person.first_name} {person.last_name}".strip()
        person.name = person.last_name + person.first_name if is_chinese else western


def could_be_one_person(name: str, other: str) -> bool:
    return not name or not other or key(name) == key(other) or bool(set(words(name)) & set(words(other)))


def _merge(earlier: Person, later: Person, contents: Contents, is_suspect: bool) -> None:
    if key(earlier.name) != key(later.name) and earlier.name and later.name:
        names = {"key": quoted(later.key), "name": quoted(later.name), "other": quoted(earlier.name)}
        clash = _("%(key)s is %(name)s here, but %(other)s in %(place)s.") % (names | {"place": earlier.place})
        if is_suspect and set(words(earlier.name)) != set(words(later.name)):
            contents.findings.error(clash, later.place)
        else:
            contents.findings.warn(_("One student has two names; the first is kept."), f"{later.place}: {clash}")
    for field, value in vars(later).items():
        if not getattr(earlier, field):
            setattr(earlier, field, value)
