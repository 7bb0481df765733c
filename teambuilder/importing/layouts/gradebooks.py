"""The gradebooks of learning systems. Each function claims the columns that its system's export is known to have."""

import re
import unicodedata

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import Role
from teambuilder.importing.layouts.columns import Column, Columns
from teambuilder.importing.layouts.marks import grades_in
from teambuilder.importing.layouts.vocabulary import RANKS, key, keys
from teambuilder.importing.layouts.words import Words
from teambuilder.importing.reading import parse_number

CANVAS_ITEM = re.compile(r".*\(\d{3,}\)")
# The current score leaves unmarked work out; the final score counts it as 0.
CANVAS_TOTALS = keys(
    "current score, final score, unposted current score, unposted final score, current grade, final grade"
)
BLACKBOARD_ITEM = re.compile(
    r"(?P<name>.*)\[[^\]:]*:\s*(?P<up_to>[^\d\]]*)(?P<top>\d[\d.,]*)\s*(?P<shown>[^\]]*)\]\s*(\|.*)?"
)
BLACKBOARD_TOTALS = keys("overall grade, overall mark, overall total, weighted total, final grade, course grade, total")
MOODLE_COLUMN = re.compile(r"(?P<name>.*\S)\s*\((?P<shown>[^()\d]+)\)")
UNIX_TIME = r"1\d{9}(\.0+)?"


def recognise_system(columns: Columns) -> str:
    headings = [_plain(column) for column in columns]
    known = set(map(key, headings))
    has_items = any(map(CANVAS_ITEM.fullmatch, headings))
    if (known & {"sisuserid", "sisloginid"} or {"student", "id", "section"} <= known) and (
        has_items or known & {"currentscore", "finalscore"}
    ):
        return "Canvas"
    if any(re.search(r"(?i)\[total pts|\]\s*\|\d+$", heading) for heading in headings):
        return "Blackboard"
    if "endoflineindicator" in known or any(re.search(r"(?i)points grade\b|grade numerator$", h) for h in headings):
        return "Brightspace"
    shown = [key(found["shown"]) for heading in headings if (found := MOODLE_COLUMN.fullmatch(heading))]
    is_stamped = any(
        column.share(UNIX_TIME) == 1 and len(set(column.sample)) == 1 for column in (columns[0], columns[-1])
    )
    is_totalled = any(key(heading).startswith("coursetotal") for heading in headings)
    if (
        (shown and (is_stamped or is_totalled))
        or ("real" in shown and "emailaddress" in known)
        or "lastdownloadedfromthiscourse" in known
    ):
        return "Moodle"
    if any(heading.lower().endswith("- max points") for heading in headings):
        return "Gradescope"
    labels = {key(cell) for row in columns[0].table.rows[:3] for cell in row}
    return (
        "Google Classroom" if {"date", "points"} <= labels or ("points" in labels and "emailaddress" in known) else ""
    )


def assign_system_identity(system: str, columns: Columns) -> None:
    """Before the usual search for the student's columns."""
    if system == "Canvas":
        has_other_key = any((c := columns.headed(name)) and c.sample for name in ("sisuserid", "sisloginid"))
        if has_other_key and (own_id := columns.headed("id")):
            own_id.assign(Role.SKIP, _("Canvas's own number"))
        if name := columns.headed("student"):
            name.assign(Role.NAME)
    is_translated = not any(column.key in RANKS[Role.FIRST_NAME] for column in columns)
    if system == "Moodle" and is_translated and len(columns) > 6 and columns[5].share(r"\S+@\S+") > 0.8:
        for column, role in zip(columns, (Role.FIRST_NAME, Role.LAST_NAME, Role.STUDENT), strict=False):
            column.assign(role if column.sample else Role.SKIP)


def assign_system_marks(system: str, columns: Columns, words: Words) -> None:
    """Marks out the items, and the first total that holds grades."""
    totals = {
        "Canvas": _canvas,
        "Blackboard": _blackboard,
        "Brightspace": _brightspace,
        "Moodle": _moodle,
        "Gradescope": _gradescope,
        "Google Classroom": _google_classroom,
    }[system](columns)
    for total in totals:
        total.assign(Role.SKIP, _("Another total") if total.sample else _("Empty"))
    usable = (c for c in totals if not c.is_chosen and any(m.number or m.share for m in grades_in(c, words)))
    if not columns.first(Role.GRADE) and (best := next(usable, None)):
        best.assign(Role.GRADE)
    for column in columns.all(None):
        column.assign(Role.SKIP)


def _plain(column: Column) -> str:
    return unicodedata.normalize("NFKC", column.heading[:400])


