"""The gradebooks of learning systems, whose exports say more than any detector could tell."""

import re

from django.utils.translation import gettext as _

from teambuilder.importing.layouts.choices import COURSE_ROLES, KEY_ROLES, Layout, Role
from teambuilder.importing.layouts.columns import MOST, Column, Columns
from teambuilder.importing.layouts.vocabulary import COURSE_TOTALS, FORM_TIMES, RANKS, key, keys
from teambuilder.importing.reading import parse_number


class System:
    name: str

    def recognises(self, columns: Columns) -> object:
        raise NotImplementedError

    def claim_students(self, columns: Columns) -> None:
        """Runs before the usual search for the student's columns."""

    def claim_marks(self, columns: Columns) -> list[Column]:
        """Gives the items their role and scale, and returns the course's totals, the best first."""
        raise NotImplementedError

    def assign_marks(self, columns: Columns) -> bool:
        """The grade is the first total that holds grades. False where a person said that this is no gradebook."""
        if columns[0].contents.choices.layout in (Layout.LONG, Layout.WIDE) or columns.first(*COURSE_ROLES, Role.MARKS):
            return False
        for total in self.claim_marks(columns):
            is_best = total.has_grades and not columns.first(Role.GRADE)
            total.assign(*(Role.GRADE, _("%s’s total") % self.name) if is_best else (Role.SKIP, _("Another total")))
        for column in columns.all(Role.ITEM) if columns.first(Role.GRADE) else ():
            column.assign(Role.SKIP, _("The total is used instead"))
        return True


class Canvas(System):
    """Items are headed `Quiz (12345)`, over a row of points possible."""

    name = "Canvas"
    ITEM = re.compile(r".*\(\d{3,}\)")
    # The current score leaves unmarked work out; the final score counts it as 0.
    TOTALS = "current score, final score, unposted current score, unposted final score, current grade, final grade"

    def recognises(self, columns: Columns) -> object:
        has_keys = columns.headed("sisuserid", "sisloginid") or all(map(columns.headed, ("student", "id", "section")))
        has_items = any(self.ITEM.fullmatch(column.plain_heading) for column in columns)
        return has_keys and (has_items or columns.headed("currentscore", "finalscore"))

    def claim_students(self, columns: Columns) -> None:
        has_other_key = any((c := columns.headed(name)) and c.sample for name in ("sisuserid", "sisloginid"))
        if has_other_key and (own_id := columns.headed("id")):
            own_id.assign(Role.SKIP, _("Canvas’s own number"))
        if name := columns.headed("student"):
            name.assign(Role.NAME)

    def claim_marks(self, columns: Columns) -> list[Column]:
        for column in columns.all(None):
            if self.ITEM.fullmatch(column.plain_heading) or column.out_of is not None:
                column.role, column.likely_out_of = Role.ITEM, None
        totals, override = [*filter(None, map(columns.headed, keys(self.TOTALS)))], columns.headed("overridescore")
        for total in filter(None, [*totals, override]):
            total.is_percent, total.overridden_by = True, override if total is not override else None
        return totals


class Blackboard(System):
    """Original and Ultra: `Quiz [Total Pts: 10 Score] |123`, where a total's points are “up to”."""

    name = "Blackboard"
    ITEM = re.compile(r"(?P<name>.*)\[[^\]:]*:\s*(?P<up_to>[^\d\]]*)(?P<top>\d[\d.,]*)\s*(?P<shown>[^\]]*)\]\s*(\|.*)?")
    TOTALS = keys("overall grade, overall mark, overall total, weighted total, final grade, course grade, total")

    def recognises(self, columns: Columns) -> object:
        return any(re.search(r"(?i)\[total pts|\]\s*\|\d+$", column.plain_heading) for column in columns)

    def claim_marks(self, columns: Columns) -> list[Column]:
        totals = []
        for column, found in ((c, found) for c in columns if (found := self.ITEM.fullmatch(c.plain_heading))):
            column.name, column.out_of = found["name"].strip(), parse_number(found["top"], large=True)
            column.is_percent = bool(re.match("(?i)percent|prozent|pourcent|porcent|百分", found["shown"]))
            if found["up_to"].strip() or column.key in self.TOTALS:
                totals.append(column)
                column.assign(Role.SKIP, _("Another total"))
            else:
                column.assign(Role.SKIP if found["shown"].casefold() == "text" else Role.ITEM)
        items = sum(column.out_of or 0 for column in columns.all(Role.ITEM))
        whole = max(items, *(column.out_of or 0 for column in columns)) if columns.first(Role.ITEM) else 0
        order = {name: position for position, name in enumerate(self.TOTALS)}
        # A total of only some items, such as all the quizzes, is not the course's.
        totals = [c for c in totals if c.key in order or re.match("course|overall", c.key) or (c.out_of or 0) >= whole]
        return sorted(totals, key=lambda c: (c.share(r"[\d.,% ]+") < 0.5, order.get(c.key, len(order))))


