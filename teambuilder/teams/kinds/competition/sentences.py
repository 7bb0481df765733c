"""A rule's words with names, and where the rule came from."""

from django.utils.translation import gettext_lazy

from optimizer.rules import Rule
from teambuilder.teams.names import Names
from teambuilder.teams.people import Reason

ORIGINS = {
    **dict(Reason.choices),
    "dates": gettext_lazy("their dates overlap"),
    "repeat": gettext_lazy("former teammates"),
    "withdrawn": gettext_lazy("withdrew"),
    "started": gettext_lazy("a team that students started"),
    "locked": gettext_lazy("locked for this rebuild"),
}


def describe_rule(rule: Rule, names: Names, origin: str = "rule") -> str:
    clause = names.word(rule.words())
    return f"{clause} ({ORIGINS[origin]})" if origin in ORIGINS else clause
