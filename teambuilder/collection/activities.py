"""Changing competitions and their teams."""

import re
from collections.abc import Iterable, Mapping
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, Student, User
from teambuilder.collection.models import REQUIREMENTS, Activity, Membership, Team
from teambuilder.collection.permissions import require_access
from teambuilder.collection.removal import delete_record

CARRIED_TO_NEXT_EDITION = ("field", "organiser", "entry", "history", "team_sizes", *REQUIREMENTS)
# A year, or a season such as 2025/26.
YEAR_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:([-–/])(\d\d))?(?!\d)")


@transaction.atomic
def save_activity(activity: Activity, *, by: User, cohorts: Iterable[Cohort] | None = None) -> Activity:
    """Without `cohorts`, a stored competition keeps those it has."""
    is_new = activity.pk is None
    if is_new:
        activity.owner = by
    else:
        require_access(by, activity)
    chosen = {cohort.pk for cohort in cohorts or ()}
    changes_cohorts = is_new or cohorts is not None
    if changes_cohorts:
        _check_cohorts(activity, chosen, by)
    activity.full_clean()
    activity.save()
    if changes_cohorts:
        activity.cohorts.set(chosen)
        activity.sign_ups.exclude(student__cohort__in=chosen).delete()
        activity.sign_ups.exclude(would_avoid__cohort__in=chosen).update(would_avoid=None)
    summary = _("Added the competition %s") if is_new else _("Changed the competition %s")
    AuditEntry.log(by, "competition", summary % activity)
    return activity


def _check_cohorts(activity: Activity, chosen: set[int], by: User) -> None:
    if not chosen:
        raise ValidationError({"cohorts": _("Choose at least one cohort.")})
    if Cohort.objects.visible_to(by).filter(pk__in=chosen).count() < len(chosen):
        raise ValidationError({"cohorts": _("You can use only the cohorts that you teach.")})
    if activity.pk is None:
        return
    # The cohorts decide who may see the competition, so they must cover everyone that it names.
    seated = Cohort.objects.filter(students__memberships__team__activity=activity).exclude(pk__in=chosen).first()
    if seated:
        raise ValidationError({"cohorts": _("%s must stay: its students are in this competition’s teams.") % seated})


def set_requirements(activity: Activity, values: Mapping[str, float], *, by: User) -> None:
    for name in REQUIREMENTS:
        setattr(activity, name, values[name])
    save_activity(activity, by=by)


def set_sign_up(activity: Activity, *, is_open: bool, by: User) -> None:
    if is_open and activity.is_finished:
        raise ValidationError(_("This competition has finished, so nobody can sign up."))
    activity.sign_up_open = is_open
    save_activity(activity, by=by)


def next_edition(activity: Activity) -> Activity:
    """An unsaved copy, a year on, with no teams."""
    name, years_found = YEAR_IN_NAME.subn(_following_year, activity.name)
    return Activity(
        name=name if years_found else _("%s (next edition)") % activity.name[:180],
        starts_on=_a_year_after(activity.starts_on),
        ends_on=_a_year_after(activity.ends_on),
        **{field: getattr(activity, field) for field in CARRIED_TO_NEXT_EDITION},
    )


def _following_year(match: re.Match[str]) -> str:
    year, dash, short = match.groups()
    if short and int(short) == (int(year) + 1) % 100:
        return f"{int(year) + 1}{dash}{(int(short) + 1) % 100:02d}"
    return f"{int(year) + 1}{dash or ''}{short or ''}"


def _a_year_after(day: date | None) -> date | None:
    if day is None:
        return None
    return day.replace(year=day.year + 1, day=28 if (day.month, day.day) == (2, 29) else day.day)


def delete_activity(activity: Activity, *, by: User) -> None:
    require_access(by, activity)
    delete_record(activity, _("Deleted the competition %s") % activity, by)


@transaction.atomic
def save_team(team: Team, *, by: User) -> Team:
    require_access(by, team.activity)
    if team.pk and not team.activity.teams.filter(pk=team.pk).exists():
        raise ValidationError({"competition": _("A team cannot move to another competition.")})
    team.full_clean()
    team.save()
    _log_team(_("Saved the team %(team)s of %(competition)s"), team, by)
    return team


def delete_team(team: Team, *, by: User) -> None:
    require_access(by, team.activity)
    names = {"team": team, "competition": team.activity}
    delete_record(team, _("Deleted the team %(team)s of %(competition)s") % names, by)


@transaction.atomic
def add_member(team: Team, student: Student, *, by: User) -> Membership:
    require_access(by, team.activity)
    # The lock keeps two requests from seating one student in two teams.
    Activity.objects.select_for_update().get(pk=team.activity_id)
    seat = Membership(team=team, student=student)
    seat.clean()
    seat.save()
    _log_team(_("Added a member to %(team)s of %(competition)s"), team, by, student)
    return seat


@transaction.atomic
def remove_member(team: Team, student: Student, *, by: User) -> None:
    """The ratings that they received in this team stay."""
    require_access(by, team.activity)
    _seat(team, student).delete()
    _log_team(_("Removed a member from %(team)s of %(competition)s"), team, by, student)


@transaction.atomic
def make_captain(team: Team, student: Student, *, by: User) -> None:
    require_access(by, team.activity)
    seat = _seat(team, student)
    team.memberships.update(is_captain=False)
    team.memberships.filter(pk=seat.pk).update(is_captain=True)
    _log_team(_("Chose the captain of %(team)s of %(competition)s"), team, by, student)


def _seat(team: Team, student: Student) -> Membership:
    if seat := team.memberships.filter(student=student).first():
        return seat
    raise ValidationError(_("That student is not in this team."))


def _log_team(summary: str, team: Team, by: User, student: Student | None = None) -> None:
    AuditEntry.log(by, "team", summary % {"team": team, "competition": team.activity}, student)
