"""Works out what a file would add to a cohort and change in it."""

import re
from collections import Counter, defaultdict
from datetime import timedelta
from itertools import chain, count
from typing import Any

from django.db.models import Q
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Cohort, Role, School, Student, User
from teambuilder.collection.awards.lists import AwardLists, award_lists
from teambuilder.collection.models import Activity, Course, Grade, Membership, StatedValue, Team
from teambuilder.collection.models.activities import ActivityQuerySet
from teambuilder.importing.changes.field_values import plan_fields
from teambuilder.importing.changes.ledger import GradeValues, Ledger
from teambuilder.importing.changes.matching import match_students
from teambuilder.importing.changes.validating import validate_records
from teambuilder.importing.layouts.contents import (
    Attempt,
    CompetitionEntry,
    Contents,
    CourseEntry,
    Person,
    TeamEntry,
    quoted,
    squeezed,
)

# Marks saved as 85% and as 17/20 differ in their last binary digits.
SAME_WITHIN = 1e-9
Students = dict[Person, Student]


def plan_changes(contents: Contents, cohort: Cohort, by: User | None) -> Ledger:
    """The changes that the contents would make to the cohort, which may be unsaved. Nothing is written."""
    ledger, school = Ledger(cohort), School.current()
    students = match_students(contents, ledger)
    _plan_grades(contents, ledger, students, school)
    _plan_estimates(contents, ledger, students, school, by)
    plan_fields(contents, ledger, students)
    staff = User.objects.filter(role__in=[Role.ADMIN, Role.TEACHER]).exclude(email="")
    if by and not by.is_admin:
        # A teacher's file must not tell them whose address is on the staff, or give a stranger a team.
        staff = staff.filter(Q(pk=by.pk) | Q(cohorts__in=[cohort] if cohort.pk else []))
    coaches = dict(staff.values_list(Lower("email"), "pk")) if contents.competitions else {}
    awards = award_lists()
    for entry in contents.competitions.values():
        competition = _plan_competition(entry, contents, ledger, students, by)
        _plan_teams(entry, competition, contents, ledger, students, coaches, awards)
    if contents.choices.make_project:
        _plan_project(contents, ledger, students, by)
    validate_records(ledger, contents.findings)
    return ledger


def project_name(contents: Contents, cohort: Cohort) -> str:
    return " ".join(contents.choices.project_name.split()) or _("Teams of %s") % cohort


def _plan_project(contents: Contents, ledger: Ledger, students: Students, by: User | None) -> None:
    """Importing the file again fills in the same project."""
    if not contents.teams:
        contents.findings.error(_("No project can be made, since no column gives the students’ teams."))
        return
    entry = CompetitionEntry(project_name(contents, ledger.cohort), {}, contents.teams)
    own = _within_reach(ledger.cohort, by).projects().filter(cohorts=ledger.cohort.pk, name__iexact=entry.name)
    project = own.first() if ledger.cohort.pk else None
    if project is None:
        project = ledger.add(Activity(kind=Activity.Kind.PROJECT, name=entry.name, owner=by))
        ledger.linked.append(project)
    ledger.update(project)
    ledger.project = project
    _plan_teams(entry, project, contents, ledger, students, {}, award_lists())
    seated = {id(students[person]) for team in entry.teams.values() for person in team.members}
    for person, student in students.items():
        if id(student) not in seated:
            contents.findings.warn(_("A student has no team in the file."), f"{person.place}: {quoted(str(student))}")


def _within_reach(cohort: Cohort, by: User | None) -> ActivityQuerySet:
    """The activities that an import into this cohort may fill in.

    A name and a date are easily guessed, so they never join a teacher's class with cohorts that are not theirs.
    """
    foreign = Activity.objects.filter(cohorts__in=Cohort.objects.exclude(owner=cohort.owner_id))
    if by and not by.is_admin:
        return Activity.objects.visible_to(by).exclude(pk__in=foreign)
    alike = Activity.objects.exclude(pk__in=foreign)
    alike = alike.filter(cohorts__owner=cohort.owner_id) if cohort.owner_id else alike
    joined = Activity.objects.filter(cohorts__in=[cohort] if cohort.pk else [])
    return Activity.objects.filter(Q(pk__in=alike) | Q(pk__in=joined))


def _plan_courses(contents: Contents, ledger: Ledger) -> dict[CourseEntry, Course]:
    stored = list(ledger.cohort.courses.all()) if ledger.cohort.pk else []
    exact = {(course.code, course.kind): course for course in stored}
    in_file = Counter(entry.code for entry in contents.courses.values())
    named = {(entry.code, entry.kind) for entry in contents.courses.values()}
    unnamed = [course for course in stored if (course.code, course.kind) not in named]
    by_case = {
        (course.code.casefold(), course.kind): course for course in unnamed if re.search(r"[^\W\d]{2}", course.code)
    }
    by_code = {course.code: course for course in unnamed}
    courses = {}
    for entry in contents.courses.values():
        course = exact.get((entry.code, entry.kind)) or by_case.pop((entry.code.casefold(), entry.kind), None)
        if course is None and entry.is_kind_chosen and in_file[entry.code] == 1 and entry.code in by_code:
            course = by_code[entry.code]
        if course is None:
            course = exact[entry.code, entry.kind] = ledger.add(Course(cohort=ledger.cohort, code=entry.code))
        credits = course.credits if entry.credits is None else entry.credits
        ledger.update(course, kind=entry.kind, name=course.name or entry.name, credits=credits)
        courses[entry] = course
    return courses


