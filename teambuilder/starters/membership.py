"""Joining and leaving a group, and what a change does to its approval. The caller holds the activity's lock."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Student, User
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.locking import remove_group
from teambuilder.starters.models import Group, Member, Offer
from teambuilder.starters.notices import notify


def require_free_seat(group: Group) -> None:
    if not group.free_seats:
        raise ValidationError(_("“%s” is full.") % group)


def add_member(classmates: Classmates, group: Group, student: Student, by: User) -> None:
    require_free_seat(group)
    present = group.students
    number = min(set(range(1, group.terms.largest + 1)) - {member.seat for member in group.members.all()})
    Member.objects.create(group=group, activity=classmates.activity, student=student, seat=number)
    own = Offer.objects.filter(activity=group.activity, student__in=classmates.rows_of(student), status="open")
    own.filter(group=group).update(status=Offer.Status.ACCEPTED)
    own.filter(kind=Offer.Kind.REQUEST).update(status=Offer.Status.WITHDRAWN)
    AuditEntry.log(by, "started_team", _("Joined a team that students started for %s") % group.activity, student)
    notify(classmates, group, present, "joined", name=classmates.name_of(student))
    note_change(classmates, group)


def remove_member(
    classmates: Classmates, group: Group, student: Student, by: User, *, keeps_approval: bool = False
) -> None:
    """Takes a student out of a group, which ends with its last member."""
    rows = classmates.rows_of(student)
    staying = [member for member in group.students if member.pk not in rows]
    group.members.filter(student__in=rows).delete()
    AuditEntry.log(by, "started_team", _("Left a team that students started for %s") % group.activity, student)
    if not staying:
        remove_group(group)
        return
    group.offers.filter(sender__in=rows, kind=Offer.Kind.INVITATION, status="open").update(status="withdrawn")
    notify(classmates, group, staying, "left", name=classmates.name_of(student))
    if keeps_approval:
        group.save_change()
    else:
        note_change(classmates, group)


def note_change(classmates: Classmates, group: Group) -> None:
    """Saves a changed group. An approval was for those members under that name, so it waits for a new one."""
    if group.is_approved:
        group.status, group.changed_since_approval = Group.Status.WAITING, True
        notify(classmates, group, [group.decided_by], "changed")
    group.save_change()
