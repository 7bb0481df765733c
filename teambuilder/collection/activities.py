"""Changing competitions, projects and their teams."""

import re
from collections.abc import Iterable, Mapping
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, Role, Student, User
from teambuilder.collection.awards.lists import award_lists
from teambuilder.collection.models import REQUIREMENTS, Activity, Membership, Team
from teambuilder.collection.permissions import require_access
from teambuilder.collection.removal import delete_record

CARRIED_TO_NEXT_EDITION = ("field", "organiser", "entry", "history", "team_sizes", *REQUIREMENTS)
# A year, or a season such as 2025/26.
YEAR_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)(?:([-–/])(\d\d))?(?!\d)")


@transaction.atomic
def save_activity(activity: Activity, *, by: User, cohorts: Iterable[Cohort] | None = None) -> Activity:
    """Adds or changes a competition or a project. Without `cohorts`, a stored one keeps those it has."""
    is_new = activity.pk is None
    if is_new:
        activity.owner = by
    else:
        require_access(by, activity)
    kind_before = None if is_new else lock_activity(activity).kind
    chosen = {cohort.pk for cohort in cohorts or ()}
    changes_cohorts = is_new or cohorts is not None
    errors: dict[str, list[ValidationError]] = {}
    if changes_cohorts and (refusal := _cohorts_refusal(activity, chosen, by)):
        errors["cohorts"] = [ValidationError(refusal)]
    try:
        activity.full_clean()
    except ValidationError as error:
        error.update_error_dict(errors)
    if errors:
        raise ValidationError(errors)
    activity.save()
    if changes_cohorts:
        activity.cohorts.set(chosen)
        activity.sign_ups.exclude(student__cohort__in=chosen).delete()
        activity.sign_ups.exclude(would_avoid__cohort__in=chosen).update(would_avoid=None)
    AuditEntry.log(by, activity.kind, _saving_summary(activity, kind_before) % activity)
    return activity


def _saving_summary(activity: Activity, kind_before: str | None) -> str:
    if kind_before is None:
        return _("Added the project %s") if activity.is_project else _("Added the competition %s")
    if kind_before == activity.kind:
        return _("Changed the project %s") if activity.is_project else _("Changed the competition %s")
    return _("Turned %s into a project") if activity.is_project else _("Turned %s into a competition")


def _cohorts_refusal(activity: Activity, chosen: set[int], by: User) -> str | None:
    if not chosen:
        return _("Choose at least one cohort.")
    if Cohort.objects.visible_to(by).filter(pk__in=chosen).count() < len(chosen):
        return _("You can use only the cohorts that you teach.")
    if activity.pk is None:
        return None
    # The cohorts decide who may see the activity, so they must cover everyone that it names.
    seated = Cohort.objects.filter(students__memberships__team__activity=activity).exclude(pk__in=chosen).first()
    return _("%s must stay: its students are in these teams.") % seated if seated else None


def lock_activity(activity: Activity) -> Activity:
    """Locks the activity until the transaction ends, and returns it as it is stored."""
    return Activity.objects.select_for_update(no_key=True).get(pk=activity.pk)


def enters_competitions(cohort: Cohort) -> bool:
    """Whether any competition draws on the cohort. Until one does, its pages leave out profiles and attributes."""
    return cohort.activities.competitions().exists()


def require_competition(activity: Activity) -> None:
    if activity.is_project:
        raise ValidationError(_("“%s” is a project, and this applies only to competitions.") % activity)


@transaction.atomic
def change_kind(activity: Activity, kind: Activity.Kind, *, by: User) -> None:
    """Turns a competition into a project, or back. Nothing else is changed, so turning it back restores everything."""
    require_access(by, activity)
    stored = lock_activity(activity)
    if stored.kind != kind:
        stored.kind = kind
        save_activity(stored, by=by)
    activity.kind = kind


