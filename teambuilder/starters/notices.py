"""Mail about started teams. It only points to pages, which say the same with mail off."""

from collections.abc import Iterable

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from teambuilder.accounts.models import Student, User
from teambuilder.collection.models import Activity
from teambuilder.mail.letters import Letter, Text, send_letters
from teambuilder.starters.classmates import Classmates
from teambuilder.starters.models import Group

People = Iterable[Student | User | None]

# Waiting mail holds these keys.
NEWS = {
    "published": _("“%(team)s” is published. It is now your team."),
    "joined": _("%(name)s has joined “%(team)s”."),
    "left": _("%(name)s is no longer in “%(team)s”."),
    "invited": _("%(name)s invites you to join “%(team)s”. Accept or decline here:"),
    "requested": _("%(name)s asks to join “%(team)s”. Any of you can answer:"),
    "accepted": _("You are now in “%(team)s”."),
    "invitation_declined": _("%(name)s will not join “%(team)s”."),
    "request_declined": _("“%(team)s” cannot take you. You can ask another team, or start one."),
    "coach_asked": _("“%(team)s” asks you to be its coach. See who is in it, and answer:"),
    "taken_out": _("Your teacher has taken you out of “%(team)s”."),
    "dissolved": _("Your teacher has dissolved “%(team)s”."),
    "changed": _("“%(team)s” has changed since it was approved, and waits for approval again."),
    "approved": _("%(name)s has approved “%(team)s”. It stays together when the teams are made."),
    "sent_back": _("“%(team)s” has been sent back: %(reason)s"),
    "coach_declined": _("%(name)s cannot coach “%(team)s”. You can ask someone else."),
}


def notify(classmates: Classmates, group: Group, people: People, news: str, **facts: str) -> None:
    """Queues the message NEWS[news] to these people, in the caller's transaction. Those who opted out get none."""
    notify_each(classmates, [(group, people)], news, **facts)


def notify_each(classmates: Classmates, audiences: Iterable[tuple[Group, People]], news: str, **facts: str) -> None:
    """Queues the same news about several groups at once, each to its own people."""
    letters, students_page = [], reverse("starters:mine", args=[classmates.activity.pk])
    for group, people in audiences:
        values = {"activity": classmates.activity.pk, "news": news, "team": str(group), **facts}
        for person in people:
            if isinstance(person, User) and person.is_active:
                address, path = person.email, group.get_absolute_url()
            elif isinstance(person, Student) and not classmates.has_opted_out(person):
                address, path = classmates.address_of(person), students_page
            else:
                continue
            letters.append(Letter(address, "starters.news", {**values, "path": path}))
    send_letters(letters)


def write_news(activity: int, news: str, team: str, path: str, name: str = "", reason: str = "") -> Text | None:
    """Puts queued news into words. The team is given by name, since it may be gone by now."""
    if not (found := Activity.objects.filter(pk=activity).first()):
        return None
    text = NEWS[news] % {"team": team, "name": name or _("Your teacher"), "reason": reason}
    return Text(_("Teams for %s") % found, f"{text}\n\n{settings.SITE_URL}{path}")
