"""A rule's words with names, and where the rule came from."""

from django.utils.translation import gettext_lazy

from optimizer.rules import Rule
from teambuilder.teams.names import Names

ORIGINS = {
    "eligibility": gettext_lazy("not eligible by tag, major or year"),
    "twice": gettext_lazy("already in this build through another cohort"),
    "opted_out": gettext_lazy("opted out"),
    "no_sign_up": gettext_lazy("did not sign up"),
    "dates": gettext_lazy("their dates overlap"),
    "busy": gettext_lazy("in another competition on those dates"),
    "repeat": gettext_lazy("former teammates"),
    "withdrawn": gettext_lazy("withdrew"),
    "locked": gettext_lazy("locked for this rebuild"),
}


def describe_rule(rule: Rule, names: Names, origin: str = "rule") -> str:
    clause = names.word(rule.words())
    return f"{clause} ({ORIGINS[origin]})" if origin in ORIGINS else clause
