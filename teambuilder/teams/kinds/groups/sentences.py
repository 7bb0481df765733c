"""Criteria in a teacher's words. One sentence serves the form, where its gaps are inputs, and the results."""

from collections.abc import Mapping
from typing import Any

from django.template.defaultfilters import floatformat
from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from teambuilder.teams.kinds.groups.catalogue import ANSWERED, RATHER_NOT, TEAMMATES

# In standard deviations of the class.
TOLERANCES = {0.1: gettext_lazy("very even"), 0.25: gettext_lazy("even"), 0.5: gettext_lazy("roughly even")}
DEFAULTS: dict[str, Any] = {"tolerance": 0.25, "slots": 1, "within": 0}


def template(criterion: str, key: str, *, is_number: bool, slots: int = 2) -> str:
    """A criterion's sentence, with a gap for the `field` and one for each parameter."""
    special = {
        ("mix", ANSWERED): _("Spread those who did not answer across the teams"),
        ("avoid", TEAMMATES): _("Nobody is with a former teammate"),
        ("wishes", TEAMMATES): _("Everyone keeps a former teammate"),
        ("avoid", RATHER_NOT): _("Nobody is with the person they named when signing up"),
    }
    of_numbers = {
        "mix": _("Every team has both high and low %(field)s"),
        "alike": _("Teammates are within %(within)s of each other in %(field)s"),
        "balance": _("Teams are %(tolerance)s in %(field)s"),
        "not_alone": _("Nobody is the only one in their team with %(field)s of %(at_least)s or more"),
        "count": _("Every team has from %(min)s to %(max)s members with %(field)s of %(at_least)s or more"),
    }
    others = {
        "mix": _("Spread %(field)s across the teams"),
        "alike": _("Teammates have the same %(field)s"),
        "not_alone": _("Nobody is the only one in their team with %(field)s: %(values)s"),
        "count": _("Every team has from %(min)s to %(max)s members with %(field)s: %(values)s"),
        "meet": ngettext(
            "Every team shares %(slots)s hour of %(field)s", "Every team shares %(slots)s hours of %(field)s", slots
        ),
        "wishes": _("Everyone is with someone they named in %(field)s"),
        "avoid": _("Nobody is with someone they named in %(field)s"),
        "choices": _("Everyone gets a project high on their list (%(field)s)"),
    }
    return special.get((criterion, key)) or (of_numbers if is_number else others)[criterion]


def sentence(criterion: str, key: str, label: str, parameters: Mapping[str, Any], *, is_number: bool) -> str:
    """A criterion's sentence with its gaps filled."""
    given = DEFAULTS | {name: value for name, value in parameters.items() if value is not None}
    gaps = {name: floatformat(value, "-2") for name, value in given.items() if isinstance(value, int | float)}
    gaps |= {
        "field": _("“%s”") % label,
        "values": get_text_list([str(value) for value in given.get("values", [])], _("or")),
        "tolerance": str(TOLERANCES.get(given["tolerance"], TOLERANCES[0.25])),
    }
    if criterion != "count" or (given.get("min") and "max" in given):
        return template(criterion, key, is_number=is_number, slots=given["slots"]) % gaps
    gaps["who"] = (_("%(field)s of %(at_least)s or more") if is_number else _("%(field)s: %(values)s")) % gaps
    if "max" in given:
        return _("Every team has at most %(max)s with %(who)s") % gaps
    if given.get("min") == 1:
        return _("Every team has someone with %(who)s") % gaps
    return _("Every team has at least %(min)s with %(who)s") % gaps


def offer(criterion: str, key: str, label: str, *, is_number: bool) -> str:
    """The sentence in the list of criteria to add, before it has any values."""
    blanks = {"field": _("“%s”") % label, "values": "…", "at_least": "…", "within": "…", "slots": "…"}
    if criterion == "count":
        return _("Every team has someone with %(field)s: …") % blanks
    return template(criterion, key, is_number=is_number) % (blanks | {"tolerance": TOLERANCES[0.25]})
