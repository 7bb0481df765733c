"""Rules and conflicts in a teacher's words. Students and competitions appear as their bare ids."""

from collections.abc import Sequence
from gettext import gettext as _
from gettext import ngettext

from optimizer.competition.problem import Rule

NAMES_SHOWN = 6
RULES_SHOWN = 8


def listing(names: Sequence[str], most: int = NAMES_SHOWN) -> str:
    if len(names) > most:
        names = [*names[: most - 1], _("%d more") % (len(names) - most + 1)]
    if len(names) < 2:
        return "".join(names)
    return _("%(first)s and %(last)s") % {"first": ", ".join(names[:-1]), "last": names[-1]}


def describe_rules(rules: Sequence[Rule]) -> str:
    return listing([describe_rule(rule) for rule in rules], RULES_SHOWN)


def describe_conflict(rules: Sequence[Rule]) -> str:
    """One sentence that sets the rules of the first kind against the rest."""
    if len(rules) == 1:
        return _("No plan with these students and team sizes keeps this rule: %s.") % describe_rule(rules[0])
    first = [rule for rule in rules if rule.rule == rules[0].rule]
    if len(first) == len(rules):
        return _("These rules cannot all hold: %s.") % describe_rules(rules)
    rest = [rule for rule in rules if rule.rule != rules[0].rule]
    clauses = {"first": describe_rules(first), "rest": describe_rules(rest)}
    return _("These rules cannot all hold: %(first)s, but %(rest)s.") % clauses


def describe_rule(rule: Rule) -> str:
    count = len(rule.students)
    facts = {"who": listing(rule.students), "where": rule.competition, "tag": rule.tag, "range": _range(rule)}
    match rule.rule:
        case "lock" if rule.team is not None:
            return ngettext(
                "%(who)s is locked to team %(team)d of %(where)s",
                "%(who)s are locked to team %(team)d of %(where)s",
                count,
            ) % {**facts, "team": rule.team + 1}
        case "lock":
            return ngettext("%(who)s is locked to %(where)s", "%(who)s are locked to %(where)s", count) % facts
        case "exclude" if rule.competition is not None:
            return ngettext("%(who)s is excluded from %(where)s", "%(who)s are excluded from %(where)s", count) % facts
        case "exclude":
            return ngettext("%(who)s is excluded", "%(who)s are excluded", count) % facts
        case "clash":
            return _("nobody may enter more than one of %s") % listing(rule.competitions)
        case "together":
            clause = _("%(who)s must be together")
        case "apart":
            clause = _("%(who)s must be apart")
        case "entries":
            facts["who"] = facts["who"] or _("everyone")
            clause = ngettext("%(who)s must be in %(range)s team", "%(who)s must be in %(range)s teams", _bound(rule))
        case "tag_count":
            clause = ngettext(
                "every team must have %(range)s member tagged “%(tag)s”",
                "every team must have %(range)s members tagged “%(tag)s”",
                _bound(rule),
            )
        case "not_alone":
            clause = _("no team may have just one member tagged “%(tag)s”")
    if rule.competition is None:
        return clause % facts
    return _("%(clause)s in %(where)s") % {"clause": clause % facts, "where": rule.competition}


def _bound(rule: Rule) -> int:
    return rule.least if rule.max is None else rule.max


def _range(rule: Rule) -> str:
    if rule.max is None:
        return _("at least %d") % rule.least
    if rule.least == rule.max:
        return _("exactly %d") % rule.max
    if not rule.least:
        return _("at most %d") % rule.max
    return _("%(min)d to %(max)d") % {"min": rule.least, "max": rule.max}
