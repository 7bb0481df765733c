"""What teachers and coaches do: allow groups, and approve them or send them back."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Count, Max
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.collection.models import Activity
from teambuilder.collection.permissions import require_access
from teambuilder.starters import membership
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.locking import lock_activity, remove_group
from teambuilder.starters.models import Group, Offer, Terms
from teambuilder.starters.notices import notify, notify_each

LONGEST_REASON = 500


def teaches(user: User, activity: Activity) -> bool:
    return Activity.objects.visible_to(user).filter(pk=activity.pk).exists()


@transaction.atomic
def set_terms(activity: Activity, *, by: User, **changes: Any) -> Terms:
    """Lets students start teams for an activity, or changes how they may."""
    require_access(by, activity)
    activity = lock_activity(activity.pk)
    terms = Terms.objects.filter(activity=activity).first() or Terms(activity=activity)
    for name, value in changes.items():
        setattr(terms, name, value)
    terms.full_clean()
    fullest = activity.started_teams.annotate(size=Count("members")).aggregate(most=Max("size"))["most"] or 0
    if fullest > terms.largest:
        raise ValidationError({"largest": _("A team already has %d members. Take some out of it first.") % fullest})
    terms.save()
    AuditEntry.log(by, "started_team", _("Set how students start teams for %s") % activity)
    return terms


@transaction.atomic
def approve(group: Group, *, version: int, by: User) -> None:
    """Approves the group, if it is still at the `version` that they saw. A teacher need not wait to be asked."""
    classmates, group = _to_decide(group, version, by)
    _approve_all(classmates, [group], by)


@transaction.atomic
def approve_several(activity: Activity, versions: Mapping[int, int], *, by: User) -> tuple[int, list[str]]:
    """Approves groups for a teacher. `versions` has, by each group's id, the version that they saw.

    Returns how many are now approved, and why each of the others is not.
    """
    require_access(by, activity)
    classmates = Classmates(lock_activity(activity.pk))
    groups = list(classmates.activity.started_teams.with_members().filter(pk__in=versions))
    unchanged = [group for group in groups if group.version == versions[group.pk]]
    _approve_all(classmates, unchanged, by)
    return len(unchanged), [_changed_meanwhile(group) for group in groups if group not in unchanged]


def _approve_all(classmates: Classmates, groups: list[Group], by: User) -> None:
    groups = [group for group in groups if not group.is_approved]
    for group in groups:
        group.status, group.reason, group.decided_by = Group.Status.APPROVED, "", by
        group.changed_since_approval = False
        group.needs_teacher = False
        group.save_change()
        AuditEntry.log(by, "started_team", _("Approved “%(team)s” for %(activity)s") % _facts(group))
    notify_each(classmates, [(group, group.students) for group in groups], "approved", name=by.name)


@transaction.atomic
def send_back(group: Group, reason: str, *, version: int, by: User) -> None:
    classmates, group = _to_decide(group, version, by)
    if not (reason := reason.strip()) or len(reason) > LONGEST_REASON:
        raise ValidationError({"reason": _("Say what should change, in up to %d characters.") % LONGEST_REASON})
    group.status, group.reason, group.decided_by = Group.Status.SENT_BACK, reason, by
    group.changed_since_approval = False
    group.needs_teacher = teaches(by, group.activity)
    group.save_change()
    AuditEntry.log(by, "started_team", _("Sent back “%(team)s” for %(activity)s") % _facts(group))
    notify(classmates, group, group.students, "sent_back", reason=reason)


@transaction.atomic
def decline_to_coach(group: Group, *, by: User) -> None:
    """Takes the coach off a group. It still waits for its teacher, and cannot ask this coach again."""
    classmates, group = _locked(group)
    if group.coach != by:
        raise PermissionDenied
    group.offers.filter(coach=by).update(status=Offer.Status.DECLINED)
    group.coach = None
    group.save_change()
    AuditEntry.log(by, "started_team", _("Declined to coach “%(team)s” for %(activity)s") % _facts(group))
    notify(classmates, group, group.students, "coach_declined", name=str(by))


@transaction.atomic
def remove_member(group: Group, student: int, *, by: User) -> None:
    """Takes a student out of a group. As the teacher's own change, it needs no new approval."""
    require_access(by, group.activity)
    classmates, group = _locked(group)
    if (leaver := next((member for member in group.students if member.pk == student), None)) is None:
        raise ValidationError(_("They are no longer in this team."))
    notify(classmates, group, [leaver], "taken_out")
    membership.remove_member(classmates, group, leaver, by, keeps_approval=True)


@transaction.atomic
def dissolve(group: Group, *, by: User) -> None:
    require_access(by, group.activity)
    classmates, group = _locked(group)
    AuditEntry.log(by, "started_team", _("Dissolved “%(team)s” for %(activity)s") % _facts(group))
    notify(classmates, group, group.students, "dissolved")
    remove_group(group)


def coach_may_decide(group: Group) -> bool:
    return group.status == Group.Status.WAITING and not group.needs_teacher


def _locked(group: Group) -> tuple[Classmates, Group]:
    classmates = Classmates(lock_activity(group.activity_id))
    if (fresh := Group.objects.with_members().filter(pk=group.pk).first()) is None:
        raise ValidationError(_("This team no longer exists."))
    return classmates, fresh


def _to_decide(group: Group, version: int, by: User) -> tuple[Classmates, Group]:
    """The locked group, if this user may decide on it and it is still at the version that they saw."""
    classmates, group = _locked(group)
    if not teaches(by, group.activity):
        if group.coach != by or not by.is_staff:
            raise PermissionDenied
        if not coach_may_decide(group):
            raise ValidationError(_("Only their teacher can decide on this team now."))
    if group.version != version:
        raise ValidationError(_changed_meanwhile(group))
    return classmates, group


def _changed_meanwhile(group: Group) -> str:
    return _("“%s” has changed since you opened it. Look at it again.") % group


def _facts(group: Group) -> dict[str, object]:
    return {"team": group, "activity": group.activity}