class Brightspace(System):
    """`Quiz Points Grade <Numeric MaxPoints:10 Weight:20>`, and totals as numerator and denominator."""

    name = "Brightspace"
    POINTS = re.compile(r"(?i)points grade\b")
    CALCULATED = keys("calculated final grade numerator, final calculated grade numerator, final grade numerator")

    def recognises(self, columns: Columns) -> object:
        has_grades = any(self.POINTS.search(c.heading) or key(c.heading).endswith("gradenumerator") for c in columns)
        return has_grades or columns.headed("endoflineindicator")

    def claim_marks(self, columns: Columns) -> list[Column]:
        has_points = any(self.POINTS.search(column.heading) for column in columns)
        for column in columns:
            stated = {key(name): parse_number(n) for name, n in re.findall(r"(\w+):\s*([\d.,]+)", column.heading)}
            # An item's weight is its share of its category.
            weight, category = stated.get("weight"), stated.get("categoryweight")
            column.weight = weight and weight * (100 if category is None else category) / 100
            if self.POINTS.search(column.heading) or (not has_points and "Weighted Grade" in column.heading and weight):
                column.out_of = stated.get("maxpoints", stated.get("points")) if has_points else column.weight
                column.assign(Role.ITEM)
            else:
                column.weight = None
            if key(column.heading).endswith("numerator"):
                column.maximums = columns.headed(key(column.heading).removesuffix("numerator") + "denominator")
        adjusted = columns.headed("adjustedfinalgradenumerator")
        calculated = columns.headed(*self.CALCULATED)
        if calculated and adjusted and adjusted.maximums and adjusted.maximums.sample:
            calculated.overridden_by = adjusted
        symbols = [columns.headed(f"{which}finalgradeschemesymbol") for which in ("adjusted", "calculated")]
        return [total for total in (calculated, adjusted, *symbols) if total]


class Moodle(System):
    """In any language: `Quiz: One (Real)`, the course's total, and then the time of the download."""

    name = "Moodle"
    COLUMN = re.compile(r"(?P<name>.*\S)\s*\((?P<shown>[^()\d]+)\)")
    # In these languages the vocabulary knows the course's total, so a file with no such heading has none.
    FIRST_NAMES = keys("first name, prénom, vorname, nombre")

    def recognises(self, columns: Columns) -> object:
        graded = [found for column in columns if (found := self.COLUMN.fullmatch(column.plain_heading))]
        ends = columns[:1] + columns[-1:]
        is_stamped = graded and any(column.share(r"1\d{9}(\.0+)?") == len(column.distinct) == 1 for column in ends)
        is_totalled = any(key(found["name"]) in COURSE_TOTALS or columns.headed("coursetotal") for found in graded)
        is_real = any(key(found["shown"]) == "real" for found in graded) and columns.headed("emailaddress")
        return is_stamped or is_totalled or is_real or columns.headed("lastdownloadedfromthiscourse")

    def claim_students(self, columns: Columns) -> None:
        """In a language that the vocabulary lacks, by their places."""
        if not columns.named(Role.FIRST_NAME) and len(columns) > 6 and columns[5].share(r"\S+@\S+") > MOST:
            for column, role in zip(columns, (Role.FIRST_NAME, Role.LAST_NAME, Role.STUDENT), strict=False):
                column.assign(role if column.sample else Role.SKIP)

    def claim_marks(self, columns: Columns) -> list[Column]:
        graded = ((column, self.COLUMN.fullmatch(column.plain_heading)) for column in columns.all(None))
        names = {column: found["name"] for column, found in graded if found and key(found["shown"]) != "feedback"}
        names = names or {c: c.name for c in columns.all(None) if ":" in c.name or c.key in RANKS[Role.GRADE]}
        # Activities are headed "Quiz: …". What is left is totals, and the course's comes last.
        sums = [name for name in names.values() if ":" not in name]
        known = sorted((n for n in sums if key(n) in RANKS[Role.GRADE]), key=lambda n: RANKS[Role.GRADE][key(n)])
        total = known[0] if known else sums[-1] if sums and not columns.headed(*self.FIRST_NAMES) else None
        by_display = sorted(names, key=lambda column: (column.share(r".*%") == 0, column.share(r"[\d.,]+") == 0))
        for name, column in {names[column]: column for column in reversed(by_display)}.items():
            if name != total and (":" in name or not re.search(r"(?i)\b(total|gesamt|summe)", name)):
                column.assign(Role.ITEM)
        return [column for column in by_display if names[column] == total]


