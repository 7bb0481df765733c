"""Plain-text messages to many people, one message each."""

from collections.abc import Iterable
from typing import NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import send_mass_mail
from django.core.validators import validate_email


class Notice(NamedTuple):
    address: str
    subject: str
    body: str


def send_notices(notices: Iterable[Notice]) -> int:
    """How many were queued: none while mail is off, and none to a missing or malformed address."""
    if not settings.MAIL_ENABLED:
        return 0
    return send_mass_mail(
        [(" ".join(subject.split()), body, None, [address]) for address, subject, body in notices if _is_valid(address)]
    )


def _is_valid(address: str) -> bool:
    try:
        validate_email(address)
    except ValidationError:
        return False
    return True
