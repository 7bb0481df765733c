"""Makes a table's columns, and reads what their headings state: maximums, weights and credits."""

import re
from collections import Counter

from teambuilder.importing.layouts.choices import KEY_ROLES, Role
from teambuilder.importing.layouts.columns import LARGEST_MARK, Column
from teambuilder.importing.layouts.contents import Contents, title_key
from teambuilder.importing.layouts.vocabulary import MEMBER_HEADING, RANKS, key, ranks_of
from teambuilder.importing.reading import Table, parse_figure, parse_number

NUMBER = r"(\d+(?:[.,]\d+)*)"
STATED_OUT_OF = re.compile(
    rf"[(\[]?\s*(?:\b(?:out[ _]of|max(?:imum)?\.?(?: marks?| points| score)?|sur|von|sobre|m\.?m\.?)[\s:=_]*|满分:?"
    rf"|(?<!\d)/\s*){NUMBER}\s*(?:分|pts|points|marks)?\s*[)\]]?$|[(\[]\s*(?:0\s*(?:-|–|to)\s*{NUMBER}|{NUMBER}\s*"
    r"(?:pts?\.?|points?|marks?|分制?|punkte))\s*[)\]]?$"
    rf"|(?:\s[-–]|[:,])\s*{NUMBER} ?(?:pts\.?|points|marks)$|[\s_]{NUMBER}pts$",
    re.IGNORECASE,
)
STATED_CREDITS = re.compile(
    rf"[(\[]\s*(?:{NUMBER}\s*(?:credits?|cr\.?|ects|cp|lp|units?|学分)|(?:credits?|ects|学分|coeff?\.?)[\s:=]*{NUMBER})\s*[)\]]",
    re.IGNORECASE,
)
STATED_WEIGHT = re.compile(
    rf"(?i)[(\[,]?\s*(?:weight(?:ing)?|权重|占比?)?[\s:=]*{NUMBER}\s*%(?: of [a-z ]+(?=[)\]]))?\s*[)\]]?$"
    rf"|^{NUMBER}\s*%[\s:-]*(?=\w)|[(\[](?:weight|权重)[\s:=]*{NUMBER}[)\]]$"
)
STATED_FRACTION = re.compile(r"(?:[(\[](?:w ?= ?|[x×*] ?)?| [x×*] ?)(0[.,]\d+)[)\]]?$")
STATED_PERCENT = re.compile(r"[(\[]\s*(%|percent(age)?|百分制)\s*[)\]]$|\s*%$", re.IGNORECASE)
BARE_NUMBER = re.compile(rf"[(\[{{]\s*{NUMBER}\s*[)\]}}]$")
SMALL_DECIMAL = re.compile(r"(?<!\d)/\s*(\d\.\d)$|[\[(](\d\.\d)[\])]$")


def make_columns(table: Table, contents: Contents) -> list[Column]:
    columns, repeats, seen = [], Counter(table.header), Counter[str]()
    chosen = {title_key(title): role for title, role in contents.choices.columns.items()}
    for index, (group, heading) in enumerate(zip(table.groups, table.header, strict=True)):
        if heading or any(row[index] for row in table.rows):
            title = (f"{group} {heading}".strip() if repeats[heading] > 1 else heading)[:400] or f"#{index + 1}"
            seen[title] += 1
            title += f" #{seen[title]}" if seen[title] > 1 else ""
            role = chosen.get(title_key(title))
            columns.append(Column(table, contents, index, title, heading, group, role, is_chosen=bool(role)))
            _read_heading(columns[-1])
    return columns


def _read_heading(column: Column) -> None:
    name = column.heading.replace("【", "[").replace("】", "]")

    def take(pattern: re.Pattern[str]) -> float | None:
        nonlocal name
        if not (found := pattern.search(name)):
            return None
        name = (name[: found.start()] + name[found.end() :]).strip()
        return parse_number(next(filter(None, found.groups())), large=True)

    column.credits, fraction = take(STATED_CREDITS), take(STATED_FRACTION)
    if found := re.fullmatch(r"(.+)/\w*[修选]\w*/(\d(?:\.\d+)?)", name):
        name, column.credits = found[1], float(found[2])
    elif (figure := take(SMALL_DECIMAL)) is not None:
        # It is the top of a grade-point scale if the marks fit under it, and otherwise the credits.
        fits = column.numbers and column.highest <= figure * 1.1
        column.out_of, column.credits = (figure, None) if fits else (None, figure)
    before, weight, after = take(STATED_OUT_OF), take(STATED_WEIGHT), take(STATED_OUT_OF)
    column.out_of, column.likely_out_of, column.weight = before or after or column.out_of, weight, weight or fraction
    if (above := parse_figure(column.group)) and Role.GRADE not in ranks_of(name):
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
    highest = max(column.numbers[:-1], default=column.highest)
    is_plausible = 5 < figure <= 100 or highest > 100 or column.heading.endswith(("]", "}"))
    fits = is_plausible and bool(column.numbers) and highest <= figure * 1.1
    return 0 < figure <= LARGEST_MARK and not text.startswith("0") and (figure % 5 == 0 or fits)


def heading_score(row: list[str]) -> int:
    """How much a row looks like the headings: it must name the student, and the more else it names the better."""
    cells = {key(re.split(r"[(\[（]", cell)[0]) for cell in row if 0 < len(cell) < 80 and cell[-1] not in ":："}
    naming = (cell in RANKS[role] for cell in cells for role in (*KEY_ROLES, Role.MEMBERS, Role.COMPETITION))
    if not any(naming) and not any(map(MEMBER_HEADING.fullmatch, cells)):
        return 0
    known = sum(any(cell in ranks for ranks in RANKS.values()) for cell in cells)
    return 3 * known + sum(bool(cell) and not re.fullmatch(r"[\d\W]+", cell) for cell in set(row))
