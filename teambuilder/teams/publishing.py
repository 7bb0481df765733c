"""Turning a plan into real teams. Energy follows from the seats, so publishing twice cannot charge it twice."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ProtectedError, RestrictedError
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, User
from teambuilder.attributes.profiles import current_profiles
from teambuilder.collection.models import Competition, Membership, Team
from teambuilder.teams.editing import require_version
from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Build, Plan, Publication
from teambuilder.teams.names import pk_of
from teambuilder.teams.notifying import notify_members
from teambuilder.teams.publish_warnings import publish_warnings
from teambuilder.teams.real_teams import TeamSheet, standing_teams


class NeedsConfirming(ValidationError):
    """Nothing was published. Ask again with `token` to go ahead despite the warnings."""

    def __init__(self, review: "Review") -> None:
        super().__init__(list(review.warnings))
        self.token = review.token


@dataclass(frozen=True)
class Review:
    """What publishing would do. `token` stands for exactly these warnings, so a new one needs confirming afresh."""

    sheets: list[TeamSheet]
    warnings: list[str]
    token: str


def review_plan(plan: Plan, coach: User | None = None) -> Review:
    """`coach` is suggested for teams that have none yet."""
    if not kind_of(plan.build).can_publish(plan.build):
        raise ValidationError(_("Only teams of a cohort’s students can be published. You can download these."))
    sheets = propose_sheets(plan, coach)
    existing = standing_teams(_competition_ids(plan))
    warnings = publish_warnings(plan, sheets, existing)
    return Review(sheets, warnings, hashlib.sha256(repr((warnings, existing)).encode()).hexdigest()[:32])


def propose_sheets(plan: Plan, coach: User | None = None) -> list[TeamSheet]:
    """One for each of the plan's teams. Names, coaches and captains carry over from this build's published teams."""
    lineup, names, build = plan.lineup, plan.inputs.names, plan.build
    names.load(plan.members)
    ours = Publication.objects.standing().filter(plan__run__build=build).values_list("competitions", flat=True)
    earlier = {key: iter(teams) for key, teams in standing_teams(list(filter(None, ours))).items()}
    seated = [pk_of(member) for member in plan.members]
    profiles = current_profiles(build.cohorts.all()).filter(student__in=seated)
    leadership = dict(profiles.values_list("student", "leadership"))
    event = build.competitions.values_list("pk", flat=True).first()
    sheets = []
    for team, (_group, name) in zip(lineup, kind_of(build).team_names(plan.inputs, lineup), strict=True):
        members = [student.pk for member in team.members if (student := names.student(member))]
        captain = max(members, key=lambda pk: leadership.get(pk, 0), default=None)
        competition = pk_of(team.target, "competition") if build.kind == "competition" else event
        sheet = TeamSheet(competition, frozenset(members), name, coach.pk if coach else None, captain)
        if members and competition in earlier and (old := next(earlier[competition], None)):
            sheet = replace(
                sheet, name=old.name, coach=old.coach, captain=old.captain if old.captain in members else captain
            )
        sheets.append(sheet)
    return sheets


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
    _lock(plan.build)
    require_version(plan, version)
    review = review_plan(plan, by)
    chosen = [sheet for sheet in (review.sheets if sheets is None else sheets) if sheet.members]
    _require_valid(chosen, review, by)
    existing = standing_teams(_competition_ids(plan))
    standing = plan.publications.standing().filter(plan_version=version).first()
    if standing and existing == _by_competition(chosen):
        return standing
    if review.warnings and confirmed != review.token:
        raise NeedsConfirming(review)
    if chosen[0].competition is None:
        event = _create_event(plan.build, by)
        chosen = [replace(sheet, competition=event.pk) for sheet in chosen]
    competitions = list(Competition.objects.filter(pk__in=_competition_ids(plan)))
    by_competition = _by_competition(chosen)
    for competition in competitions:
        _write_teams(competition, by_competition.get(competition.pk, []))
        competition.cohorts.add(*plan.build.cohorts.all())
    _supersede(competitions, by)
    publication = Publication.objects.create(plan=plan, plan_version=version, published_by=by)
    publication.competitions.set(competitions)
    summary = _("Published %(count)d teams from “%(build)s”") % {"count": len(chosen), "build": plan.build}
    AuditEntry.log(by, "publish", summary)
    if notify:
        notify_members(competitions, existing, by_competition)
    return publication


@transaction.atomic
def withdraw(publication: Publication, by: User, *, notify: bool = False) -> None:
    """Removes the teams, which gives their members' energy back. Harmless where it has already ended."""
    _lock(publication.plan.build)
    if not Publication.objects.standing().filter(pk=publication.pk).exists():
        return
    competitions = list(publication.competitions.all())
    _require_editable([competition.pk for competition in competitions], by)
    existing = standing_teams([competition.pk for competition in competitions])
    for competition in competitions:
        _write_teams(competition, [])
    Publication.objects.filter(pk=publication.pk).update(ended_at=timezone.now(), ended_by=by, was_withdrawn=True)
    publication.competitions.clear()
    AuditEntry.log(by, "withdraw", _("Withdrew the teams of “%s”") % publication.plan.build)
    if notify:
        notify_members(competitions, existing, {})