def _canvas(columns: Columns) -> list[Column]:
    for column in columns:
        if column.role is None and (CANVAS_ITEM.fullmatch(_plain(column)) or column.out_of is not None):
            column.likely_out_of = None
            column.assign(Role.ITEM)
    totals = [total for name in CANVAS_TOTALS if (total := columns.headed(name))]
    override = columns.headed("overridescore")
    for total in [*totals, *filter(None, [override])]:
        total.is_percent = True
        total.overridden_by = override if total is not override else None
    return totals


def _blackboard(columns: Columns) -> list[Column]:
    totals = []
    for column in columns:
        if not (found := BLACKBOARD_ITEM.fullmatch(_plain(column))):
            continue
        shown = found["shown"].casefold()
        column.name, column.out_of = found["name"].strip(), parse_number(found["top"], large=True)
        column.is_percent = bool(re.match("percent|prozent|pourcent|porcent|百分", shown))
        if found["up_to"].strip() or column.key in BLACKBOARD_TOTALS:
            totals.append(column)
        else:
            column.assign(Role.SKIP if shown == "text" else Role.ITEM)
    whole = max([column.out_of or 0 for column in columns], default=0)
    # A total of only some items, such as all the quizzes, is not the course's.
    has_items = bool(columns.all(Role.ITEM))
    all_items = sum(column.out_of or 0 for column in columns.all(Role.ITEM))
    for total in totals:
        total.assign(Role.SKIP, _("Another total"))
    totals = [
        c for c in totals if c.key in BLACKBOARD_TOTALS or not has_items or (c.out_of or 0) >= max(whole, all_items)
    ]
    order = {name: position for position, name in enumerate(BLACKBOARD_TOTALS)}
    return sorted(totals, key=lambda c: (c.share(r"[\d.,% ]+") < 0.5, order.get(c.key, len(order))))


def _brightspace(columns: Columns) -> list[Column]:
    for column in columns:
        if re.search(r"(?i)points grade\b", column.heading):
            top = re.search(r"(?i)max ?points:\s*([\d.,]+)", column.heading)
            column.out_of = parse_number(top[1]) if top else None
            column.assign(Role.ITEM)
        elif key(column.heading).endswith("numerator"):
            column.maximums = columns.headed(key(column.heading).removesuffix("numerator") + "denominator")
    adjusted = columns.headed("adjustedfinalgradenumerator")
    calculated = columns.headed("calculatedfinalgradenumerator", "finalcalculatedgradenumerator", "finalgradenumerator")
    if calculated and adjusted and adjusted.maximums and adjusted.maximums.sample:
        calculated.overridden_by = adjusted
    symbols = [columns.headed(f"{which}finalgradeschemesymbol") for which in ("adjusted", "calculated")]
    return [total for total in (calculated, adjusted, *symbols) if total]


def _moodle(columns: Columns) -> list[Column]:
    graded = {c: found for c in columns if c.role is None and (found := MOODLE_COLUMN.fullmatch(_plain(c)))}
    graded = {column: found for column, found in graded.items() if key(found["shown"]) != "feedback"}
    names = {column: found["name"] for column, found in graded.items()}
    names = names or {c: c.name for c in columns.all(None) if ":" in c.name or c.key in RANKS[Role.GRADE]}
    # Activities are headed "Quiz: …". What is left is totals, and the course's comes last.
    sums = [name for name in names.values() if ":" not in name]
    known = sorted((name for name in sums if key(name) in RANKS[Role.GRADE]), key=lambda n: RANKS[Role.GRADE][key(n)])
    total_name = known[0] if known else sums[-1] if sums and not columns.headed("firstname") else None
    by_display = sorted(names, key=lambda column: (column.share(r".*%") == 0, column.share(r"[\d.,]+") == 0))
    seen = set()
    for column in by_display:
        if names[column] != total_name and names[column] not in seen and not key(names[column]).endswith("total"):
            column.assign(Role.ITEM)
        seen.add(names[column])
    return [column for column in by_display if names[column] == total_name]


def _gradescope(columns: Columns) -> list[Column]:
    for column in columns.all(None):
        if maximums := columns.headed(key(column.heading) + "maxpoints"):
            column.maximums = maximums
            column.assign(Role.ITEM)
    return []


def _google_classroom(columns: Columns) -> list[Column]:
    totals = [column for column in columns.all(None) if column.key in RANKS[Role.GRADE] and not column.out_of]
    for column in columns.all(None):
        if column.out_of is not None:
            column.assign(Role.ITEM)
        elif not column.heading and column.share(r".*%") > 0.8:
            totals.append(column)
    return totals
