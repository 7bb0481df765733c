"""Taking a person out of the mail that waits to be sent."""

from collections.abc import Callable, Collection
from email import message_from_bytes, policy
from email.utils import parseaddr

from teambuilder.mail.models import OutgoingMail


def mail_to(addresses: Collection[str]) -> list[int]:
    """The ids of what waits to go to any of these addresses, which are in lower case."""
    return [
        pk
        for pk, recipients in OutgoingMail.objects.values_list("pk", "recipients")
        if any(_as_typed(recipient) in addresses for recipient in recipients)
    ]


def reword_mail(mail: OutgoingMail, reword: Callable[[str], str]) -> None:
    """Passes the subject and each text part through `reword`, decoded, and stores whatever changes."""
    message, has_changed = message_from_bytes(bytes(mail.content), policy=policy.SMTP), False
    subject = str(message.get("Subject", ""))
    if (reworded := reword(subject)) != subject:
        message.replace_header("Subject", reworded)
        has_changed = True
    for part in message.walk():
        if part.get_content_maintype() == "text" and (reworded := reword(part.get_content())) != part.get_content():
            part.set_content(reworded, subtype=part.get_content_subtype(), cte="quoted-printable")
            has_changed = True
    if has_changed:
        OutgoingMail.objects.filter(pk=mail.pk).update(content=message.as_bytes())


def _as_typed(recipient: str) -> str:
    """A queued address as it was typed. The queue holds a domain such as bücher.example in its ASCII form."""
    name, at, domain = parseaddr(recipient)[1].rpartition("@")
    return (name + at + (domain.encode().decode("idna") if "xn--" in domain else domain)).casefold()
