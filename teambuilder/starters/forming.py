"""What students do: start a group, invite, ask, answer and leave. All members of a group are equals."""

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Role, Student, User
from teambuilder.collection.models import Activity
from teambuilder.starters import limits, membership
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.locking import lock_activity
from teambuilder.starters.models import Group, Offer, Terms
from teambuilder.starters.notices import notify


def possible_coaches() -> QuerySet[User]:
    """The staff whom a group may ask. One with no name is left out, since students must not learn a user name."""
    return User.objects.filter(Q(role=Role.TEACHER) | Q(role=Role.ADMIN), is_active=True).exclude(name="")


@transaction.atomic
def start_group(activity: Activity, name: str, *, has_room: bool = True, by: User) -> Group:
    classmates, me = _lock_as_student(activity, by)
    _require_free(classmates, me)
    group = Group(activity=classmates.activity, has_room=has_room)
    _name(group, name)
    group.save()
    membership.add_member(classmates, group, me, by)
    return group


@transaction.atomic
def change_group(activity: Activity, name: str, *, has_room: bool, by: User) -> None:
    """Renames the student's group, or says whether it has room. Only a new name needs a new approval."""
    classmates, me = _lock_as_student(activity, by)
    group = _own_group(classmates, me)
    before = group.name, group.has_room
    _name(group, name)
    group.has_room = has_room
    if (group.name, group.has_room) == before:
        return
    AuditEntry.log(by, "started_team", _("Changed a team that students started for %s") % activity, me)
    if group.name == before[0]:
        group.save_change()
    else:
        membership.note_change(classmates, group)


@transaction.atomic
def leave_group(activity: Activity, *, by: User) -> None:
    classmates, me = _lock_as_student(activity, by)
    membership.remove_member(classmates, _own_group(classmates, me), me, by)


@transaction.atomic
def invite(activity: Activity, student: int, *, by: User) -> Offer:
    """Invites a classmate into the student's group.

    It goes the same way whether they are free, in another group or opted out, so it tells the sender nothing.
    """
    classmates, me = _lock_as_student(activity, by)
    group, guest = _own_group(classmates, me), classmates.person(student)
    if guest is None or classmates.group_of(guest) == group:
        raise ValidationError(_("Choose a classmate who is not in your team."))
    membership.require_free_seat(group)
    if earlier := _open_offer(classmates, group, guest):
        if earlier.kind == Offer.Kind.REQUEST:
            raise ValidationError(_("%s has asked to join you. Answer that instead.") % classmates.name_of(guest))
        return earlier
    limits.require_allowance(classmates, me)
    limits.require_invitable(classmates, group, guest)
    notify(classmates, group, [guest], "invited", name=classmates.name_of(me))
    return Offer.objects.create(activity=activity, group=group, kind=Offer.Kind.INVITATION, sender=me, student=guest)


@transaction.atomic
def ask_to_join(activity: Activity, group_pk: int, *, by: User) -> Offer:
    classmates, me = _lock_as_student(activity, by)
    _require_free(classmates, me)
    group = Group.objects.with_members().filter(activity=activity, pk=group_pk, has_room=True).first()
    if group is None:
        raise ValidationError(_("That team is no longer looking for members."))
    membership.require_free_seat(group)
    if earlier := _open_offer(classmates, group, me):
        if earlier.kind == Offer.Kind.INVITATION:
            raise ValidationError(_("“%s” has invited you. Answer that instead.") % group)
        return earlier
    limits.require_allowance(classmates, me)
    if refusal := limits.refusal_to_request(classmates, group, me):
        raise ValidationError(refusal)
    notify(classmates, group, group.students, "requested", name=classmates.name_of(me))
    return Offer.objects.create(activity=activity, group=group, kind=Offer.Kind.REQUEST, sender=me, student=me)


@transaction.atomic
def accept(activity: Activity, offer_pk: int, *, by: User) -> None:
    classmates, me = _lock_as_student(activity, by)
    _offer, group, joiner = _own_offer(classmates, me, offer_pk, to_answer=True)
    if joiner == me:
        _require_free(classmates, me)
    elif classmates.group_of(joiner):
        raise ValidationError(_("This is no longer waiting for an answer."))
    membership.add_member(classmates, group, joiner, by)
    if joiner != me:
        notify(classmates, group, [joiner], "accepted")