def _plan_grades(contents: Contents, ledger: Ledger, students: Students, school: School) -> None:
    courses = _plan_courses(contents, ledger)
    takes_latest = school.repeats == School.Repeats.LATEST
    counting: dict[tuple[int, int], Attempt] = {}
    for attempt in contents.attempts:
        pair = (id(students[attempt.person]), id(courses[attempt.course]))
        other = counting.setdefault(pair, attempt)
        if other is not attempt:
            is_better = (attempt.value, attempt.evaluation or 0) > (other.value, other.evaluation or 0)
            counting[pair] = attempt if (attempt.order >= other.order if takes_latest else is_better) else other
    if repeats := len(contents.attempts) - len(counting):
        reason = (
            _("A repeated attempt: the latest counts") if takes_latest else _("A repeated attempt: the best counts")
        )
        contents.findings.skips[reason] = [""] * repeats
    stored: dict[tuple[int, int], GradeValues] = {}
    if any(course.pk for course in courses.values()):
        rows = Grade.objects.filter(course__cohort=ledger.cohort).values_list(
            "student", "course", "value", "evaluation"
        )
        stored = {
            (student, course): (value, evaluation) for student, course, value, evaluation in rows.iterator(10_000)
        }
    for person, entry, value, evaluation, _order in counting.values():
        student, course = students[person], courses[entry]
        old = stored.get((student.id, course.id))
        if old:
            evaluation = old[1] if evaluation is None else evaluation
            is_lower = value < old[0] - SAME_WITHIN
            if (is_lower and contents.choices.keep_better) or (_same(value, old[0]) and _same(evaluation, old[1])):
                ledger.same_grades += 1
                continue
            if is_lower:
                change = f"{student.number}, {course.code}: {old[0]:.0%} → {value:.0%}"
                contents.findings.warn(_("The file’s grade replaces a higher one that the cohort had."), change)
        ledger.grades.append((student, course, old, (value, evaluation)))


def _same(one: float | None, other: float | None) -> bool:
    return one == other if one is None or other is None else abs(one - other) < SAME_WITHIN


def _plan_estimates(contents: Contents, ledger: Ledger, students: Students, school: School, by: User | None) -> None:
    if not contents.estimates:
        return
    rows = StatedValue.objects.filter(student__cohort=ledger.cohort.pk, kind=StatedValue.Kind.ESTIMATE)
    stored = {(row.student_id, row.attribute): row for row in rows}
    planned: dict[tuple[int, str], StatedValue] = {}
    for person, attribute, value in contents.estimates:
        student = students[person]
        if earlier := planned.get((id(student), attribute)):
            if not _same(earlier.value, value):
                contents.findings.error(_("%s has two different estimates.") % quoted(person.key), person.place)
            continue
        fresh = StatedValue(student=student, attribute=attribute, kind=StatedValue.Kind.ESTIMATE, stated_by=by)
        row = planned[id(student), attribute] = stored.get((student.id, attribute)) or ledger.add(fresh)
        ledger.update(row, value=round(value, 10), academic_year=school.academic_year())


def _plan_competition(
    entry: CompetitionEntry, contents: Contents, ledger: Ledger, students: Students, by: User | None
) -> Activity:
    """An edition is known by its name and first day, so that two cohorts' files can fill in the same one."""
    details: dict[str, Any] = entry.details
    in_reach = _within_reach(ledger.cohort, by).competitions()
    named = [pk for pk, name in in_reach.values_list("pk", "name") if squeezed(name) == squeezed(entry.name)]
    editions = in_reach.filter(pk__in=named, starts_on=details.get("starts_on"))
    competition = editions.filter(cohorts=ledger.cohort.pk).first() if ledger.cohort.pk else None
    if competition is None and entry.has_only_a_year and ledger.cohort.pk:
        own = in_reach.filter(pk__in=named, cohorts=ledger.cohort.pk)
        if competition := _edition_with_these_teams(entry, own, contents, ledger, students):
            details = {field: value for field, value in details.items() if field not in ("starts_on", "ends_on")}
    if competition is None:
        if entry.has_only_a_year:
            # A year may have several editions, so it takes a team in common to show that this is the same one.
            teams = Team.objects.filter(activity__in=editions).values_list("activity", "name")
            editions = editions.filter(pk__in={pk for pk, name in teams if squeezed(name) in entry.teams})
        competition = editions.first() if "starts_on" in details else None
        if competition is None:
            competition = ledger.add(Activity(name=entry.name, owner=by))
            if not details.keys() & {"starts_on", "ends_on"}:
                competition.created_on = timezone.localdate() - timedelta(days=366)
                message = _("A competition with no date counts as last year’s, and takes none of this year’s energy.")
                contents.findings.warn(message, entry.name)
        ledger.linked.append(competition)
    last_day = details.get("ends_on") or details.get("starts_on")
    is_over = last_day is None or last_day <= timezone.localdate()
    is_past = is_over and (competition.pk is None or last_day is not None)
    ledger.update(competition, marked_finished=competition.marked_finished or is_past, **details)
    return competition


