"""Every change to an activity's groups takes the activity's lock first, so they happen one at a time."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from teambuilder.collection.models import Activity
from teambuilder.starters.models import Group, Member, Offer


def lock_activity(pk: int) -> Activity:
    """Locks and reloads the activity, and drops members who have left its rosters. Publishing takes the same lock."""
    activity = Activity.objects.select_for_update(no_key=True).filter(pk=pk).first()
    if activity is None:
        raise ValidationError(_("This project or competition has just been deleted."))
    Member.objects.filter(activity=activity).exclude(student__cohort__activities=activity).delete()
    for group in activity.started_teams.filter(members=None):
        remove_group(group)
    return activity


def remove_group(group: Group) -> None:
    group.offers.filter(status=Offer.Status.OPEN).update(status=Offer.Status.WITHDRAWN)
    group.delete()
