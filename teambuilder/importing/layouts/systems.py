"""The gradebooks of learning systems, whose exports say more than any detector could tell.

Each system is a function. It returns None for a sheet that is not its export. Otherwise it gives the pieces of work
their role and scale, and returns the course's totals, the best first.
"""

import re

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, KEY_ROLES, Layout, Role
from teambuilder.importing.layouts.columns import MOST, Column, Sheet
from teambuilder.importing.layouts.vocabulary import COURSE_TOTALS, FORM_TIMES, RANKS, UNIX_TIME, key, keys
from teambuilder.importing.reading import parse_number

Totals = list[Column] | None
# Canvas's current score leaves unmarked work out; its final score counts it as 0.
CANVAS_TOTALS = "current score, final score, unposted current score, unposted final score, current grade, final grade"
BLACKBOARD = re.compile(r"(?P<name>.*)\[[^\]:]*:\s*(?P<up_to>[^\d\]]*)(?P<top>\d[\d.,]*)\s*(?P<as>[^\]]*)\]\s*(\|.*)?")
BLACKBOARD_TOTALS = keys("overall grade, overall mark, overall total, weighted total, final grade, course grade, total")
BRIGHTSPACE_TOTALS = keys("calculated final grade numerator, final calculated grade numerator, final grade numerator")
MOODLE = re.compile(r"(?P<name>.*\S)\s*\((?P<as>[^()\d]+)\)")


def canvas(sheet: Sheet) -> Totals:
    """Canvas heads its items `Quiz (12345)`, over a row of points possible."""
    has_keys = sheet.headed("sisuserid", "sisloginid") or all(map(sheet.headed, ("student", "id", "section")))
    numbered = [column for column in sheet if re.fullmatch(r".*\(\d{3,}\)", column.heading)]
    if not has_keys or not (numbered or sheet.headed("currentscore", "finalscore")):
        return None
    for column in sheet.all(None):
        if column in numbered or column.out_of is not None:
            column.role, column.likely_out_of = Role.ITEM, None
    totals, override = [*filter(None, map(sheet.headed, keys(CANVAS_TOTALS)))], sheet.headed("overridescore")
    for total in filter(None, [*totals, override]):
        total.is_percent, total.overridden_by = True, override if total is not override else None
    return totals


def blackboard(sheet: Sheet) -> Totals:
    """Blackboard Original and Ultra write `Quiz [Total Pts: 10 Score] |123`, and a total's points as “up to”."""
    if not any(re.search(r"(?i)\[total pts|\]\s*\|\d+$", column.heading) for column in sheet):
        return None
    totals = []
    for column in sheet:
        if found := BLACKBOARD.fullmatch(column.heading):
            column.name, column.out_of = found["name"].strip(), parse_number(found["top"], large=True)
            column.is_percent = bool(re.match("(?i)percent|prozent|pourcent|porcent|百分", found["as"]))
            if found["up_to"].strip() or column.key in BLACKBOARD_TOTALS:
                totals.append(column)
                column.assign(Role.SKIP, _("Another total"))
            elif found["as"].casefold() != "text":
                column.assign(Role.ITEM)
    items = [column.out_of or 0 for column in sheet.all(Role.ITEM)]
    whole = max(sum(items), *(column.out_of or 0 for column in sheet)) if items else 0
    order = {name: position for position, name in enumerate(BLACKBOARD_TOTALS)}
    # A total of only some items, such as all the quizzes, is not the course's.
    totals = [c for c in totals if c.key in order or re.match("course|overall", c.key) or (c.out_of or 0) >= whole]
    return sorted(totals, key=lambda total: (total.matching(r"[\d.,% ]+") < 0.5, order.get(total.key, len(order))))


def brightspace(sheet: Sheet) -> Totals:
    """Brightspace writes `Quiz Points Grade <Numeric MaxPoints:10 Weight:20>`, and totals as fractions."""
    points = [column for column in sheet if re.search(r"(?i)points grade\b", column.heading)]
    numerators = [column for column in sheet if key(column.heading).endswith("gradenumerator")]
    if not (points or numerators or sheet.headed("endoflineindicator")):
        return None
    for column in points or [column for column in sheet if "Weighted Grade" in column.heading]:
        stated = {key(name): parse_number(figure) for name, figure in re.findall(r"(\w+):\s*([\d.,]+)", column.heading)}
        # An item's weight is its share of its category.
        weight, category = stated.get("weight"), stated.get("categoryweight")
        column.weight = weight and weight * (100 if category is None else category) / 100
        column.out_of = stated.get("maxpoints", stated.get("points")) if points else column.weight
        column.assign(Role.ITEM if points or weight else Role.SKIP)
    for column in numerators:
        column.maximums = sheet.headed(key(column.heading).removesuffix("numerator") + "denominator")
    calculated, adjusted = sheet.headed(*BRIGHTSPACE_TOTALS), sheet.headed("adjustedfinalgradenumerator")
    if calculated and adjusted and adjusted.maximums and adjusted.maximums.sample:
        calculated.overridden_by = adjusted
    symbols = [sheet.headed(f"{which}finalgradeschemesymbol") for which in ("adjusted", "calculated")]
    return [total for total in (calculated, adjusted, *symbols) if total]


