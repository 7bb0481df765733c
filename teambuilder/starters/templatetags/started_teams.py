"""The cards that other apps' pages show."""

from typing import Any

from django import template

from teambuilder.accounts.models import User
from teambuilder.collection.models import Activity
from teambuilder.starters.models import Terms
from teambuilder.starters.standing import current_standings
from teambuilder.starters.waiting import figures_of

register = template.Library()


@register.inclusion_tag("starters/activity_card.html")
def started_teams_card(activity: Activity) -> dict[str, Any]:
    terms = Terms.objects.filter(activity=activity).first()
    return {"activity": activity, "terms": terms, "figures": figures_of(activity) if terms else {}}


@register.inclusion_tag("starters/home_card.html")
def own_started_teams(user: User) -> dict[str, Any]:
    return {"standings": list(current_standings(user))}
