"""Turning a plan into real teams. Energy follows from the seats, so publishing twice cannot charge it twice."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, User
from teambuilder.collection.models import Activity
from teambuilder.starters.publishing import close_starting
from teambuilder.teams.building import lock_build
from teambuilder.teams.editing import require_version
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Build, Plan, Publication
from teambuilder.teams.notifying import notify_members
from teambuilder.teams.proposing import propose_sheets
from teambuilder.teams.publish_warnings import publish_warnings, todays_inputs
from teambuilder.teams.published import entries_for
from teambuilder.teams.real_teams import TeamSheet, standing_teams, write_teams
from teambuilder.teams.strengths import record_strengths


class NeedsConfirming(ValidationError):
    """Nothing was published. Ask again with `token` to go ahead despite the warnings."""

    def __init__(self, review: "Review") -> None:
        super().__init__(list(review.warnings))
        self.token = review.token


@dataclass(frozen=True)
class Review:
    """What publishing would do. The teacher must accept the `warnings`, and need only read the `notes`.

    `token` stands for exactly these warnings, so a new one needs confirming afresh.
    """

    sheets: list[TeamSheet]
    warnings: list[str]
    token: str
    notes: Sequence[str]


def sheets_to_publish(plan: Plan, by: User | None = None) -> list[TeamSheet]:
    """The teams that publishing would make. `by` must be able to change them, and is suggested as coach."""
    if not kind_of(plan.build).publisher.can_publish(plan.build):
        raise ValidationError(_("Only teams of a cohort’s students can be published. You can download these."))
    if by:
        _require_editable(_activity_ids(plan), by)
    sheets = propose_sheets(plan, by)
    allowed = {None, *possible_coaches(sheets)}
    return [sheet if sheet.coach in allowed else replace(sheet, coach=None) for sheet in sheets]


def review_plan(plan: Plan, by: User | None = None) -> Review:
    """The teams that publishing would make, checked against today's records and the teams that they would replace."""
    sheets, existing, now = sheets_to_publish(plan, by), standing_teams(_activity_ids(plan)), todays_inputs(plan)
    warnings = publish_warnings(plan, now, sheets, existing)
    token = hashlib.sha256(repr((warnings, existing)).encode()).hexdigest()[:32]
    return Review(sheets, warnings, token, now.started_notes if now else [])


@transaction.atomic
def publish_plan(
    plan: Plan,
    by: User,
    *,
    version: int,
    sheets: Sequence[TeamSheet] | None = None,
    confirmed: str = "",
    notify: bool = False,
) -> Publication:
    """Makes the plan's teams its competitions' teams, in place of any that they have. This also amends.

    `sheets` are the review's, with other names, coaches or captains. Raises NeedsConfirming where there are warnings.
    """
    _lock(plan.build, _activity_ids(plan))
    require_version(plan, version)
    review = review_plan(plan, by)
    chosen = _checked(review.sheets if sheets is None else sheets, review)
    existing = standing_teams(_activity_ids(plan))
    standing = plan.publications.standing().filter(plan_version=version).first()
    if standing and Counter(existing) == Counter(chosen):
        return standing
    if review.warnings and confirmed != review.token:
        raise NeedsConfirming(review)
    if chosen[0].activity is None:
        project = _create_project(plan.build, by)
        chosen = [replace(sheet, activity=project.pk) for sheet in chosen]
    activities = list(Activity.objects.filter(pk__in=_activity_ids(plan)))
    written: dict[tuple[int | None, frozenset[int]], TeamSheet] = {}
    for activity in activities:
        written |= {(sheet.activity, sheet.members): sheet for sheet in write_teams(activity, chosen)}
        activity.cohorts.add(*plan.build.cohorts.all())
    _supersede(activities, by)
    close_starting(activities)
    indexes = [index for index, sheet in enumerate(review.sheets) if sheet.members]
    teams = {index: written[sheet.activity, sheet.members] for index, sheet in zip(indexes, chosen, strict=True)}
    publication = Publication.objects.create(
        plan=plan, plan_version=version, published_by=by, teams=entries_for(plan, teams), has_strengths=True
    )
    publication.activities.set(activities)
    record_strengths(plan, teams)
    summary = _("Published %(count)d teams from “%(build)s”") % {"count": len(chosen), "build": plan.build}
    AuditEntry.log(by, "publish", summary)
    if notify:
        notify_members(activities, existing, chosen)
    return publication


