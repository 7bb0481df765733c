"""What importing an export would do, given the teacher's choices. It changes nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student
from teambuilder.collection.fields.clocks import Clock, zone_names
from teambuilder.collection.fields.times import spans
from teambuilder.collection.fields.values import MAX_ITEMS
from teambuilder.surveys.imports.answers import Answers, read_answers
from teambuilder.surveys.imports.cells import NO_CHOICE, moments_in
from teambuilder.surveys.imports.columns import IDENTITIES, FoundQuestion, Layout, Use, find_questions
from teambuilder.surveys.imports.exports import UNFINISHED, Export
from teambuilder.surveys.imports.people import Respondent, StudentFinder, new_student
from teambuilder.surveys.questions import MOST_QUESTIONS

MOST_DOUBTS = 200
LEAVE_OUT, ADD = "out", "add"


@dataclass
class QuestionReading:
    """A question, and its answers as the `use` chosen for it."""

    found: FoundQuestion
    use: Use | None
    answers: Answers = field(default_factory=Answers)
    sample: str = ""

    @property
    def is_kept(self) -> bool:
        return self.use not in (None, Use.SKIP, *IDENTITIES)


@dataclass(frozen=True)
class UncertainMatch:
    """A respondent or a named classmate who may be one of `suggestions`. `answer` is the teacher's, if given."""

    key: str
    text: str
    place: str
    suggestions: Sequence[Student]
    answer: str

    @property
    def student(self) -> Student | None:
        return next((each for each in self.suggestions if str(each.pk) == self.answer), None)


