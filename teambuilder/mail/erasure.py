from teambuilder.mail.models import OutgoingMail


def forget_person(address: str, name: str) -> None:
    """Drops what waits to go to them, and takes their name out of what waits to go to others."""
    for mail in OutgoingMail.objects.all():
        content = bytes(mail.content)
        if address.lower() in (recipient.lower() for recipient in mail.recipients):
            mail.delete()
        elif name:
            # Bodies only: a short name could match inside a header's own syntax.
            headers, gap, body = content.partition(b"\r\n\r\n")
            if name.encode() in body:
                cleaned = headers + gap + body.replace(name.encode(), b"[erased]")
                OutgoingMail.objects.filter(pk=mail.pk).update(content=cleaned)
