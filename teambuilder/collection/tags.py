"""Template tags that every template has without loading them."""

from django import template

from teambuilder.collection.awards.lists import award_lists
from teambuilder.collection.models import Team

register = template.Library()


@register.simple_tag(takes_context=True)
def award_of(context: template.RequestContext, team: Team) -> str:
    """A project shows none, but keeps any from its time as a competition. The lists are read once for each request."""
    if not team.has_award or team.activity.is_project:
        return ""
    if not hasattr(context.request, "award_lists"):
        context.request.award_lists = award_lists()  # type: ignore[attr-defined]
    return context.request.award_lists.shown(team)  # type: ignore[attr-defined]
