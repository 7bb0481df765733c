"""A plan as spreadsheets, and as the group files that learning platforms read."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from teambuilder.accounts.matching.numbers import school_number
from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan
from teambuilder.teams.names import student_key
from teambuilder.teams.proposing import fresh_sheets, published_sheets
from teambuilder.teams.real_teams import TeamSheet
from teambuilder.web.downloads import XLSX_TYPE, csv_bytes, download, xlsx_bytes

CSV_TYPE = "text/csv; charset=utf-8"
Table = list[list[Any]]


@dataclass(frozen=True)
class Member:
    """A team's member in a file. `student` is None for a table's row, or after an erasure."""

    name: str
    student: Student | None
    is_captain: bool
    figures: list[float | str | None]

    @property
    def number(self) -> str:
        return self.student.number if self.student else ""

    @property
    def email(self) -> str:
        return self.student.email if self.student else ""


@dataclass(frozen=True)
class Group:
    """A team in a file. `target` is the id of what it is for, and `competition` is that one's name, if it has any."""

    target: str
    competition: str
    name: str
    coach: str
    members: list[Member]

    @property
    def title(self) -> str:
        return " - ".join(filter(None, [self.competition, self.name]))


@dataclass(frozen=True)
class ExportedPlan:
    """A plan's teams with their published names. `course` is the platform's own name for the course.

    `codes` are the platform's own for the groups, in their order.
    """

    headings: list[str]
    groups: list[Group]
    course: str
    is_of_class: bool = False
    codes: Sequence[str] = ()
    numbers_are_logins: bool = False
    # Scripts have always had a file for every format, so the API gives one even where it can name nobody.
    may_be_empty: bool = False
    # Filled while a platform's file is written.
    left_out: set[int] = field(default_factory=set)

    @property
    def seats(self) -> list[tuple[Group, Student]]:
        return [(group, member.student) for group in self.groups for member in group.members if member.student]


def exported_plan(plan: Plan, by: User, target: str = "", course: str = "") -> ExportedPlan:
    """A plan's teams, ready to be written as a file.

    With `target`, that competition's teams alone. A published plan has what was added to its teams by hand.
    """
    kind, lineup, names = kind_of(plan.build), plan.lineup, plan.inputs.names
    figures = kind.presenter.figures(plan.inputs, lineup)
    sheets = published_sheets(plan) or fresh_sheets(plan)
    coaches = User.objects.in_bulk({sheet.coach for sheet in sheets if sheet.coach})
    titles = kind.model.team_names(plan.inputs, lineup)
    places = [(team.target, title) for team, (title, _name) in zip(lineup, titles, strict=True)]
    # Teams that were made by hand follow the plan's own, and belong to the same competitions.
    place_of_activity = {sheet.activity: place for sheet, place in zip(sheets, places, strict=False)}
    places += [place_of_activity[sheet.activity] for sheet in sheets[len(lineup) :]]
    planned = [dict(zip(team.members, seats, strict=True)) for team, seats in zip(lineup, figures.seats, strict=True)]
    planned += [{} for _sheet in sheets[len(lineup) :]]
    added = [
        [pk for pk in sorted(sheet.members) if student_key(pk) not in seats]
        for sheet, seats in zip(sheets, planned, strict=True)
    ]
    joiners = Student.objects.visible_to(by).in_bulk([pk for team in added for pk in team])
    groups, stranger, no_figures = [], _("A student of another cohort"), [None] * len(figures.headings)
    for (own_target, title), sheet, seats, late in zip(places, sheets, planned, added, strict=True):
        members = [_member(names.student(key), names(key), seat.values, sheet) for key, seat in seats.items()]
        members += [_member(joiners.get(pk), stranger, no_figures, sheet) for pk in late]
        if members and target in ("", own_target):
            groups.append(Group(own_target, title, sheet.name, str(coaches.get(sheet.coach or 0, "")), members))
    return ExportedPlan(figures.headings, groups, course, kind.is_for_classes)


def _member(student: Student | None, label: str, figures: Sequence[float | str | None], sheet: TeamSheet) -> Member:
    if student is None:
        return Member(label, None, False, list(figures))
    return Member(student.plain_name, student, student.pk == sheet.captain, list(figures))