@transaction.atomic
def withdraw(publication: Publication, by: User, *, notify: bool = False) -> None:
    """Removes the published teams, which gives their members' energy back. Harmless where they are already gone."""
    _lock(publication.plan.build, list(publication.activities.values_list("pk", flat=True)))
    if not Publication.objects.standing().filter(pk=publication.pk).exists():
        return
    activities = list(publication.activities.all())
    _require_editable([activity.pk for activity in activities], by)
    existing = standing_teams([activity.pk for activity in activities])
    for activity in activities:
        write_teams(activity, [])
    Publication.objects.filter(pk=publication.pk).update(
        ended_at=timezone.now(), ended_by=by, was_withdrawn=True, teams=[]
    )
    publication.activities.clear()
    AuditEntry.log(by, "withdraw", _("Withdrew the teams of “%s”") % publication.plan.build)
    if notify:
        notify_members(activities, existing, [])


def _lock(build: Build, activities: list[int]) -> None:
    """Locks the build, its cohorts and these activities.

    Builds that share students or competitions then publish one at a time, so each sees the energy the other took. With
    `no_key`, others can still add rows that refer to these, where they would wait and could deadlock.
    """
    lock_build(build)
    list(Cohort.objects.select_for_update(no_key=True).filter(pk__in=build.cohorts.values("pk")).order_by("pk"))
    list(Activity.objects.select_for_update(no_key=True).filter(pk__in=activities).order_by("pk"))


def _activity_ids(plan: Plan) -> list[int]:
    return sorted({pk for pk in kind_of(plan.build).publisher.activities_of(plan) if pk})


def possible_coaches(sheets: Sequence[TeamSheet]) -> set[int]:
    """Those of the sheets' coaches who are active members of staff."""
    named = User.objects.filter(pk__in={sheet.coach for sheet in sheets}, is_active=True)
    return {user.pk for user in named if user.is_staff}


def _checked(asked: Sequence[TeamSheet], review: Review) -> list[TeamSheet]:
    """The review's teams that have members, with the names, coaches and captains asked for."""
    chosen, proposed = ([sheet for sheet in sheets if sheet.members] for sheets in (asked, review.sheets))
    if not chosen:
        raise ValidationError(_("This plan has no members to publish."))
    if [sheet.members for sheet in chosen] != [sheet.members for sheet in proposed]:
        raise ValidationError(_("The teams have changed since this page was opened. Reload it."))
    chosen = [
        replace(sheet, activity=now.activity, team=now.team, topic=now.topic)
        for sheet, now in zip(chosen, proposed, strict=True)
    ]
    coaches = possible_coaches(chosen)
    seen = set()
    for sheet in chosen:
        if not sheet.name.strip() or (sheet.activity, sheet.name.casefold()) in seen:
            raise ValidationError(_("Each team needs a name of its own, and “%s” is not one.") % sheet.name)
        seen.add((sheet.activity, sheet.name.casefold()))
        if mistakes := mistakes_in(sheet, coaches):
            raise ValidationError(list(mistakes.values()))
    return chosen


def mistakes_in(sheet: TeamSheet, coaches: set[int]) -> dict[str, str]:
    """What is wrong with a team's `captain` or `coach`."""
    mistakes = {}
    if sheet.captain is not None and sheet.captain not in sheet.members:
        mistakes["captain"] = _("The captain of “%s” must be one of its members.") % sheet.name
    if sheet.coach is not None and sheet.coach not in coaches:
        mistakes["coach"] = _("The coach of “%s” must be a teacher or an admin.") % sheet.name
    return mistakes


def _require_editable(activities: list[int], by: User) -> None:
    if Activity.objects.visible_to(by).filter(pk__in=activities).count() < len(set(activities)):
        raise ValidationError(
            _("One of these competitions has been deleted, or now involves a cohort that is not yours.")
        )


def _create_project(build: Build, by: User) -> Activity:
    """Makes a project for a build that has no activity, since every team must belong to one."""
    project = Activity.objects.create(kind=Activity.Kind.PROJECT, name=build.name, owner=by)
    build.activities.add(project)
    return project


def _supersede(activities: list[Activity], by: User) -> None:
    """Takes these activities from earlier publications, and ends any that is left with none."""
    for earlier in Publication.objects.standing().filter(activities__in=activities).distinct():
        earlier.activities.remove(*activities)
        if not earlier.activities.exists():
            earlier.ended_at, earlier.ended_by, earlier.teams = timezone.now(), by, []
            earlier.save()
