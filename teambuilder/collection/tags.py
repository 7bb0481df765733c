"""Template tags that every template has without loading them."""

from django import template

from teambuilder.accounts.models import Cohort
from teambuilder.collection.activities import enters_competitions
from teambuilder.collection.awards.lists import award_lists
from teambuilder.collection.models import Course, Team

register = template.Library()
register.filter("enters_competitions", enters_competitions)


@register.filter
def has_laboratory_courses(cohort: Cohort) -> bool:
    return cohort.courses.filter(kind=Course.Kind.LABORATORY).exists()


@register.simple_tag(takes_context=True)
def award_of(context: template.RequestContext, team: Team) -> str:
    """A team's award in words. A project shows none, though it keeps any from its time as a competition."""
    if not team.has_award or team.activity.is_project:
        return ""
    # The lists are read once for each request.
    if not hasattr(context.request, "award_lists"):
        context.request.award_lists = award_lists()  # type: ignore[attr-defined]
    return context.request.award_lists.shown(team)  # type: ignore[attr-defined]
