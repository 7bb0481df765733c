"""What happens to rounds as time passes, and the long work that requests leave behind."""

import time
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from teambuilder.accounts.models import School
from teambuilder.evaluations.counting import IS_WAITING, update_waiting_teams
from teambuilder.evaluations.erasure import clear_vacated_places
from teambuilder.evaluations.models import Participant, Round, RoundTeam
from teambuilder.evaluations.notices import send_due
from teambuilder.evaluations.rounds import close_round, lock, open_round, send_reminders

# The scheduler has other scheduled tasks, such as sign-in codes to send.
SECONDS_PER_TURN = 2
# SQLite keeps no queue of writers, so those who wait need a gap to get in.
PAUSE_SECONDS = 0.11


def advance_rounds() -> None:
    """Opens and closes the rounds that are due, sends reminders, and goes on with work that requests left.

    The scheduler calls this.
    """
    _open_scheduled()
    _close_overdue()
    if settings.MAIL_ENABLED:
        _remind()
    _follow_min_raters()
    clear_vacated_places()
    until = time.monotonic() + SECONDS_PER_TURN
    waiting = RoundTeam.objects.filter(IS_WAITING).values("round")
    _in_batches(Round.objects.filter(pk__in=waiting), update_waiting_teams, until)
    due = Participant.objects.filter(notice_due__in=Participant.Notice.values).values("team__round")
    _in_batches(Round.objects.filter(pk__in=due).exclude(pk__in=waiting), send_due, until)


def _in_batches(rounds: QuerySet[Round], work: Callable[[Round], None], until: float) -> None:
    while time.monotonic() < until and (round_ := rounds.last()):
        with transaction.atomic():
            lock(round_)
            work(round_)
        time.sleep(PAUSE_SECONDS)


def _open_scheduled() -> None:
    due = Round.objects.filter(status=Round.Status.DRAFT, opens_at__lte=timezone.now(), deadline__gt=timezone.now())
    for round_ in list(due):
        # One that cannot open says why on its page, and opens once that is put right.
        with suppress(ValidationError), transaction.atomic():
            lock(round_)
            if due.filter(pk=round_.pk).exists():
                open_round(None, round_)


def _close_overdue() -> None:
    now = timezone.now()
    overdue = Round.objects.filter(status=Round.Status.OPEN, deadline__lte=now)
    extended = Participant.objects.taking_part().filter(extended_to__gt=now)
    overdue = overdue.exclude(pk__in=extended.values("team__round"))
    for round_ in list(overdue):
        with transaction.atomic():
            lock(round_)
            if overdue.filter(pk=round_.pk).exists():
                close_round(None, round_)


def _remind() -> None:
    due = Participant.objects.filter(remind_at__lte=timezone.now()).values("team__round")
    for round_ in Round.objects.filter(pk__in=due):
        send_reminders(round_, only_due=True)


def _follow_min_raters() -> None:
    """Raises each opened round's least number of raters to the school's."""
    needed = School.current().min_raters
    lower = Round.objects.filter(min_raters__lt=needed).exclude(status=Round.Status.DRAFT)
    if lower.exists():
        lower.update(min_raters=needed)
