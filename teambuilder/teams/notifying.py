"""E-mail to the students whose team is new, different or gone."""

from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student, User
from teambuilder.collection.models import Activity
from teambuilder.mail.letters import Letter, Text, send_letters
from teambuilder.teams.real_teams import TeamSheet, seats_by_activity


def notify_members(activities: list[Activity], before: list[TeamSheet], after: list[TeamSheet]) -> None:
    """Queues a letter to each student whose team differs between `before` and `after`, in the caller's transaction."""
    if not settings.MAIL_ENABLED:
        return
    old_seats, new_seats = seats_by_activity(before), seats_by_activity(after)
    for activity in activities:
        old, new = old_seats[activity.pk], new_seats[activity.pk]
        students = Student.objects.only("email").in_bulk(old.keys() | new.keys())
        send_letters(
            Letter(student.email, "teams.seat", {"activity": activity.pk, "team": _values_of(new.get(key))})
            for key, student in students.items()
            if old.get(key) != new.get(key)
        )


def _values_of(sheet: TeamSheet | None) -> dict[str, Any] | None:
    if sheet is None:
        return None
    people = {"members": sorted(sheet.members), "captain": sheet.captain, "coach": sheet.coach}
    return {"name": sheet.name, "topic": sheet.topic, **people}


def write_seat(activity: int, team: dict[str, Any] | None) -> Text | None:
    """Words the letter that tells a student their team. The mail queue calls this."""
    if not (found := Activity.objects.filter(pk=activity).first()):
        return None
    return Text(_("Your team for %s") % found, "\n".join([*_lines(found, team), "", f"{settings.SITE_URL}/"]))


def _lines(activity: Activity, team: dict[str, Any] | None) -> Iterator[str]:
    if team is None:
        yield _("You are no longer in a team for %s. Your teacher can tell you more.") % activity
        return
    yield _("You are in %(team)s for %(competition)s.") % {"team": team["name"], "competition": activity}
    if team["topic"]:
        yield _("Your team works on: %s") % team["topic"]
    yield ""
    for member in Student.objects.filter(pk__in=team["members"]).order_by("pk"):
        yield _("%s (captain)") % member if member.pk == team["captain"] else str(member)
    if coach := User.objects.filter(pk=team["coach"]).first():
        yield _("Coach: %s") % coach
