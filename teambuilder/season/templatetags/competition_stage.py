"""The card on a competition's page that says what to do next. That page's app lies below this one."""

from typing import Any

from django import template

from teambuilder.accounts.models import User
from teambuilder.collection.models import Activity
from teambuilder.season.stages import Stages

register = template.Library()


@register.inclusion_tag("season/_next_step.html")
def next_step_card(competition: Activity, user: User) -> dict[str, Any]:
    return {"competition": competition, "stage": Stages([competition], user).of(competition)}
