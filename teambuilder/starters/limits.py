"""How much a student may ask of others, and whom they may not ask again."""

from datetime import timedelta

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student, User
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.models import Group, Offer

OFFERS_PER_DAY = 20
# Taking an invitation back and sending it again would otherwise be a way to pester.
TIMES_TO_ASK = 2


def daily_limit(largest: int) -> int:
    """How many invitations and requests a student may send in a day: enough to fill even a very large team."""
    return max(OFFERS_PER_DAY, largest + 5)


def require_allowance(classmates: Classmates, sender: Student) -> None:
    """Refuses a student who has reached their daily limit."""
    sent = Offer.objects.filter(activity=classmates.activity, sender__in=classmates.rows_of(sender))
    limit = daily_limit(classmates.activity.starting_terms.largest)
    if sent.filter(sent_at__gt=timezone.now() - timedelta(days=1)).count() >= limit:
        message = _("You have sent %d invitations and requests in 24 hours, which is the limit. Try again tomorrow.")
        raise ValidationError(message % limit, code="limit")


def _from_any_member(classmates: Classmates, group: Group) -> Q:
    """Matches what the group or any of its members sent, since a refusal follows them into other groups."""
    return Q(group=group) | Q(sender__in=[row for member in group.students for row in classmates.rows_of(member)])


def require_invitable(classmates: Classmates, group: Group, student: Student) -> None:
    earlier = Offer.objects.filter(
        _from_any_member(classmates, group),
        activity=group.activity,
        kind=Offer.Kind.INVITATION,
        student__in=classmates.rows_of(student),
    )
    name = classmates.name_of(student)
    if earlier.filter(status=Offer.Status.DECLINED).exists():
        message = _("%s has declined, so your team cannot invite them again. They can still ask to join you.")
        raise ValidationError(message % name)
    if earlier.exclude(status=Offer.Status.OPEN).count() >= TIMES_TO_ASK:
        raise ValidationError(_("%s has been invited twice, which is the limit. They can still ask to join.") % name)


def refusal_to_request(classmates: Classmates, group: Group, student: Student) -> str:
    """Why the student may not ask this group again, or nothing."""
    earlier = group.offers.filter(kind=Offer.Kind.REQUEST, student__in=classmates.rows_of(student))
    statuses = list(earlier.values_list("status", flat=True))
    if Offer.Status.DECLINED in statuses:
        return _("They said no, so you cannot ask again. They can still invite you.")
    return _("You have asked twice, which is the limit.") if len(statuses) >= TIMES_TO_ASK else ""


def require_willing_coach(classmates: Classmates, group: Group, coach: User) -> None:
    earlier = Offer.objects.filter(_from_any_member(classmates, group), activity=group.activity, coach=coach)
    if earlier.filter(status=Offer.Status.DECLINED).exists():
        raise ValidationError(_("%s cannot coach your team. Ask someone else, or nobody.") % coach)
