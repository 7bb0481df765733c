"""What the competition model says about a problem or a search. Each rule's own words are in `rules.py`."""

from collections.abc import Sequence

from optimizer.messages import Listing, Message, Wording, listing, ngettext_lazy
from optimizer.messages import gettext_noop as _
from optimizer.rules import Rule

RULES_SHOWN = 8

SEATS = Wording("competition.seats", ngettext_lazy("%(count)d seat", "%(count)d seats", "count"))

# Obstacles: what counting shows to be impossible.
TOO_MANY_SEATS = Wording("competition.too_many_seats", _("%(where)s has %(seats)s, but %(lack)s."))
FEW_STUDENTS = Wording(
    "competition.few_students",
    ngettext_lazy("there is only %(count)d student", "there are only %(count)d students", "count"),
)
FEW_WITH_ENERGY = Wording(
    "competition.few_with_energy",
    ngettext_lazy("only %(count)d student has the energy", "only %(count)d students have the energy", "count"),
)
FEW_ELIGIBLE = Wording(
    "competition.few_eligible",
    ngettext_lazy("only %(count)d student is eligible", "only %(count)d students are eligible", "count"),
)
ENERGY_FOR_FEWER_SEATS = Wording(
    "competition.energy_for_fewer_seats",
    _("There are %(seats)d seats in all, but the students have the energy for only %(count)d."),
)
RULES_ALLOW_FEWER_SEATS = Wording(
    "competition.rules_allow_fewer_seats",
    _("There are %(seats)d seats in all, but the students can fill only %(count)d, as %(why)s."),
)
CLASH_TOO_LARGE = Wording(
    "competition.clash_too_large",
    _("%(where)s clash and have %(seats)d seats in all, but there are only %(count)d students."),
)
RULE_NEEDS_SEATS = Wording(
    "competition.rule_needs_seats", _("The rule that %(rule)s needs %(needed)s, but the teams have only %(seats)d.")
)
RULE_NEEDS_COMPETITIONS = Wording(
    "competition.rule_needs_competitions",
    _("The rule that %(rule)s needs more competitions than the %(count)d it covers."),
)
RULE_NEEDS_ENERGY = Wording(
    "competition.rule_needs_energy",
    ngettext_lazy(
        "The rule that %(rule)s takes %(bill).2f energy, and %(who)s has less.",
        "The rule that %(rule)s takes %(bill).2f energy, and %(who)s have less.",
        "count",
    ),
)
TOO_MANY_LOCKED = Wording(
    "competition.too_many_locked", _("%(count)d students are locked to %(where)s, but it has only %(seats)s.")
)
TOO_MANY_LOCKED_TO_TEAM = Wording(
    "competition.too_many_locked_to_team",
    _("%(count)d students are locked to team %(team)d of %(where)s, but it has only %(seats)s."),
)
LOCKED_WITHOUT_ENERGY = Wording(
    "competition.locked_without_energy",
    _("%(who)s is locked to %(where)s, which takes %(bill).2f energy, but has only %(left).2f."),
)
TEAM_TOO_SMALL = Wording(
    "competition.team_too_small", _("The rule that %(rule)s cannot hold in %(where)s, which has a team of %(size)d.")
)
FEW_COUNTED = Wording(
    "competition.few_counted",
    _("The rule that %(rule)s needs %(needed)d in %(where)s, but only %(count)d can take part."),
)
FEW_UNTAGGED = Wording(
    "competition.few_untagged",
    _("The rule that %(rule)s needs %(needed)d without the tag in %(where)s, but only %(count)d can take part."),
)
FEW_OTHERS = Wording(
    "competition.few_others",
    _("The rule that %(rule)s needs %(needed)d others in %(where)s, but only %(count)d can take part."),
)

# Conflicts: what a search proves to be impossible.
IMPOSSIBLE_RULE = Wording(
    "competition.impossible_rule", _("No plan with these students and team sizes keeps this rule: %(rule)s.")
)
CONFLICT = Wording("competition.conflict", _("These rules cannot all hold: %(rules)s."))
CONFLICT_OF_KINDS = Wording("competition.conflict_of_kinds", _("These rules cannot all hold: %(first)s, but %(rest)s."))
NO_ENERGY_FOR_SEATS = Wording(
    "competition.no_energy_for_seats",
    _("There are %(seats)d seats in all, and no way to fill them with the energy that the students have left."),
)
NO_ENERGY_FOR_RULES = Wording(
    "competition.no_energy_for_rules", _("The students have too little energy left for a plan in which %(rules)s.")
)
PROBLEM_SIZE = Wording(
    "competition.problem_size", _("Students: %(students)d. Teams: %(teams)d. Seats to fill: %(seats)d.")
)

# Searches.
NOTHING_FOUND = Wording(
    "competition.nothing_found",
    _(
        "The search ended before it found a plan that keeps every rule, but there may be one. "
        "Allow more time, or drop some rules."
    ),
)
THRESHOLD_LOWERED = Wording(
    "competition.threshold_lowered",
    _(
        "Only %(count)d students reach %(first_class).2f, and no plan was found that fills the %(seats)d seats "
        "with them, so the threshold was lowered to %(threshold).4g."
    ),
)
SEATED_BELOW_THRESHOLD = Wording(
    "competition.seated_below_threshold", _("Students whom a rule requires were seated whatever their grades.")
)
NOT_SETTLED = Wording(
    "competition.not_settled",
    _("The search ended before it could try every single swap on these plans, so a swap by hand may improve one."),
)


def describe_rules(rules: Sequence[Rule]) -> Listing:
    return listing([rule.words() for rule in rules], RULES_SHOWN)


def describe_conflict(rules: Sequence[Rule]) -> Message:
    """One sentence that sets the rules of the first kind against the rest."""
    if len(rules) == 1:
        return IMPOSSIBLE_RULE(rule=rules[0].words())
    first = [rule for rule in rules if type(rule) is type(rules[0])]
    rest = [rule for rule in rules if type(rule) is not type(rules[0])]
    if not rest:
        return CONFLICT(rules=describe_rules(rules))
    return CONFLICT_OF_KINDS(first=describe_rules(first), rest=describe_rules(rest))