@transaction.atomic
def set_requirements(activity: Activity, values: Mapping[str, float], *, by: User) -> None:
    require_access(by, activity)
    require_competition(lock_activity(activity))
    for name in REQUIREMENTS:
        setattr(activity, name, values[name])
    save_activity(activity, by=by)


def set_sign_up(activity: Activity, *, is_open: bool, by: User) -> None:
    if is_open and activity.is_finished:
        raise ValidationError(_("“%s” has finished, so nobody can sign up.") % activity)
    activity.sign_up_open = is_open
    save_activity(activity, by=by)


def next_edition(activity: Activity) -> Activity:
    """An unsaved copy of a competition, a year on and with no teams."""
    require_competition(activity)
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
    summary = _("Deleted the project %s") if activity.is_project else _("Deleted the competition %s")
    delete_record(activity, summary % activity, by)


def possible_coaches(team: Team) -> QuerySet[User]:
    """Staff who can sign in, and the team's present coach even if they no longer can."""
    present = Team.objects.filter(pk=team.pk).values("coach")
    return User.objects.filter(Q(is_active=True) | Q(pk__in=present), role__in=[Role.TEACHER, Role.ADMIN])


@transaction.atomic
def save_team(team: Team, *, by: User) -> Team:
    _start_team_change(team, by)
    if team.pk and not team.activity.teams.filter(pk=team.pk).exists():
        raise ValidationError({"competition": _("A team cannot move to another competition or project.")})
    if team.coach_id and not possible_coaches(team).filter(pk=team.coach_id).exists():
        raise ValidationError({"coach": _("A coach must be a teacher or an admin who can sign in.")})
    _settle_award(team)
    team.full_clean()
    team.save()
    _log_team(_("Saved the team %(team)s of %(activity)s"), team, by)
    return team


def _settle_award(team: Team) -> None:
    """Where only the award's text changes, its level and grade follow the text."""
    lists, stored = award_lists(), Team.objects.filter(pk=team.pk).first() or Team()
    if (team.award_level, team.award_grade) == (stored.award_level, stored.award_grade):
        written = lists.written(stored, team.award)
        team.award_level, team.award_grade = written["award_level"], written["award_grade"]
    elif mistakes := lists.mistakes_in(team):
        raise ValidationError(mistakes)


@transaction.atomic
def delete_team(team: Team, *, by: User) -> None:
    _start_team_change(team, by)
    delete_record(team, _("Deleted the team %(team)s of %(activity)s") % {"team": team, "activity": team.activity}, by)


@transaction.atomic
def add_member(team: Team, student: Student, *, by: User) -> Membership:
    _start_team_change(team, by)
    seat = Membership(team=team, student=student)
    seat.clean()
    seat.save()
    _log_team(_("Added a member to %(team)s of %(activity)s"), team, by, student)
    return seat


@transaction.atomic
def remove_member(team: Team, student: Student, *, by: User) -> None:
    """Takes a student out of a team. The ratings that they received in it stay."""
    _start_team_change(team, by)
    _seat(team, student).delete()
    _log_team(_("Removed a member from %(team)s of %(activity)s"), team, by, student)


@transaction.atomic
def make_captain(team: Team, student: Student, *, by: User) -> None:
    _start_team_change(team, by)
    seat = _seat(team, student)
    team.memberships.update(is_captain=False)
    team.memberships.filter(pk=seat.pk).update(is_captain=True)
    _log_team(_("Chose the captain of %(team)s of %(activity)s"), team, by, student)


def _start_team_change(team: Team, by: User) -> None:
    require_access(by, team.activity)
    # The lock keeps two requests from seating one student in two teams, or giving one team two captains.
    lock_activity(team.activity)


def _seat(team: Team, student: Student) -> Membership:
    if seat := team.memberships.filter(student=student).first():
        return seat
    raise ValidationError(_("That student is not in this team."))


def _log_team(summary: str, team: Team, by: User, student: Student | None = None) -> None:
    AuditEntry.log(by, "team", summary % {"team": team, "activity": team.activity}, student)