def moodle(sheet: Sheet) -> Totals:
    """Moodle writes `Quiz: One (Real)`, then the course's total and the time of the download, in any language."""
    graded = {column: found for column in sheet if (found := MOODLE.fullmatch(column.heading))}
    is_stamped = any(c.matching(UNIX_TIME) == len(c.distinct) == 1 for c in (sheet.columns[0], sheet.columns[-1]))
    is_totalled = any(key(found["name"]) in COURSE_TOTALS for found in graded.values()) or sheet.headed("coursetotal")
    is_real = any(key(found["as"]) == "real" for found in graded.values()) and sheet.headed("emailaddress")
    if not (graded and (is_stamped or is_totalled or is_real)) and not sheet.headed("lastdownloadedfromthiscourse"):
        return None
    names = {c: found["name"] for c, found in graded.items() if not c.role and key(found["as"]) != "feedback"}
    names = names or {c: c.name for c in sheet.all(None) if ":" in c.name or c.key in RANKS[Role.GRADE]}
    # What is not headed like an activity is a total. In a language that the vocabulary lacks, the course's is the last.
    sums = [name for name in names.values() if ":" not in name]
    is_known_language = sheet.headed(*keys("first name, prénom, vorname, nombre"))
    known = sorted((name for name in sums if key(name) in RANKS[Role.GRADE]), key=lambda n: RANKS[Role.GRADE][key(n)])
    total = known[0] if known else sums[-1] if sums and not is_known_language else None
    # One item may be shown in several ways. A percentage is best, and then a number.
    best_first = sorted(names, key=lambda column: (column.matching(r".*%") == 0, column.matching(r"[\d.,]+") == 0))
    for name, column in {names[column]: column for column in reversed(best_first)}.items():
        if name != total and (":" in name or not re.search(r"(?i)\b(total|gesamt|summe)", name)):
            column.assign(Role.ITEM)
    return [column for column in best_first if names[column] == total]


def gradescope(sheet: Sheet) -> Totals:
    """Gradescope exports a course, with `HW1 - Max Points` beside each item, or one assignment with its questions."""
    is_one_assignment = all(map(sheet.headed, ("sid", "totalscore", "maxpoints", "status")))
    if not is_one_assignment and not any(column.heading.lower().endswith("- max points") for column in sheet):
        return None
    for column in sheet.all(None):
        if maximums := sheet.headed(key(column.heading) + "maxpoints"):
            column.role, column.maximums = Role.ITEM, maximums
    if total := sheet.headed("totalscore"):
        total.maximums = sheet.headed("maxpoints")
    return [total] if total and total.maximums else []


def microsoft_teams(sheet: Sheet) -> Totals:
    """Microsoft Teams follows each assignment with `Points`, which is its maximum, and `Feedback`."""
    triples = zip(sheet, sheet.columns[1:], sheet.columns[2:], strict=False)
    found = [(item, top) for item, top, last in triples if (top.key, last.key) == ("points", "feedback")]
    if not found or any(len(top.distinct) > 1 or item.headed_as(*KEY_ROLES) for item, top in found):
        return None
    for item, maximums in found:
        item.maximums = maximums
        item.assign(Role.ITEM if maximums.sample else Role.SKIP)
    return []


def google_classroom(sheet: Sheet) -> Totals:
    """Google Classroom puts rows of dates and points under the headings."""
    if "points" not in sheet.row_labels or not ("date" in sheet.row_labels or sheet.headed("emailaddress")):
        return None
    totals = [column for column in sheet.all(None) if column.key in RANKS[Role.GRADE] and not column.out_of]
    for column in sheet.all(None):
        column.role = None if column.out_of is None else Role.ITEM
    return totals + [column for column in sheet.all(None) if not column.heading and column.matching(r".*%") > MOST]


def forms_quiz(sheet: Sheet, times: list[str], totals: str, score: str) -> Totals:
    """A form's quiz has a time, a total whose cells match `score`, and answers, which may be numbers."""
    time, total = sheet.headed(*times), sheet.headed(*keys(totals))
    if not (time and total and total.matching(score) > MOST):
        return None
    time.assign(Role.TERM)
    total.needs_scale = True
    return [total]


FORMS_TOTALS = "total points, 总分, gesamtpunktzahl, total des points, total de puntos"
SYSTEMS = {
    "Canvas": canvas,
    "Blackboard": blackboard,
    "Brightspace": brightspace,
    "Moodle": moodle,
    "Gradescope": gradescope,
    "Microsoft Teams": microsoft_teams,
    "Google Classroom": google_classroom,
    "Google Forms": lambda sheet: forms_quiz(sheet, ["timestamp"], "score, total score", r"[\d.,]+ / [\d.,]+"),
    "Microsoft Forms": lambda sheet: forms_quiz(sheet, FORM_TIMES, FORMS_TOTALS, ".+"),
}


def arrange_export(sheet: Sheet) -> Layout | None:
    """Reads the sheet as a system's gradebook, if it is one and nobody has said otherwise."""
    if sheet.contents.choices.layout in (Layout.LONG, Layout.WIDE) or sheet.first(*COURSE_ROLES, Role.MARKS):
        return None
    for name, system in SYSTEMS.items():
        if (totals := system(sheet)) is not None:
            sheet.system = name
            for total in totals:
                is_best = total.has_grades and not sheet.first(Role.GRADE)
                total.assign(*(Role.GRADE, _("%s’s total") % name) if is_best else (Role.SKIP, _("Another total")))
            return Layout.GRADEBOOK
    return None