def _lock(build: Build) -> None:
    """Builds that share students or competitions publish one at a time, so each sees the energy the other took."""
    list(Cohort.objects.select_for_update().filter(pk__in=build.cohorts.values("pk")).order_by("pk"))
    list(Competition.objects.select_for_update().filter(pk__in=build.competitions.values("pk")).order_by("pk"))


def _competition_ids(plan: Plan) -> list[int]:
    if plan.build.kind != "competition":
        return list(plan.build.competitions.values_list("pk", flat=True))
    return sorted({pk for team in plan.teams if (pk := pk_of(team["for"], "competition"))})


def _by_competition(sheets: Sequence[TeamSheet]) -> dict[int, list[TeamSheet]]:
    grouped = defaultdict(list)
    for sheet in sheets:
        grouped[sheet.competition or 0].append(sheet)
    return dict(grouped)


def _require_valid(chosen: list[TeamSheet], review: Review, by: User) -> None:
    if not chosen:
        raise ValidationError(_("This plan has no members to publish."))
    if [(s.competition, s.members) for s in chosen] != [(s.competition, s.members) for s in review.sheets if s.members]:
        raise ValidationError(_("The teams have changed since this page was opened. Reload it."))
    _require_editable([sheet.competition for sheet in chosen if sheet.competition], by)
    coaches = {user.pk for user in User.objects.filter(pk__in={sheet.coach for sheet in chosen}) if user.is_staff}
    seen = set()
    for sheet in chosen:
        if not sheet.name.strip() or (sheet.competition, sheet.name.casefold()) in seen:
            raise ValidationError(_("Each team needs a name of its own, and “%s” is not one.") % sheet.name)
        seen.add((sheet.competition, sheet.name.casefold()))
        if sheet.captain is not None and sheet.captain not in sheet.members:
            raise ValidationError(_("The captain of “%s” must be one of its members.") % sheet.name)
        if sheet.coach is not None and sheet.coach not in coaches:
            raise ValidationError(_("The coach of “%s” must be a teacher or an admin.") % sheet.name)


def _require_editable(competitions: list[int], by: User) -> None:
    if Competition.objects.visible_to(by).filter(pk__in=competitions).count() < len(set(competitions)):
        raise ValidationError(
            _("One of these competitions has been deleted, or now involves a cohort that is not yours.")
        )


def _create_event(build: Build, by: User) -> Competition:
    """Teams belong to a competition. Skill teams built for none get one that asks for nothing."""
    event = Competition.objects.create(name=build.name, owner=by, experience=0, energy=0)
    build.competitions.add(event)
    return event


def _write_teams(competition: Competition, sheets: list[TeamSheet]) -> None:
    """Existing teams are changed in place, so that their ratings and evaluation rounds stay with them."""
    teams = list(competition.teams.all())
    try:
        Team.objects.filter(pk__in=[team.pk for team in teams[len(sheets) :]]).delete()
    except (ProtectedError, RestrictedError) as error:
        message = _("Teams of %s have been evaluated, so they cannot be removed. You can still change their members.")
        raise ValidationError(message % competition) from error
    teams = teams[: len(sheets)] + Team.objects.bulk_create(
        Team(competition=competition) for _new in sheets[len(teams) :]
    )
    for team, sheet in zip(teams, sheets, strict=True):
        team.name, team.coach_id = sheet.name, sheet.coach
    Team.objects.bulk_update(teams, ["name", "coach"], batch_size=200)
    Membership.objects.filter(team__competition=competition).delete()
    Membership.objects.bulk_create(
        Membership(team=team, student_id=student, is_captain=student == sheet.captain)
        for team, sheet in zip(teams, sheets, strict=True)
        for student in sorted(sheet.members)
    )


def _supersede(competitions: list[Competition], by: User) -> None:
    for earlier in Publication.objects.standing().filter(competitions__in=competitions).distinct():
        earlier.competitions.remove(*competitions)
        if not earlier.competitions.exists():
            earlier.ended_at, earlier.ended_by = timezone.now(), by
            earlier.save()
