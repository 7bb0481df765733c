"""The mail backend, which puts messages in the queue instead of sending them."""

from collections.abc import Sequence

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.core.mail.message import sanitize_address

from teambuilder.mail.models import OutgoingMail


class QueueBackend(BaseEmailBackend):
    """Stores messages in the caller's transaction, so no page waits for a mail server and a rollback sends nothing."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        if not settings.MAIL_ENABLED:
            return 0
        rows = [finished_mail(message) for message in email_messages if message.recipients()]
        return len(OutgoingMail.objects.bulk_create(rows, batch_size=200))


def finished_mail(message: EmailMessage) -> OutgoingMail:
    """An unsaved row of the queue for a message that is already in words."""
    return OutgoingMail(
        sender=sanitize_address(message.from_email, "utf-8"),
        recipients=[sanitize_address(address, "utf-8") for address in message.recipients()],
        is_urgent=message.extra_headers.get("Priority") == "urgent",
        content=message.message().as_bytes(linesep="\r\n"),  # type: ignore[call-arg]
    )
