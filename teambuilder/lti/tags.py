"""Template filters with which other apps' pages link to platform courses."""

from django import template
from django.db.models import QuerySet

from teambuilder.accounts.models import Cohort, User
from teambuilder.evaluations.models import Round
from teambuilder.lti.models import Course

register = template.Library()


@register.filter
def courses_of_cohort(user: User, cohort: Cohort) -> QuerySet[Course]:
    return Course.objects.visible_to(user).filter(cohort=cohort).select_related("platform")


@register.filter
def courses_of_round(user: User, round_: Round) -> QuerySet[Course]:
    """Those of the user's courses whose gradebooks can take this round's marks."""
    return Course.objects.visible_to(user).filter(cohort__activities=round_.activity_id).select_related("platform")
