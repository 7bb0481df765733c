"""E-mail to the students whose team is new, different or gone."""

from collections.abc import Iterator

from django.conf import settings
from django.core.mail import send_mail
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student, User
from teambuilder.collection.models import Activity
from teambuilder.teams.real_teams import TeamSheet, seats_by_activity


def notify_members(activities: list[Activity], before: list[TeamSheet], after: list[TeamSheet]) -> None:
    """The mail backend only queues, so the messages commit with the teams."""
    if not settings.MAIL_ENABLED:
        return
    old_seats, new_seats = seats_by_activity(before), seats_by_activity(after)
    for activity in activities:
        old, new = old_seats[activity.pk], new_seats[activity.pk]
        students = Student.objects.in_bulk(old.keys() | new.keys())
        coaches = User.objects.in_bulk({sheet.coach for sheet in new.values() if sheet.coach})
        subject = " ".join((_("Your team for %s") % activity).split())
        for key, student in students.items():
            if student.email and old.get(key) != new.get(key):
                lines = _message(activity, new.get(key), students, coaches)
                send_mail(subject, "\n".join([*lines, "", f"{settings.SITE_URL}/"]), None, [student.email])


def _message(
    activity: Activity, sheet: TeamSheet | None, students: dict[int, Student], coaches: dict[int, User]
) -> Iterator[str]:
    if sheet is None:
        yield _("You are no longer in a team for %s. Your teacher can tell you more.") % activity
        return
    yield _("You are in %(team)s for %(competition)s.") % {"team": sheet.name, "competition": activity}
    if sheet.topic:
        yield _("Your team works on: %s") % sheet.topic
    yield ""
    for member in sorted(sheet.members):
        yield _("%s (captain)") % students[member] if member == sheet.captain else str(students[member])
    if sheet.coach:
        yield _("Coach: %s") % coaches[sheet.coach]
