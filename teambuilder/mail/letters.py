"""Plain-text mail that is queued as a name and its values, and put into words only when it is sent."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import EmailMessage, get_connection
from django.core.validators import validate_email
from django.db import connection, transaction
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
    _insert(valid, is_urgent)
    return len(valid)


@transaction.atomic
def _insert(letters: list[Letter], is_urgent: bool) -> None:
    """Stores letters as `bulk_create` would, but prepares the columns that they share only once.

    A request may queue thousands, and holds SQLite's one write lock meanwhile.
    """
    blank, quote = OutgoingMail(is_urgent=is_urgent), connection.ops.quote_name
    own = ["recipients", "letter", "values"]
    shared = {
        field.attname: field.get_db_prep_save(field.pre_save(blank, True), connection)
        for field in OutgoingMail._meta.concrete_fields
        if not field.primary_key and field.name not in own
    }
    columns = [*own, *shared]
    names, marks = ", ".join(map(quote, columns)), ", ".join(["%s"] * len(columns))
    rows = [[json.dumps([address]), name, json.dumps(values), *shared.values()] for address, name, values in letters]
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {quote(OutgoingMail._meta.db_table)} ({names}) VALUES ({marks})", rows)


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