class Preview:
    """An export's questions and people, read as the teacher chose. `choices` is the posted form.

    With `can_add`, respondents who are not among `students` may be added.
    Without `suggests_names`, a misspelt classmate is looked up only where the teacher has said who is meant.
    `counted` has, by student's id, the index of the row that counts. `added` are unsaved, with negative ids.
    """

    def __init__(
        self,
        export: Export,
        students: Sequence[Student],
        choices: Mapping[str, Any],
        *,
        can_add: bool,
        week: date,
        suggests_names: bool = True,
    ) -> None:
        self.export, self.choices, self.can_add, self.week = export, choices, can_add, week
        self.suggests_names = suggests_names
        self.roster, self.finder = students, StudentFinder(students)
        self.adds_strangers = can_add and choices.get("strangers", LEAVE_OUT if students else ADD) == ADD
        zone = export.zone or choices.get("zone")
        self.clock = Clock.in_week(zone if zone in zone_names() else settings.TIME_ZONE, week)
        self.readings = [QuestionReading(each, self._use_of(each)) for each in find_questions(export)]
        self.added: list[Student] = []
        self.strangers: list[str] = []
        self.nameless: list[str] = []
        self.repeats: list[str] = []
        self.unmatched: list[str] = []
        self.doubts: list[UncertainMatch] = []
        self.named_doubts: list[UncertainMatch] = []
        self.counted = self._count_rows()
        rows = sorted(self.counted.values()) or range(len(export.rows))
        for reading in self.readings:
            self._read(reading, rows)

    @property
    def kept(self) -> list[QuestionReading]:
        return [reading for reading in self.readings if reading.is_kept]

    @property
    def has_times(self) -> bool:
        return not self.export.zone and any(each.found.layout == Layout.GRID for each in self.readings)

    @property
    def silent(self) -> list[Student]:
        """The students on the roster who did not answer, each person once."""
        person = self.finder.person
        heard = {person.get(pk, pk) for pk in self.counted}
        return [each for each in self.roster if person.get(each.pk, each.pk) == each.pk and each.pk not in heard]

    @property
    def refusals(self) -> list[str]:
        """Why the file cannot be imported with these choices."""
        uses = [reading.use for reading in self.readings if reading.use in IDENTITIES]
        checks = [
            (not uses, _("No column says who answered, so these answers cannot be given to students.")),
            (len(set(uses)) < len(uses), _("Two columns are chosen as the same detail of who answered.")),
            (any(each.use is None for each in self.readings), _("Say what the marked questions are.")),
            (any(not each.answer for each in self.doubts), _("Say who gave the marked responses.")),
            (uses and not self.counted and not self.doubts, _("No response is from a student on the roster.")),
            (not self.kept and all(each.use for each in self.readings), _("Choose at least one question to import.")),
            (len(self.kept) > MOST_QUESTIONS, _("A survey can have at most %d questions.") % MOST_QUESTIONS),
        ]
        return [text for fails, text in checks if fails]

    def _use_of(self, question: FoundQuestion) -> Use | None:
        chosen = self.choices.get(question.key)
        return Use(chosen) if chosen in question.uses else question.guess

    def _count_rows(self) -> dict[int, int]:
        columns = {
            each.use.value: each.found.columns[0] for each in self.readings if each.use and each.use in IDENTITIES
        }
        rows_of: dict[int, list[tuple[int, Student]]] = defaultdict(list)
        self._numbers = {each.number for each in self.roster}
        self._added_by_key: dict[str, Student] = {}
        for index, row in enumerate(self.export.rows if columns else []):
            who = Respondent(**{name: " ".join(row[column].split()) for name, column in columns.items()})
            if not str(who):
                self.nameless.append(self.export.places[index])
            elif student := self._respondent(who, index):
                self.finder.also_call(student, [who.number, who.login, who.email])
                rows_of[self.finder.person.get(student.pk, student.pk)].append((index, student))
        latest = (self._latest(rows) for rows in rows_of.values())
        return {student.pk: index for index, student in latest}

    def _respondent(self, who: Respondent, index: int) -> Student | None:
        student, maybe = self.finder.respondent(who) if self.roster else (None, [])
        if student:
            return student
        has_room = len(self.doubts) < MOST_DOUBTS
        if not maybe and self.roster and has_room and len(self.strangers) < MOST_DOUBTS:
            maybe = [each for each in self.finder.resembling(who.whole_name or who.email) if each.pk > 0]
        if maybe and has_room:
            key, allowed = f"who-{index}", [LEAVE_OUT, *(str(each.pk) for each in maybe)]
            if self.can_add:
                allowed.append(ADD)
            answer = self.choices[key] if self.choices.get(key) in allowed else ""
            self.doubts.append(doubt := UncertainMatch(key, str(who), self.export.places[index], maybe, answer))
            return self._add(who, index) if answer == ADD else doubt.student
        if maybe:
            self.nameless.append(self.export.places[index])
            return None
        self.strangers.append(f"{who} ({self.export.places[index]})")
        return self._add(who, index) if self.adds_strangers else None

    def _add(self, who: Respondent, index: int) -> Student:
        """The new student for a respondent. Their id follows from their first row, so other choices do not move it."""
        student = next((self._added_by_key[key] for key in who.keys if key in self._added_by_key), None)
        if student is None:
            student = new_student(who, -1 - index, self._numbers)
            self._numbers.add(student.number)
            self.added.append(student)
            self.finder.add(student)
        self._added_by_key |= dict.fromkeys(who.keys, student)
        return student

    def _latest(self, rows: list[tuple[int, Student]]) -> tuple[int, Student]:
        """The last of one person's responses: by time where all readings of the times agree, else by file order."""
        if len(rows) == 1:
            return rows[0]
        times, places = self.export.times, self.export.places
        finished = [row for row in rows if times[row[0]] != UNFINISHED] or rows
        readings = moments_in([times[index] for index, _student in finished])
        winners = {max(range(len(finished)), key=lambda place: (each[place], place)) for each in readings}
        latest = finished[min(winners) if len(winners) == 1 else -1]
        is_clear = len(winners) == 1 or len(finished) == 1
        others = _(", ").join(places[index] for index, _student in rows if index != latest[0])
        message = _("%(student)s answered more than once. The later answer counts (%(latest)s), not %(others)s.")
        if not is_clear:
            message = _(
                "%(student)s answered more than once, at unclear times. One counts (%(latest)s), not %(others)s."
            )
        elif times[rows[-1][0]] == UNFINISHED and len(finished) < len(rows):
            message = _(
                "%(student)s answered more than once. The last finished one counts (%(latest)s), not %(others)s."
            )
        self.repeats.append(message % {"student": latest[1], "latest": places[latest[0]], "others": others})
        return latest

    def _read(self, reading: QuestionReading, rows: Sequence[int]) -> None:
        found, use = reading.found, reading.use
        if use in (Use.WANTED, Use.UNWANTED):
            for pk, index in self.counted.items():
                if named := self._classmates(found, use, self.finder.students[pk], index):
                    reading.answers.values[index] = named
        elif use and reading.is_kept:
            reading.answers = read_answers(found, use, self.export, rows, self.clock)
        value = next(iter(reading.answers.values.values()), None)
        if value is None:
            written = (" · ".join(filter(None, found.cells(row))) for row in self.export.rows)
            reading.sample = next(filter(None, written), "")
        elif use in (Use.FREE, Use.BUSY):
            reading.sample = _("free %s") % _(", ").join(spans(self.clock.own_slots(value), translated=True))
        elif isinstance(value, list):
            items = [str(self.finder.students[each] if isinstance(each, int) else each) for each in value]
            reading.sample = "; ".join(
                f"{rank}. {each}" if use == Use.RANKING else each for rank, each in enumerate(items, 1)
            )
        else:
            reading.sample = value if isinstance(value, str) else f"{value:g}"

    def _classmates(self, found: FoundQuestion, use: Use, asker: Student, index: int) -> list[int]:
        row, named = self.export.rows[index], []
        is_typed = found.layout in (Layout.SINGLE, Layout.COLUMN_PER_RANK)
        cells = filter(None, found.cells(row) if is_typed else found.items(row, use))
        names = [name for cell in cells for name in self.finder.names_in(cell) if not NO_CHOICE.fullmatch(name)]
        for place, name in enumerate(names[:MAX_ITEMS]):
            key = f"named-{found.columns[0]}-{index}-{place}"
            if (student := self._classmate(name, asker, key)) and student.pk != asker.pk:
                named.append(student.pk)
        return list(dict.fromkeys(named))

    def _classmate(self, name: str, asker: Student, key: str) -> Student | None:
        """The student whom a name means. A list of classmates can hold only students of the asker's own cohort."""
        called = self.finder.called(name)
        near = [each for each in called if _share_a_cohort(each, asker)]
        if near and (len(called) == 1 or self.finder.is_one_person(called)):
            return near[0]
        place = _("named by %s") % asker
        has_room = len(self.named_doubts) < MOST_DOUBTS and len(self.unmatched) < MOST_DOUBTS
        is_settled = self.choices.get(key, "") not in ("", LEAVE_OUT)
        is_worth_a_search = has_room if self.suggests_names else is_settled
        if is_worth_a_search:
            maybe = near if called else [each for each in self.finder.resembling(name) if _share_a_cohort(each, asker)]
            if maybe := [each for each in maybe if each.pk != asker.pk]:
                self.named_doubts.append(doubt := UncertainMatch(key, name, place, maybe, self.choices.get(key, "")))
                return doubt.student
        self.unmatched.append(_("“%(text)s” (%(place)s)") % {"text": name[:60], "place": place})
        return None


def _share_a_cohort(one: Student, other: Student) -> bool:
    """True also for a student who is yet to be added, since students are added only where there is one cohort."""
    return one.cohort_id == other.cohort_id or min(one.pk, other.pk) < 0
