"""What waits for a teacher or a coach, and the figures of an activity's groups."""

from collections.abc import Iterator

from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from teambuilder.accounts.models import User
from teambuilder.collection.models import Activity
from teambuilder.starters.models import Group


def waiting_for(user: User) -> Iterator[tuple[str, str, str]]:
    """The text, address and button of each task on a teacher's or a coach's home page."""
    waiting = Group.objects.non_empty().filter(status=Group.Status.WAITING, activity__in=Activity.objects.unfinished())
    for group in waiting.filter(coach=user, needs_teacher=False).select_related("activity"):
        facts = {"team": group, "activity": group.activity}
        yield _("“%(team)s” asks you to coach it in %(activity)s") % facts, group.get_absolute_url(), _("Answer")
    counts = waiting.taught_by(user).order_by("activity").values_list("activity", "activity__name")
    for pk, name, count in counts.annotate(count=Count("pk")):
        text = ngettext(
            "%(count)d team waits for approval in %(name)s", "%(count)d teams wait for approval in %(name)s", count
        )
        yield text % {"count": count, "name": name}, reverse("starters:overview", args=[pk]), _("Review")


def figures_of(activity: Activity) -> dict[str, int]:
    """How many groups there are in all, and with each status."""
    by_status = {status: Count("pk", filter=Q(status=status)) for status in Group.Status.values}
    return activity.started_teams.non_empty().aggregate(total=Count("pk"), **by_status)
