"""Plain-text mail that is queued as a name and its values, and put into words only when it is sent."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage, get_connection
from django.core.validators import validate_email
from django.utils import translation
from django.utils.module_loading import import_string

from teambuilder.mail.backend import QueueBackend
from teambuilder.mail.models import OutgoingMail


class Letter(NamedTuple):
    """A message to be written later: its address, its writer's name and that writer's arguments.

    `name` is a key of settings.MAIL_WRITERS, and `values` must be JSON. Give ids rather than names. Letters wait
    through upgrades, so a writer must go on taking its earlier arguments.
    """

    address: str
    name: str
    values: dict[str, Any]


class Text(NamedTuple):
    """What a writer returns. It returns None where the letter no longer applies."""

    subject: str
    body: str


def send_letters(letters: Iterable[Letter], *, is_urgent: bool = False) -> int:
    """Queues letters in the caller's transaction, and counts them: none while mail is off, or to a bad address."""
    if not settings.MAIL_ENABLED:
        return 0
    valid, backend = [letter for letter in letters if _is_valid(letter.address)], get_connection()
    if not isinstance(backend, QueueBackend):
        # Django's other backends have no queue to wait in.
        return backend.send_messages([message for letter in valid if (message := write(letter))])
    rows = (
        OutgoingMail(recipients=[address], letter=name, values=values, is_urgent=is_urgent)
        for address, name, values in valid
    )
    return len(OutgoingMail.objects.bulk_create(rows, batch_size=500))


def write(letter: Letter) -> EmailMessage | None:
    """Puts a letter into words, in the recipient's language. None if it no longer applies."""
    with translation.override(import_string(settings.MAIL_LANGUAGE)(letter.address)):
        text = import_string(settings.MAIL_WRITERS[letter.name])(**letter.values)
    return EmailMessage(" ".join(text.subject.split()), text.body, to=[letter.address]) if text else None


def _is_valid(address: str) -> bool:
    try:
        validate_email(address)
    except ValidationError:
        return False
    return True
