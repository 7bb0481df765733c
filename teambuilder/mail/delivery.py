"""Hands queued messages to the worker, which sends them over SMTP and tries again when that fails."""

import logging
import smtplib
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from django.core.mail.backends.smtp import EmailBackend
from django.db.models import F, Q
from django.utils import timezone

from teambuilder.celery import send_to_worker
from teambuilder.mail.models import OutgoingMail

logger = logging.getLogger(__name__)

RETRY_AFTER = [timedelta(minutes=minutes) for minutes in (0.25, 1, 5, 15, 60, 240, 1200)]
# A worker that has held a message this long is taken to have died.
CLAIM_LASTS = timedelta(minutes=5)
OFFER_LASTS = timedelta(minutes=1)
OFFERS_AT_ONCE = 50
FAILURES_KEPT = timedelta(days=7)


def offer_due_mail() -> None:
    """A chore. Few at once and urgent first, so that a sign-in code does not wait behind a whole school's notices."""
    now = timezone.now()
    due = OutgoingMail.objects.filter(next_try_at__lte=now)
    offered = Q(offered_at__gt=now - OFFER_LASTS)
    room = max(0, OFFERS_AT_ONCE - due.filter(offered).count())
    for row in due.exclude(offered).order_by("-is_urgent", "pk").values_list("pk", flat=True)[:room]:
        if not send_to_worker("mail.deliver", row, queue="mail"):
            break
        due.filter(pk=row).update(offered_at=now)


def deliver(row_id: int) -> None:
    now = timezone.now()
    row = OutgoingMail.objects.filter(pk=row_id)
    claimed = row.filter(next_try_at__lte=now).update(next_try_at=now + CLAIM_LASTS, attempts=F("attempts") + 1)
    if not claimed or not (mail := row.first()):
        return
    try:
        _send(mail)
    except (OSError, ValueError) as error:
        # The server's own words may hold the address, so they stay out of the log.
        logger.warning("Attempt %d at mail %d failed: %s", mail.attempts, mail.pk, type(error).__name__)
        cause = f"{type(error).__name__}: {error}"[:500]
        if _is_refused_for_good(error) or mail.attempts > len(RETRY_AFTER):
            row.update(error=cause, next_try_at=None, content=b"")
        else:
            row.update(error=cause, next_try_at=timezone.now() + RETRY_AFTER[mail.attempts - 1], offered_at=None)
    else:
        row.delete()


def _send(mail: OutgoingMail) -> None:
    backend = EmailBackend()
    try:
        backend.open()
        assert backend.connection
        backend.connection.sendmail(mail.sender, mail.recipients, bytes(mail.content))
    finally:
        # A failed goodbye must not send an accepted message again.
        with suppress(OSError):
            backend.close()


def _is_refused_for_good(error: Exception) -> bool:
    """Only an unknown recipient is: an admin can mend a wrong password or sender while the message waits."""
    return isinstance(error, smtplib.SMTPRecipientsRefused) and all(
        code >= 500 for code, _text in error.recipients.values()
    )


def forget_old_failures() -> None:
    OutgoingMail.objects.filter(next_try_at=None, created_at__lt=timezone.now() - FAILURES_KEPT).delete()


@dataclass(frozen=True)
class QueueState:
    waiting: int
    given_up: int
    last_error: str


def queue_state() -> QueueState:
    rows = OutgoingMail.objects.all()
    error = rows.exclude(error="").order_by("-pk").values_list("error", flat=True).first()
    return QueueState(rows.exclude(next_try_at=None).count(), rows.filter(next_try_at=None).count(), error or "")