def _plain(exported: ExportedPlan) -> Table:
    """A row for each member, for people to read."""
    headings = [
        _("Competition"),
        _("Team"),
        _("Coach"),
        _("Student number"),
        pgettext("of a person", "Name"),
        _("E-mail"),
        _("Captain"),
    ]
    rows: Table = [
        [g.competition, g.name, g.coach, m.number, m.name, m.email, _("yes") if m.is_captain else ""]
        + [round(value, 4) if isinstance(value, float) else value for value in m.figures]
        for g in exported.groups
        for m in g.members
    ]
    table: Table = [headings + exported.headings, *rows]
    # A table of candidates has no coaches, numbers or addresses to show.
    if not exported.seats:
        return [[row[1], row[4], *row[7:]] for row in table]
    return [row[1:] for row in table] if exported.is_of_class else table


def _entry_form(exported: ExportedPlan) -> Table:
    """A row for each team, as competitions ask for at sign-up."""
    headings = [_("Team"), _("Coach"), _("Captain")]
    for seat in range(1, max((len(group.members) for group in exported.groups), default=0) + 1):
        headings += [text % seat for text in (_("Member %d name"), _("Member %d id"), _("Member %d e-mail"))]
    several = len({group.competition for group in exported.groups}) > 1
    rows = [
        [group.title if several else group.name, group.coach, next((m.name for m in group.members if m.is_captain), "")]
        + [cell for member in group.members for cell in (member.name, member.number, member.email)]
        for group in exported.groups
    ]
    return [headings, *rows]


def _login(student: Student, exported: ExportedPlan) -> str:
    """The student's user name. Their number stands for it only if the teacher says that they sign in with that."""
    return student.login or (school_number(student) if exported.numbers_are_logins else "")


def _known_by(exported: ExportedPlan, key: Callable[[Student], str], what: str) -> list[tuple[Group, Student]]:
    """The seats of those whom the platform can find. The page names the others."""
    exported.left_out.update(student.pk for _group, student in exported.seats if not key(student))
    seats = [(group, student) for group, student in exported.seats if key(student)]
    if not seats and not exported.may_be_empty:
        raise ValidationError(_("This file needs the students’ %s. Import a roster that has them.") % what)
    return seats


def _with_logins(exported: ExportedPlan) -> list[tuple[Group, Student]]:
    return _known_by(exported, lambda student: _login(student, exported), _("user names"))


def _canvas_login(student: Student) -> str:
    return student.login or student.email


def _canvas(exported: ExportedPlan) -> Table:
    """Goes by number or else by login, and has both columns where neither alone would find everyone."""
    seats = _known_by(exported, lambda each: school_number(each) or _canvas_login(each), _("numbers or user names"))
    columns = {"user_id": school_number, "login_id": _canvas_login}
    complete = [name for name, key in columns.items() if all(key(student) for _group, student in seats)]
    headings = complete[:1] or list(columns)
    rows = [[*(columns[name](student) for name in headings), group.title] for group, student in seats]
    return [[*headings, "group_name"], *rows]


def _moodle(exported: ExportedPlan) -> Table:
    if not exported.course:
        raise ValidationError(_("Moodle needs the course’s short name."))
    rows = [
        [_login(s, exported).lower(), *_split_name(s), s.email, exported.course, g.title]
        for g, s in _with_logins(exported)
    ]
    return [["username", "firstname", "lastname", "email", "course1", "group1"], *rows]


def _moodle_groups(exported: ExportedPlan) -> Table:
    seats = _known_by(exported, lambda student: student.email, _("e-mail addresses"))
    return [["email", "group"], *([student.email, group.title] for group, student in seats)]


def _brightspace(exported: ExportedPlan) -> Table:
    if len(set(exported.codes)) != len(exported.codes) or len(exported.codes) != len(exported.groups):
        message = _("Brightspace needs a different group code for each of the %d teams, in their order.")
        raise ValidationError(message % len(exported.groups))
    codes = {id(group): code for group, code in zip(exported.groups, exported.codes, strict=True)}
    seats = _known_by(exported, lambda student: student.login or school_number(student), _("numbers or user names"))
    rows = [["ENROLL", _login(s, exported), school_number(s), group.title, codes[id(group)]] for group, s in seats]
    return [["Action", "Username", "Org Defined ID", "Group Name", "Group Code"], *rows]


