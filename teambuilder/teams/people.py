"""Who takes part in a build. Every kind that draws on cohorts asks here, so that all leave out the same people."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from optimizer.schema import MAX_CANDIDATES
from teambuilder.accounts.matching import Rosters
from teambuilder.accounts.models import Student
from teambuilder.analysis.abilities import entered
from teambuilder.collection.models import Activity, Membership, SignUp
from teambuilder.starters.models import Group, Member
from teambuilder.teams.models import Build
from teambuilder.teams.names import Names, student_key


class Reason(models.TextChoices):
    """Why someone is left out. Runs store these values."""

    ELIGIBILITY = "eligibility", gettext_lazy("not eligible by tag, major or year")
    TWICE = "twice", gettext_lazy("already in this build through another cohort")
    OPTED_OUT = "opted_out", gettext_lazy("opted out")
    NO_SIGN_UP = "no_sign_up", gettext_lazy("did not sign up")
    BUSY = "busy", gettext_lazy("in another competition on those dates")


@dataclass(frozen=True)
class Exclusion:
    """Students who are left out of one activity or, with none, of the whole build."""

    reason: Reason
    students: list[Student]
    activity: Activity | None = None


@dataclass(frozen=True)
class People:
    """Who is on a build's rosters, and who is left out of what.

    `students` has every row of the build's rosters. `clashes` are pairs of competitions whose dates overlap.

    One person can have a row in several cohorts. `same_as` leads from each further row to the one that takes part.
    """

    students: list[Student]
    exclusions: list[Exclusion]
    clashes: list[tuple[Activity, Activity]]
    same_as: dict[int, int]

    @cached_property
    def reasons(self) -> dict[int, Reason]:
        """The first reason for each student who is left out of anything."""
        return {student.pk: each.reason for each in reversed(self.exclusions) for student in each.students}

    @property
    def taking_part(self) -> list[Student]:
        """Those who are left out of nothing. This suits a build with one activity."""
        return [student for student in self.students if student.pk not in self.reasons]

    def row_of(self, student: int) -> int:
        """The row that stands for this row's person in the build."""
        return self.same_as.get(student, student)


def people_of(build: Build) -> People:
    """Applies eligibility, opt-outs, second rosters and dates to a build's students.

    What a person said or does on one roster holds for their rows on the others.
    """
    students = _roster(build)
    activities = list(build.activities.all())
    eligible = [student for student in students if _is_eligible(student, build.options)]
    # Other cohorts of the activity count too: someone may have opted out there.
    answers = list(SignUp.objects.filter(activity__in=activities).select_related("student"))
    # Joining an approved team is as good as signing up, though opting out still overrides it.
    seats = Member.objects.filter(activity__in=activities, group__status=Group.Status.APPROVED)
    answers += [
        SignUp(activity_id=s.activity_id, student=s.student, wants_in=True) for s in seats.select_related("student")
    ]
    first_rows = _first_rows([*eligible, *students, *(answer.student for answer in answers)])
    same_as = {row: first for row, first in first_rows.items() if row != first}
    candidates = [student for student in students if student.pk not in same_as]
    eligible_rows = {student.pk for student in eligible}
    exclusions = [
        Exclusion(Reason.ELIGIBILITY, [student for student in students if student.pk not in eligible_rows]),
        Exclusion(Reason.TWICE, [student for student in eligible if student.pk in same_as]),
        *_by_sign_up(candidates, activities, answers, first_rows, only_if_in=bool(build.options.get("signed_up_only"))),
        *_busy(build, candidates, activities, first_rows),
    ]
    clashes = [pair for pair in combinations(activities, 2) if dates_clash(*pair)]
    return People(students, [each for each in exclusions if each.students], clashes, same_as)


def not_taking_part(build: Build) -> list[str]:
    """A line for each reason, with the names of those whom it leaves out."""
    names = Names(build.pk, {})
    return [
        f"{names.listed([student_key(student.pk) for student in each.students])} ({each.reason.label})"
        for each in people_of(build).exclusions
    ]


def former_teams(build: Build, people: People) -> list[tuple[int, ...]]:
    """The rows of those who have shared a team outside the build's own activities, each set of them once."""
    seats = Membership.objects.filter(student__cohort__builds=build).exclude(team__activity__builds=build)
    teams: dict[int, set[int]] = defaultdict(set)
    for team, student in seats.order_by("team").values_list("team", "student"):
        teams[team].add(people.row_of(student))
    return list(dict.fromkeys(tuple(sorted(members)) for members in teams.values() if len(members) > 1))


def _roster(build: Build) -> list[Student]:
    rows = Student.objects.filter(cohort__builds=build)
    if (count := rows.count()) > MAX_CANDIDATES:
        message = _("These cohorts have %(count)d students, and a build can draw on at most %(limit)d.")
        raise ValidationError(message % {"count": count, "limit": MAX_CANDIDATES})
    if not count:
        raise ValidationError(_("There are no students in these cohorts yet. Import their grades or a roster first."))
    return list(rows)


def _is_eligible(student: Student, options: dict[str, Any]) -> bool:
    own = {"tags": student.tags, "majors": [student.major], "years": [student.year]}
    return all(set(values) & set(options[name]) for name, values in own.items() if options.get(name))


def _first_rows(rows: list[Student]) -> dict[int, int]:
    """For each roster row, the first row of the same person. Rows of one cohort are all different people."""
    if len({row.cohort_id for row in rows}) == 1:
        return {row.pk: row.pk for row in rows}
    return Rosters(rows).first_rows()


def _by_sign_up(
    students: list[Student],
    activities: list[Activity],
    answers: list[SignUp],
    first_rows: dict[int, int],
    *,
    only_if_in: bool,
) -> Iterator[Exclusion]:
    said: dict[tuple[int, int], set[bool]] = defaultdict(set)
    for answer in answers:
        said[answer.activity_id, first_rows[answer.student_id]].add(answer.wants_in)
    for activity in activities:
        yield Exclusion(Reason.OPTED_OUT, [s for s in students if False in said.get((activity.pk, s.pk), ())], activity)
        if only_if_in:
            yield Exclusion(Reason.NO_SIGN_UP, [s for s in students if (activity.pk, s.pk) not in said], activity)


def _busy(
    build: Build, students: list[Student], activities: list[Activity], first_rows: dict[int, int]
) -> Iterator[Exclusion]:
    # Present seats in the build's own activities do not count, since new teams replace them.
    seats = Membership.objects.filter(student__cohort__builds=build).exclude(team__activity__in=activities)
    elsewhere = entered(seats) if any(activity.dates for activity in activities) else {}
    for activity in activities:
        busy = {first_rows.get(row) for row, own in elsewhere.items() if any(dates_clash(activity, c) for c in own)}
        yield Exclusion(Reason.BUSY, [student for student in students if student.pk in busy], activity)


def dates_clash(first: Activity, second: Activity) -> bool:
    """Whether two competitions' dates overlap. A project runs beside anything else."""
    if first.is_project or second.is_project or not first.dates or not second.dates:
        return False
    return first.dates[0] <= second.dates[1] and second.dates[0] <= first.dates[1]
