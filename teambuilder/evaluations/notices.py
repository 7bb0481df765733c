"""What a round says by e-mail. No message holds a rating, a comment or a mark.

A step only notes on each place which notice is due. A few are queued at once, and many by the worker.
"""

from collections import defaultdict
from collections.abc import Iterable

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from teambuilder.evaluations.counting import IS_WAITING
from teambuilder.evaluations.models import Participant, ParticipantQuerySet, Round
from teambuilder.mail.letters import Letter, Text, send_letters

Notice = Participant.Notice
NOTICES_AT_ONCE = 100


def mark_due(places: ParticipantQuerySet, notice: Participant.Notice) -> int:
    """Notes that a notice is due to these places, and returns how many.

    An invitation that is still to go is left in its place, since it gives the news as well as any other.
    """
    if not settings.MAIL_ENABLED:
        return 0
    reachable = places.taking_part().exclude(student__email="").exclude(coach__email="")
    return reachable.exclude(notice_due=Notice.INVITATION).update(notice_due=notice)


def send_if_few(round_: Round) -> None:
    """Queues the round's due notices now, unless they are so many that the worker should."""
    due = round_.participants.exclude(notice_due="")
    if due.count() <= NOTICES_AT_ONCE and not round_.teams.filter(IS_WAITING).exists():
        send_due(round_)


def send_due(round_: Round) -> None:
    """Queues one batch of due notices. Call it with the round locked. A coach gets one for all of their teams."""
    due = round_.participants.exclude(notice_due="").select_related("team__round__activity", "student", "coach")
    places = list(due.filter(coach=None)[:NOTICES_AT_ONCE])
    if len(places) < NOTICES_AT_ONCE:
        places += due.exclude(coach=None)
    by_person: dict[object, list[Participant]] = defaultdict(list)
    for place in places:
        if place.notice_due == Notice.RESULT or place.can_answer:
            by_person[place.student_id, place.coach_id].append(place)
    _send(by_person.values())
    Participant.objects.filter(pk__in=[place.pk for place in places]).update(notice_due="")


def _send(people: Iterable[list[Participant]]) -> None:
    """Queues one letter to each person, who is given as the list of their places."""
    send_letters(
        Letter(own[0].address, "evaluations.notice", {"ids": [each.pk for each in own], "notice": _notice_of(own)})
        for own in people
    )


def _notice_of(places: list[Participant]) -> str:
    return min(places, key=lambda each: each.deadline).notice_due


def write_notice(ids: list[int], notice: str) -> Text | None:
    """Puts a queued notice into words, or returns None if it no longer applies. `ids` are one person's places."""
    is_result = notice == Notice.RESULT
    found = Participant.objects.filter(pk__in=ids).select_related("team__round__activity").order_by("pk")
    if not (places := [place for place in found if is_result or place.can_answer]):
        return None
    place = min(places, key=lambda each: each.deadline)
    round_ = place.team.round
    path = reverse("evaluations:result" if is_result else "evaluations:rate", args=[place.pk])
    title = round_.name if round_.activity.name in round_.name else f"{round_.name} ({round_.activity})"
    facts = {
        "team": place.team if len(places) == 1 else _("the %d teams that you coach") % len(places),
        "round": title,
        "link": settings.SITE_URL + (path if len(places) == 1 else reverse("evaluations:rounds")),
        "deadline": date_format(timezone.localtime(place.deadline), "DEADLINE_FORMAT"),
    }
    ask = _("Please rate how the members of %(team)s worked together, for %(round)s. It takes a few minutes.")
    wordings: dict[str, tuple[str, str]] = {
        Notice.INVITATION: (_("Rate your team in %(round)s"), ask),
        Notice.REMINDER: (_("Reminder: rate your team in %(round)s"), ask),
        Notice.DEADLINE: (
            _("New deadline for %(round)s"),
            _("The deadline for rating %(team)s in %(round)s has changed."),
        ),
        Notice.NEWCOMER: (
            _("Someone has joined your team in %(round)s"),
            _("Someone has joined %(team)s since you answered in %(round)s. Please rate them too."),
        ),
        Notice.RESULT: (
            _("Your feedback from %(round)s is ready"),
            _("You can now see your result for your work with %(team)s, in %(round)s."),
        ),
    }
    subject, opening = wordings[notice]
    closing = [] if is_result else [_("You can answer, and change your answers, until %(deadline)s.")]
    return Text(subject % facts, "\n\n".join(part % facts for part in [opening, "%(link)s", *closing]) + "\n")