def missing_from_files(exported: ExportedPlan) -> dict[str, list[Student]]:
    """Those who lack a `login`, an `email`, or a `number` of their own."""
    students = list(dict.fromkeys(student for _group, student in exported.seats))
    return {
        "login": [student for student in students if not student.login],
        "email": [student for student in students if not student.email],
        "number": [student for student in students if not school_number(student)],
    }


def _split_name(student: Student) -> tuple[str, str]:
    if student.first_name or student.last_name:
        return student.first_name, student.last_name
    last, comma, first = student.name.partition(",")
    if not comma:
        first, _space, last = student.name.rpartition(" ")
    return first.strip(), last.strip()


def _group_codes(exported: ExportedPlan) -> list[tuple[str, Group]]:
    """Each team with a code for Blackboard, which wants them unique in the course and without spaces."""
    counts: dict[str, int] = {}
    coded = []
    for group in exported.groups:
        prefix = group.target.replace(":", "_") if group.competition else "team"
        counts[prefix] = counts.get(prefix, 0) + 1
        coded.append((f"{prefix}_{counts[prefix]}", group))
    return coded


def _blackboard_groups(exported: ExportedPlan) -> Table:
    rows = [[code, group.title, "", group.competition or _("Teams"), "N"] for code, group in _group_codes(exported)]
    return [["Group Code", "Title", "Description", "Group Set", "Self Enroll"], *rows]


def _blackboard_members(exported: ExportedPlan) -> Table:
    codes = {id(group): code for code, group in _group_codes(exported)}
    rows = [[codes[id(group)], _login(student, exported)] for group, student in _with_logins(exported)]
    return [["Group Code", "User Name"], *rows]


@dataclass(frozen=True)
class Format:
    """A kind of download. A CSV file `for_people` starts with the mark by which Excel recognises UTF-8."""

    table: Callable[[ExportedPlan], Table]
    extension: str = "csv"
    for_people: bool = False

    @property
    def content_type(self) -> str:
        return XLSX_TYPE if self.extension == "xlsx" else CSV_TYPE

    def content(self, exported: ExportedPlan) -> bytes:
        rows = self.table(exported)
        return (
            xlsx_bytes({_("Teams"): rows}) if self.extension == "xlsx" else csv_bytes(rows, for_excel=self.for_people)
        )


FORMATS = {
    "csv": Format(_plain, for_people=True),
    "xlsx": Format(_plain, "xlsx"),
    "sign-up": Format(_entry_form, "xlsx"),
    "canvas": Format(_canvas),
    "moodle": Format(_moodle),
    "blackboard-groups": Format(_blackboard_groups),
    "blackboard-members": Format(_blackboard_members),
    "moodle-groups": Format(_moodle_groups),
    "brightspace": Format(_brightspace),
}


def export_plan(
    plan: Plan,
    name: str,
    by: User,
    target: str = "",
    course: str = "",
    codes: str = "",
    numbers_are_logins: bool = False,
    may_be_empty: bool = False,
) -> HttpResponse:
    """Returns a plan as a download, and records that in the audit log.

    `name` is a key of FORMATS. `codes` are separated by commas or lines.
    """
    chosen, listed = FORMATS[name], [code.strip() for code in re.split(r"[,\n]", codes) if code.strip()]
    exported = replace(
        exported_plan(plan, by, target, course),
        codes=listed,
        numbers_are_logins=numbers_are_logins,
        may_be_empty=may_be_empty,
    )
    content = chosen.content(exported)
    AuditEntry.log(
        by, "export", _("Downloaded the teams of “%(build)s” (%(format)s)") % {"build": plan.build, "format": name}
    )
    suffix = "" if name == chosen.extension else f" {name}"
    response = download(content, f"{plan.build}{suffix}.{chosen.extension}", chosen.content_type)
    response["Teambuilder-Left-Out"] = len(exported.left_out)
    return response
