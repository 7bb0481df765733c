"""What a round says by e-mail. No message holds a rating or a comment."""

from collections.abc import Iterable

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from teambuilder.evaluations.models import Participant, ParticipantQuerySet
from teambuilder.mail.notices import Notice, send_notices


def ask_to_rate(participants: ParticipantQuerySet, *, as_reminder: bool = False) -> int:
    subject = _("Reminder: rate your team in %(activity)s") if as_reminder else _("Rate your team in %(activity)s")
    body = _(
        "Please rate how the members of %(team)s worked together in %(activity)s. It takes about two minutes.\n\n"
        "%(link)s\n\nYou can answer, and change your answers, until %(deadline)s.\n"
    )
    return _send(participants, subject, body, "evaluations:rate")


def announce_results(participants: ParticipantQuerySet) -> int:
    subject = _("Your feedback from %(activity)s is ready")
    body = _("You can now see how %(team)s rated your work in %(activity)s:\n\n%(link)s\n")
    return _send(participants, subject, body, "evaluations:result")


def _send(participants: ParticipantQuerySet, subject: str, body: str, route: str) -> int:
    places: Iterable[Participant] = participants.select_related("team__round__activity", "student", "coach")

    def notice(place: Participant) -> Notice:
        facts = {
            "team": place.team,
            "activity": place.team.round.activity,
            "link": settings.SITE_URL + reverse(route, args=[place.pk]),
            "deadline": date_format(timezone.localtime(place.deadline), "l j F, H:i T"),
        }
        return Notice(place.address, subject % facts, body % facts)

    return send_notices(notice(place) for place in places)
