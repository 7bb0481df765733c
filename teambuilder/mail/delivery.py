"""Hands queued messages to the worker, which sends them over SMTP and tries again when that fails."""

import logging
import re
import smtplib
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from django.core.mail.backends.smtp import EmailBackend
from django.db.models import F, QuerySet
from django.utils import timezone

from teambuilder.broker import send_to_worker
from teambuilder.mail.backend import finished_mail
from teambuilder.mail.letters import Letter, write
from teambuilder.mail.models import OutgoingMail

logger = logging.getLogger(__name__)

RETRY_AFTER = [timedelta(minutes=minutes) for minutes in (0.25, 1, 5, 15, 60, 240, 1200)]
# A worker that has held a message this long is taken to have died.
CLAIM_LASTS = timedelta(minutes=5)
OFFER_LASTS = timedelta(minutes=1)
# Short, so that a worker that is asked to stop can do so between messages.
BATCH_SECONDS = 10
GIVEN_UP_KEPT = timedelta(days=7)
HELD_KEPT = timedelta(days=30)
ENHANCED_STATUS = re.compile(r"\s*([245]\.\d+\.\d+)\b")
# RFC 3463 and 7505: no such mailbox, no such domain, bad syntax, moved away, and a domain that takes no mail.
BAD_ADDRESS = {"5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10"}
NO_SUCH_USER = re.compile(
    r"(no such|unknown) (user|mailbox|recipient)|(user|mailbox|recipient) (unknown|not found|does not exist)", re.I
)


def offer_due_mail() -> None:
    """Calls the mail worker if a message is due, and again if it has not come after a while."""
    now = timezone.now()
    unoffered = _due().exclude(offered_at__gt=now - OFFER_LASTS)
    if unoffered.exists() and _call_worker():
        unoffered.update(offered_at=now)


def deliver_due() -> None:
    """Sends one batch over one connection. Each message is chosen afresh, so an urgent one waits for only one other."""
    backend, ends = EmailBackend(), time.monotonic() + BATCH_SECONDS
    try:
        while mail := _claim_next():
            _deliver(mail, backend)
            if time.monotonic() > ends:
                _call_worker()
                break
    finally:
        _hang_up(backend)


def _due() -> QuerySet[OutgoingMail]:
    return OutgoingMail.objects.filter(next_try_at__lte=timezone.now())


def _call_worker() -> bool:
    return send_to_worker("mail.deliver", "due", queue="mail")


def _claim_next() -> OutgoingMail | None:
    while pk := _due().order_by("-is_urgent", "pk").values_list("pk", flat=True).first():
        claimed = _due().filter(pk=pk).update(next_try_at=timezone.now() + CLAIM_LASTS, attempts=F("attempts") + 1)
        if claimed and (mail := OutgoingMail.objects.filter(pk=pk).first()):
            return mail
    return None


def _deliver(mail: OutgoingMail, backend: EmailBackend) -> None:
    row = OutgoingMail.objects.filter(pk=mail.pk)
    try:
        _send(mail, backend)
    except Exception as error:
        # Even a writer's fault must not hold up the rest. The server's words may hold the address, so are not logged.
        logger.warning("Attempt %d at mail %d failed: %s", mail.attempts, mail.pk, type(error).__name__)
        cause = _describe(error)[:500]
        if _is_unknown_recipient(error):
            row.update(error=cause, next_try_at=None, content=b"", letter="", values={})
            return
        _hang_up(backend)
        if mail.attempts > len(RETRY_AFTER):
            row.update(error=cause, next_try_at=None)
        else:
            row.update(error=cause, next_try_at=timezone.now() + RETRY_AFTER[mail.attempts - 1], offered_at=None)
    else:
        row.delete()


def _send(mail: OutgoingMail, backend: EmailBackend) -> None:
    if mail.letter:
        if not (message := write(Letter(mail.recipients[0], mail.letter, mail.values))):
            return
        mail = finished_mail(message)
    backend.open()
    assert backend.connection
    backend.connection.sendmail(mail.sender, mail.recipients, bytes(mail.content))


def _describe(error: Exception) -> str:
    """A failure as an admin reads it: the mail server's own reply, where there was one."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        code, reply = next(iter(error.recipients.values()))
    elif isinstance(error, smtplib.SMTPResponseException) and isinstance(error.smtp_error, bytes):
        code, reply = error.smtp_code, error.smtp_error
    else:
        return f"{type(error).__name__}: {error}"
    return f"{code} {reply.decode(errors='replace')}"


def _hang_up(backend: EmailBackend) -> None:
    # A failed goodbye must not send an accepted message again.
    with suppress(OSError):
        backend.close()


def _is_unknown_recipient(error: Exception) -> bool:
    """Whether the server said that the address does not exist. Refusals for a quota or a policy can be mended."""
    return isinstance(error, smtplib.SMTPRecipientsRefused) and all(
        _says_unknown(code, reply.decode(errors="replace")) for code, reply in error.recipients.values()
    )


def _says_unknown(code: int, reply: str) -> bool:
    if code < 500 or "sender" in reply.lower():
        return False
    if status := ENHANCED_STATUS.match(reply):
        return status[1] in BAD_ADDRESS
    return bool(NO_SUCH_USER.search(reply))


def failed_mail() -> QuerySet[OutgoingMail]:
    return OutgoingMail.objects.exclude(error="")


def retryable_mail() -> QuerySet[OutgoingMail]:
    return failed_mail().exclude(letter="", content=b"")


def retry_failed() -> int:
    """Makes failed messages due now. Clearing the error keeps a second press from taking back one being sent."""
    return retryable_mail().update(next_try_at=timezone.now(), offered_at=None, attempts=0, error="")


def forget_old_failures() -> None:
    stopped, now = OutgoingMail.objects.filter(next_try_at=None), timezone.now()
    stopped.filter(letter="", content=b"", created_at__lt=now - GIVEN_UP_KEPT).delete()
    stopped.filter(created_at__lt=now - HELD_KEPT).delete()


@dataclass(frozen=True)
class QueueState:
    waiting: int
    given_up: int
    last_error: str


def queue_state() -> QueueState:
    rows = OutgoingMail.objects.all()
    error = rows.exclude(error="").order_by("-pk").values_list("error", flat=True).first()
    return QueueState(rows.exclude(next_try_at=None).count(), rows.filter(next_try_at=None).count(), error or "")
