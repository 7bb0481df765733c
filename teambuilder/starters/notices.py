"""Mail about started teams. It only points to pages, which say the same with mail off."""

from collections.abc import Iterable

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student, User
from teambuilder.mail.notices import Notice, send_notices
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.models import Group


def tell(classmates: Classmates, group: Group, people: Iterable[Student | User | None], text: str) -> None:
    """Those who opted out hear nothing. The mail is queued, so it commits with the change."""
    subject, notices = _("Teams for %s") % classmates.activity, []
    for person in people:
        if isinstance(person, User) and person.is_active:
            address, path = person.email, group.get_absolute_url()
        elif isinstance(person, Student) and not classmates.has_opted_out(person):
            address, path = classmates.address_of(person), reverse("starters:mine", args=[classmates.activity.pk])
        else:
            continue
        notices.append(Notice(address, subject, f"{text}\n\n{settings.SITE_URL}{path}"))
    send_notices(notices)
