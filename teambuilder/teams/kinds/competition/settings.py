"""What a competition build's settings must satisfy, whether they come from the page or the API."""

from collections.abc import Collection, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.text import Truncator, get_text_list
from django.utils.translation import gettext as _

from optimizer import solver_names
from optimizer.schema import MAX_SEATS
from teambuilder.accounts.models import Cohort, Student, User
from teambuilder.collection.models import Activity, Attribute
from teambuilder.teams.building import save_build
from teambuilder.teams.kinds.competition.freezing import DEFAULT_WEIGHT, OWN_ATTRIBUTES, SOCIAL_ATTRIBUTES
from teambuilder.teams.models import Build

LARGEST_TEAM = 200
DEFAULTS: dict[str, Any] = {
    **{f"weight_{name}": DEFAULT_WEIGHT for name in Attribute.values},
    **{name: [] for name in ("tags", "majors", "years")},
    **dict.fromkeys(("place_everyone", "most_students", "signed_up_only", "no_repeats", "allow_overcommit"), False),
    "team_size": 4,
    "team_count": None,
    "utility": "monotone",
    "effort": "quick",
    "solver": "auto",
}


def save_competition_build(
    build: Build, changes: Mapping[str, Any], *, by: User, cohorts: Collection[Cohort], activities: Collection[Activity]
) -> Build:
    """Applies `changes` to a competition build's options, and saves it.

    Raises ValidationError with a message for each setting that is wrong.
    """
    options = DEFAULTS | build.options | dict(changes)
    mistakes = mistakes_in(options, len(activities))
    if not cohorts:
        mistakes["cohorts"] = _("Choose at least one cohort.")
    offered = eligibility_values(build, by) | {"solver": solver_names(build.kind)}
    for name, values in offered.items():
        given = [options[name]] if name == "solver" else options[name]
        if unknown := [value for value in given if value not in values]:
            mistakes[name] = _("“%s” is not one of the choices.") % unknown[0]
    if mistakes:
        raise ValidationError(mistakes)
    build.options = options
    build.name = build.name or Truncator(name_after([activity.name for activity in activities])).chars(120)
    return save_build(build, by=by, cohorts=cohorts, activities=activities)


def mistakes_in(options: Mapping[str, Any], activity_count: int) -> dict[str, str]:
    """What is wrong with the options, by the name of the setting."""
    mistakes = {}
    if not activity_count:
        mistakes["competitions"] = _("Say which competition or project the teams are for.")
    if options.get("place_everyone") and activity_count > 1:
        mistakes["place_everyone"] = _("Everyone can be placed in one competition at a time. Choose just one.")
    for name, most in (("team_size", LARGEST_TEAM), ("team_count", MAX_SEATS)):
        if options.get(name) is not None and not 1 <= options[name] <= most:
            mistakes[name] = _("Give a number from 1 to %d.") % most
    for group in (OWN_ATTRIBUTES, SOCIAL_ATTRIBUTES):
        if all(options.get(f"weight_{name}") == 0 for name in group):
            names = get_text_list([Attribute(name).label.lower() for name in group], _("and"))
            mistakes[f"weight_{group[0]}"] = _("At least one of %s must be above 0.") % names
    return mistakes


def eligibility_values(build: Build, by: User) -> dict[str, list[str]]:
    """The tags, majors and years to choose among: those of the user's students, and any that the build has."""
    kinds = Student.objects.visible_to(by).order_by().values_list("tags", "major", "year").distinct()
    found = {
        "tags": {tag for tags, _major, _year in kinds for tag in tags},
        "majors": {major for _tags, major, _year in kinds},
        "years": {year for _tags, _major, year in kinds},
    }
    return {name: sorted(values.union(build.options.get(name, [])) - {""}) for name, values in found.items()}


def name_after(activities: list[str]) -> str:
    """A build's default name, from the names of its activities."""
    if len(activities) <= 2:
        return _(", ").join(activities)
    return _("%(first)s and %(count)d more") % {"first": activities[0], "count": len(activities) - 1}
