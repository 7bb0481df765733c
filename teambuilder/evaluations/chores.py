"""What happens to rounds as time passes."""

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from teambuilder.accounts.models import School
from teambuilder.evaluations.counting import recount
from teambuilder.evaluations.erasure import clear_vacated_places
from teambuilder.evaluations.models import Participant, Round
from teambuilder.evaluations.rounds import close_round, lock, send_reminders


def tend_rounds() -> None:
    _close_overdue()
    if settings.MAIL_ENABLED:
        _remind()
    _follow_min_raters()
    clear_vacated_places()


def _close_overdue() -> None:
    now = timezone.now()
    overdue = Round.objects.filter(status=Round.Status.OPEN, deadline__lte=now)
    overdue = overdue.exclude(teams__participants__extended_to__gt=now)
    for round_ in list(overdue):
        with transaction.atomic():
            lock(round_)
            if overdue.filter(pk=round_.pk).exists():
                close_round(None, round_)


def _remind() -> None:
    due = Participant.objects.filter(remind_at__lte=timezone.now()).values("team__round")
    for round_ in Round.objects.filter(status=Round.Status.OPEN, pk__in=due):
        send_reminders(round_, only_due=True)


def _follow_min_raters() -> None:
    needed = School.current().min_raters
    for round_ in Round.objects.filter(min_raters__lt=needed).exclude(status=Round.Status.DRAFT):
        with transaction.atomic():
            lock(round_)
            round_.min_raters = max(needed, round_.min_raters)
            round_.save()
            recount(round_)