class Gradescope(System):
    """A course, with `HW1 - Max Points` beside each item, or one assignment with its questions."""

    name = "Gradescope"

    def recognises(self, columns: Columns) -> object:
        is_one_assignment = all(map(columns.headed, ("sid", "totalscore", "maxpoints", "status")))
        return is_one_assignment or any(column.plain_heading.lower().endswith("- max points") for column in columns)

    def claim_marks(self, columns: Columns) -> list[Column]:
        for column in columns.all(None):
            if maximums := columns.headed(key(column.heading) + "maxpoints"):
                column.role, column.maximums = Role.ITEM, maximums
        if total := columns.headed("totalscore"):
            total.maximums = columns.headed("maxpoints")
        return [total] if total and total.maximums else []


class MicrosoftTeams(System):
    """Each assignment is followed by `Points`, its maximum, and `Feedback`."""

    name = "Microsoft Teams"

    def _assignments(self, columns: Columns) -> list[tuple[Column, Column]]:
        triples = zip(columns, columns[1:], columns[2:], strict=False)
        return [(item, top) for item, top, last in triples if (top.key, last.key) == ("points", "feedback")]

    def recognises(self, columns: Columns) -> object:
        found = self._assignments(columns)
        return found and all(len(set(top.sample)) <= 1 and not item.names_any(*KEY_ROLES) for item, top in found)

    def claim_marks(self, columns: Columns) -> list[Column]:
        for item, maximums in self._assignments(columns):
            item.maximums = maximums
            item.assign(Role.ITEM if maximums.sample else Role.SKIP)
        return []


class GoogleClassroom(System):
    """Rows of dates and points under the headings."""

    name = "Google Classroom"

    def recognises(self, columns: Columns) -> object:
        labels = {key(cell) for row in columns[0].table.rows[:3] for cell in row}
        return "points" in labels and ("date" in labels or columns.headed("emailaddress"))

    def claim_marks(self, columns: Columns) -> list[Column]:
        totals = [column for column in columns.all(None) if column.key in RANKS[Role.GRADE] and not column.out_of]
        for column in columns.all(None):
            column.role = None if column.out_of is None else Role.ITEM
        return totals + [column for column in columns.all(None) if not column.heading and column.share(r".*%") > MOST]


class FormsQuiz(System):
    """A time, a score, and answers, which may be numbers. Google's score is `8 / 10`; Microsoft's has no maximum."""

    def __init__(self, name: str, times: list[str], totals: str, score: str) -> None:
        self.name, self.times, self.totals, self.score = name, times, keys(totals), score

    def recognises(self, columns: Columns) -> object:
        total = columns.headed(*self.totals)
        return total and columns.headed(*self.times) and total.share(self.score) > MOST

    def claim_marks(self, columns: Columns) -> list[Column]:
        time, total = filter(None, (columns.headed(*self.times), columns.headed(*self.totals)))
        time.assign(Role.TERM)
        total.needs_scale = True
        return [total]


SYSTEMS = [Canvas(), Blackboard(), Brightspace(), Moodle(), Gradescope(), MicrosoftTeams(), GoogleClassroom()]
SYSTEMS += [
    FormsQuiz("Google Forms", ["timestamp"], "score, total score", r"[\d.,]+ / [\d.,]+"),
    FormsQuiz(
        "Microsoft Forms", FORM_TIMES, "total points, 总分, gesamtpunktzahl, total des points, total de puntos", ".+"
    ),
]
