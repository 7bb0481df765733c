"""Rules in a teacher's words."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from optimizer.competition.problem import Rule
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


def describe_rule(rule: Rule, names: Names, origin: str = "rule", only: list[str] | None = None) -> str:
    """`only` narrows a long list of students to those concerned."""
    students = names.listed(only or rule.students)
    place = names(rule.competition) if rule.competition else ""
    facts = {"students": students, "place": place, "tag": rule.tag, "range": _range(rule), "team": (rule.team or 0) + 1}
    match rule.rule:
        case "together":
            text = _("Keep %(students)s together")
        case "apart":
            text = _("Keep %(students)s apart")
        case "lock" if rule.team is None:
            text = _("Seat %(students)s")
        case "lock":
            text = _("Seat %(students)s in team %(team)d")
        case "exclude":
            text = _("Leave out %(students)s")
        case "entries" if rule.students:
            text = _("Seats for each of %(students)s: %(range)s")
        case "entries":
            text = _("Seats for each student: %(range)s")
        case "clash":
            facts["competitions"] = names.listed(rule.competitions)
            text = _("Nobody enters more than one of %(competitions)s")
        case "tag_count":
            text = _("Members with “%(tag)s” in each team: %(range)s")
        case "not_alone":
            text = _("No team has just one member with “%(tag)s”")
    sentence = text % facts
    if place:
        sentence = _("%(place)s: %(rule)s") % {"place": place, "rule": sentence}
    return f"{sentence} ({ORIGINS[origin]})" if origin in ORIGINS else sentence


def _range(rule: Rule) -> str:
    bounds = {"least": rule.min, "most": rule.max}
    if rule.max is None:
        return _("at least %(least)s") % bounds
    if rule.least == rule.max:
        return _("exactly %(most)s") % bounds
    return (_("%(least)s to %(most)s") if rule.min else _("at most %(most)s")) % bounds