def _edition_with_these_teams(
    entry: CompetitionEntry, editions: ActivityQuerySet, contents: Contents, ledger: Ledger, students: Students
) -> Activity | None:
    """For a list with no day, such as an organiser's awards: the edition that already has one of its teams."""
    if dated := entry.details.get("starts_on"):
        editions = editions.filter(Q(starts_on__year=dated.year) | Q(ends_on__year=dated.year))
    listed = {_member_ids(team, students) for team in entry.teams.values()}
    found = [edition for edition in editions if not listed.isdisjoint(_teams_by_members(edition, ledger.cohort))]
    if len(found) > 1:
        message = _("Several competitions named %s have these teams. Add a column with the first day of the right one.")
        contents.findings.error(message % quoted(entry.name))
    elif found:
        message = _("A competition already has this name and these teams. It is filled in, and keeps its dates.")
        contents.findings.warn(message, f"{found[0].name} {found[0].starts_on or ''}".strip())
    return found[0] if found else None


def _member_ids(team: TeamEntry, students: Students) -> frozenset[int | None]:
    return frozenset(students[person].pk for person in team.members)


def _teams_by_members(activity: Activity, cohort: Cohort) -> dict[frozenset[int | None], Team]:
    """The activity's stored teams, by the ids of their members from this cohort."""
    members: dict[Team, set[int | None]] = defaultdict(set)
    if activity.pk and cohort.pk:
        for seat in Membership.objects.filter(team__activity=activity, student__cohort=cohort).select_related("team"):
            members[seat.team].add(seat.student_id)
    return {frozenset(ids): team for team, ids in members.items()}


def _match_teams(entry: CompetitionEntry, activity: Activity, ledger: Ledger, students: Students) -> dict[str, Team]:
    """The team for each of the file's: the one with the same members, else with the same name, else a new one."""
    stored = {squeezed(team.name): team for team in activity.teams.all()} if activity.pk else {}
    by_members = _teams_by_members(activity, ledger.cohort)
    teams = {key: team for key, own in entry.teams.items() if (team := by_members.get(_member_ids(own, students)))}
    taken = {squeezed(team.name) for team in teams.values()}
    for key, own in entry.teams.items():
        if key not in teams:
            names = chain([own.name], (f"{own.name} ({number})" for number in count(2)))
            name = next(name for name in names if squeezed(name) not in taken)
            teams[key] = stored.get(squeezed(name)) or ledger.add(Team(activity=activity, name=name))
            taken.add(squeezed(name))
    return teams


def _plan_teams(
    entry: CompetitionEntry,
    competition: Activity,
    contents: Contents,
    ledger: Ledger,
    students: Students,
    coaches: dict[str, int],
    awards: AwardLists,
) -> None:
    teams = _match_teams(entry, competition, ledger, students)
    rows = Membership.objects.filter(team__activity=competition).select_related("team") if competition.pk else []
    stored_seats = {seat.student_id: seat for seat in rows}
    seats: dict[int, Membership] = {}
    for name, team_entry in entry.teams.items():
        team = teams[name]
        coach = coaches.get(team_entry.coach.lower())
        values = {"coach_id": coach, "coach_name": "" if coach else team_entry.coach}
        ledger.update(team, **{field: value for field, value in values.items() if value})
        level, grade = team_entry.award_level, team_entry.award_grade
        if award := team_entry.award or grade:
            ledger.update(team, **awards.written(team, award, level=level, grade=grade))
        captains = {id(students[person]) for person, is_captain in team_entry.members.items() if is_captain}
        for person in team_entry.members:
            student = students[person]
            seat = seats.get(id(student)) or stored_seats.get(student.id)
            if seat and squeezed(seat.team.name) != squeezed(team.name):
                names = {"who": quoted(person.key), "one": quoted(seat.team.name), "other": quoted(team.name)}
                message = _("%(who)s is in both %(one)s and %(other)s of %(competition)s.")
                contents.findings.error(message % (names | {"competition": quoted(entry.name)}), person.place)
                continue
            seat = seats[id(student)] = seat or ledger.add(Membership(team=team, student=student))
            ledger.update(seat, is_captain=id(student) in captains if captains else seat.is_captain)
