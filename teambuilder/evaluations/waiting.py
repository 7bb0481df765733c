"""What evaluations need from a member of staff, for their home page."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from teambuilder.accounts.models import User
from teambuilder.collection.models import Activity, Membership, Rating
from teambuilder.evaluations.models import Participant, Round

MOST_OF_A_KIND = 5
# After this long, nobody remembers enough to rate.
RECENT = timedelta(days=90)


@dataclass(frozen=True)
class Waiting:
    """One task on the home page: its sentence, its address and its button's label."""

    text: str
    url: str
    action: str


def for_staff(user: User) -> list[Waiting]:
    coaching = Participant.objects.of(user).able_to_answer().filter(answered_at=None)
    items = [
        Waiting(
            _("Rate %(team)s in %(round)s, as their coach") % {"team": place.team, "round": place.team.round},
            reverse("evaluations:rate", args=[place.pk]),
            _("Rate"),
        )
        for place in coaching[:MOST_OF_A_KIND]
    ]
    rounds = Round.objects.visible_to(user)
    for status, text, action in [
        (Round.Status.CLOSED, _("The evaluation of %s has closed, and waits to be released"), _("Review")),
        (Round.Status.DRAFT, _("The evaluation of %s is still a draft"), pgettext("verb", "Open")),
    ]:
        items += [
            Waiting(text % round_, round_.get_absolute_url(), action)
            for round_ in rounds.filter(status=status).exclude(opens_at__gt=timezone.now())[:MOST_OF_A_KIND]
        ]
    return items + [
        Waiting(
            _("%s has finished, and its teams are not yet evaluated") % activity,
            f"{reverse('evaluations:round_new')}?{activity.kind}={activity.pk}",
            _("Evaluate"),
        )
        for activity in _unevaluated(user)[:MOST_OF_A_KIND]
    ]


def activities_with_teams(user: User) -> QuerySet[Activity]:
    seats = Membership.objects.filter(team__activity=OuterRef("pk"))
    return Activity.objects.visible_to(user).filter(Exists(seats))


def _unevaluated(user: User) -> QuerySet[Activity]:
    today = timezone.localdate()
    finished = Q(marked_finished=True) | Q(ends_on__lt=today)
    recent = Q(ends_on__gte=today - RECENT) | Q(ends_on=None, starts_on__gte=today - RECENT)
    rated = Rating.objects.filter(team__activity=OuterRef("pk"))
    return activities_with_teams(user).filter(finished, recent, ~Exists(rated), rounds=None)