@transaction.atomic
def decline(activity: Activity, offer_pk: int, *, by: User) -> None:
    classmates, me = _lock_as_student(activity, by)
    offer, group, joiner = _own_offer(classmates, me, offer_pk, to_answer=True)
    offer.end(Offer.Status.DECLINED)
    if joiner == me:
        notify(classmates, group, [offer.sender], "invitation_declined", name=classmates.name_of(me))
    else:
        notify(classmates, group, [joiner], "request_declined")


@transaction.atomic
def take_back(activity: Activity, offer_pk: int, *, by: User) -> None:
    """Withdraws an invitation or a request that has not been answered."""
    classmates, me = _lock_as_student(activity, by)
    _own_offer(classmates, me, offer_pk, to_answer=False)[0].end(Offer.Status.WITHDRAWN)


@transaction.atomic
def ask_for_approval(activity: Activity, coach: User | None = None, *, by: User) -> None:
    """Asks the teacher, and any coach, to approve the group. A group also changes its coach in this way."""
    classmates, me = _lock_as_student(activity, by)
    group = _own_group(classmates, me)
    if group.status in (Group.Status.WAITING, Group.Status.APPROVED) and group.coach == coach:
        return
    if coach:
        if not possible_coaches().filter(pk=coach.pk).exists():
            raise ValidationError(_("Choose a coach from the list."))
        limits.require_willing_coach(classmates, group, coach)
    limits.require_allowance(classmates, me)
    group.offers.filter(kind=Offer.Kind.APPROVAL, status="open").update(status=Offer.Status.WITHDRAWN)
    Offer.objects.create(activity=activity, group=group, kind=Offer.Kind.APPROVAL, sender=me, coach=coach)
    group.changed_since_approval |= group.is_approved
    group.status, group.coach = Group.Status.WAITING, coach
    group.save_change()
    AuditEntry.log(by, "started_team", _("Asked for approval of a team for %s") % activity, me)
    notify(classmates, group, [coach], "coach_asked")


def _lock_as_student(activity: Activity, user: User) -> tuple[Classmates, Student]:
    """Locks the activity, and returns its people and the user's row. It refuses once teams may no longer change."""
    classmates = Classmates(lock_activity(activity.pk))
    if (me := classmates.signed_in_as(user)) is None:
        raise PermissionDenied
    terms = Terms.objects.filter(activity=activity).first()
    if terms is None or not terms.is_open:
        raise ValidationError(_("Teams for %s can no longer be started or changed. Ask your teacher.") % activity)
    return classmates, me


def _own_group(classmates: Classmates, me: Student) -> Group:
    if (group := classmates.group_of(me)) is None:
        raise ValidationError(_("You are not in a team."))
    return group


def _require_free(classmates: Classmates, me: Student) -> None:
    if classmates.has_opted_out(me):
        raise ValidationError(_("You have opted out of %s. Change that answer first.") % classmates.activity)
    if group := classmates.group_of(me):
        raise ValidationError(_("You are already in “%s”. Leave it first.") % group)


def _name(group: Group, name: str) -> None:
    name, longest = " ".join(name.split()), Group._meta.get_field("name").max_length or 0
    if not name or len(name) > longest or not name.isprintable():
        raise ValidationError({"name": _("Give a name of up to %d characters.") % longest})
    taken = Group.objects.filter(activity=group.activity).exclude(pk=group.pk).values_list("name", flat=True)
    if name.casefold() in map(str.casefold, taken):
        raise ValidationError({"name": _("Another team has that name.")})
    group.name = name


def _open_offer(classmates: Classmates, group: Group, student: Student) -> Offer | None:
    return group.offers.filter(student__in=classmates.rows_of(student), status=Offer.Status.OPEN).first()


def _own_offer(classmates: Classmates, me: Student, pk: int, *, to_answer: bool) -> tuple[Offer, Group, Student]:
    """An open offer that this student may answer or else take back, with its group and who would join."""
    offer = Offer.objects.filter(activity=classmates.activity, pk=pk, status=Offer.Status.OPEN).first()
    group = Group.objects.with_members().filter(pk=offer.group_id or 0).first() if offer else None
    if offer and group and (joiner := classmates.person(offer.student_id)):
        # The joiner answers an invitation and takes a request back. The group does the other two.
        is_up_to_joiner = offer.kind == (Offer.Kind.INVITATION if to_answer else Offer.Kind.REQUEST)
        is_mine = joiner == me if is_up_to_joiner else classmates.group_of(me) == group
        if is_mine:
            return offer, group, joiner
    raise ValidationError(_("This is no longer waiting for an answer."))
