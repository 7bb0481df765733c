"""Everything that the class model says to people."""

from optimizer.messages import Message, Wording, ngettext_lazy
from optimizer.messages import gettext_noop as _

# Faults in a problem file.
BAD_VALUE = Wording("groups.bad_value", _("must be a text of at most %(length)d characters, or a number up to 10¹⁵"))
LONG_LIST = Wording("groups.long_list", _("a list of %(count)d is over the limit of %(limit)d"))
MIN_ABOVE_MAX = Wording("groups.min_above_max", _("min (%(min)d) is above max (%(max)d)"))
MIN_OR_MAX = Wording("groups.min_or_max", _("“count” needs “min” or “max”"))
VALUES_OR_AT_LEAST = Wording("groups.values_or_at_least", _("“%(kind)s” needs either “values” or “at_least”"))
NO_SUCH_CRITERION = Wording("groups.no_such_criterion", _("“criterion” must be one of %(kinds)s"))
WRONG_TYPE = Wording("groups.wrong_type", _("%(place)s: “%(kind)s” needs %(wanted)s here"))
A_NUMBER = Wording("groups.a_number", _("a number"))
A_CATEGORY = Wording("groups.a_category", _("a single value"))
A_LIST = Wording("groups.a_list", _("a list"))
TOO_MANY_SLOTS = Wording(
    "groups.too_many_slots", _("“%(field)s” has %(count)d different times, which is over the limit of %(limit)d")
)
NEEDS_PROJECT = Wording("groups.needs_project", _("teams[%(index)d]: “choices” needs every team to have a “project”"))

# Criteria and rules, as clauses.
ONE_OF = Wording("groups.one_of", _("“%(values)s” for %(field)s"))
AT_LEAST = Wording("groups.at_least", _("%(field)s of %(least)s or more"))
MIX = Wording("groups.mix", _("every team has its fair share of each value of %(field)s"))
ALIKE = Wording("groups.alike", _("teammates have the same %(field)s"))
ALIKE_WITHIN = Wording("groups.alike_within", _("teammates differ by at most %(within)s in %(field)s"))
BALANCE = Wording(
    "groups.balance", _("every team’s mean %(field)s is within %(tolerance)s standard deviations of the class’s")
)
NOT_ALONE = Wording("groups.not_alone", _("nobody is the only one in their team with %(sort)s"))
COUNT_FROM = Wording("groups.count_from", _("every team has at least %(least)d with %(sort)s"))
COUNT_UP_TO = Wording("groups.count_up_to", _("every team has at most %(most)d with %(sort)s"))
COUNT_BETWEEN = Wording("groups.count_between", _("every team has %(range)s with %(sort)s"))
MEET = Wording(
    "groups.meet",
    ngettext_lazy(
        "every team shares %(count)d time in %(field)s", "every team shares %(count)d times in %(field)s", "count"
    ),
)
WISHES = Wording("groups.wishes", _("everyone is with someone they named in %(field)s"))
AVOID = Wording("groups.avoid", _("nobody is with someone they named in %(field)s"))
CHOICES = Wording("groups.choices", _("everyone gets a project that they listed in %(field)s"))
LOCKED = Wording("groups.locked", _("%(who)s must be in %(team)s"))

# What a plan breaks.
WRONG_SIZE = Wording("groups.wrong_size", _("%(team)s has %(students)s, but should have %(size)s."))
NOT_ADMITTED = Wording("groups.not_admitted", _("%(team)s is not open to %(who)s."))
MUST_MISSED = Wording("groups.must_missed", _("%(team)s misses a must: %(must)s."))
RULE_BROKEN = Wording("groups.rule_broken", _("A rule is broken: %(rule)s."))
UNPLACED = Wording("groups.unplaced", ngettext_lazy("%(who)s has no team.", "%(who)s have no team.", "count"))
PLACED_TWICE = Wording("groups.placed_twice", _("%(who)s cannot have more than one seat."))
STUDENTS = Wording("groups.students", ngettext_lazy("%(count)d student", "%(count)d students", "count"))
TEAMS = Wording("groups.teams", ngettext_lazy("%(count)d team", "%(count)d teams", "count"))
ONE_SIZE = Wording("groups.one_size", "%(size)d")
SIZE_RANGE = Wording("groups.size_range", _("%(least)d to %(most)d"))

# What counting shows.
CANNOT_PAIR = Wording(
    "groups.cannot_pair",
    ngettext_lazy(
        "only %(count)d student has %(sort)s",
        "%(count)d students have %(sort)s, and teams of %(size)d leave one of them over",
        "count",
    ),
)
TEAMS_TOO_SMALL = Wording("groups.teams_too_small", _("no team can have more than %(size)d members"))
TOO_FEW_MATCH = Wording("groups.too_few_match", _("it takes %(needed)d for %(teams)s, and there are only %(count)d"))
TOO_MANY_MATCH = Wording("groups.too_many_match", _("there is room for %(room)d in %(teams)s, and there are %(count)d"))
UNFAIR_SHARE = Wording(
    "groups.unfair_share", _("their fair share of “%(value)s” is %(least)d to %(most)d, but they have %(count)d")
)
VALUE_COUNT = Wording("groups.value_count", _("%(count)d with “%(value)s”"))
COUNTS_DO_NOT_FIT = Wording("groups.counts_do_not_fit", _("%(counts)s do not divide into %(teams)s of %(size)s"))
TOO_SPREAD = Wording(
    "groups.too_spread", _("the values run from %(low)s to %(high)s, and lie too far apart for teams of %(size)d")
)
OUTLIERS = Wording(
    "groups.outliers",
    ngettext_lazy(
        "%(count)d student is too far from the mean for any teammates to make up for it",
        "%(count)d students are too far from the mean for any teammates to make up for it",
        "count",
    ),
)
SECTION_APART = Wording("groups.section_apart", _("their own mean is %(distance).2f standard deviations away"))
TOO_BUSY = Wording(
    "groups.too_busy",
    ngettext_lazy(
        "%(who)s shares fewer times than %(slots)d with any team",
        "%(who)s share fewer times than %(slots)d with any team",
        "count",
    ),
)
WISHES_OUT_OF_REACH = Wording("groups.wishes_out_of_reach", _("%(who)s named nobody who can be their teammate"))
CHAIN_TOO_LONG = Wording(
    "groups.chain_too_long", _("%(who)s would all have to share a team, which holds %(size)d and not %(count)d")
)
CIRCLE_TOO_LARGE = Wording(
    "groups.circle_too_large", _("%(count)d students all named each other, and have only %(teams)s")
)
NAMED_TOO_MANY = Wording("groups.named_too_many", _("%(who)s named too many to leave a team of %(size)d"))

# Why there is no plan.
IMPOSSIBLE_MUST = Wording("groups.impossible_must", _("No plan can keep the must that %(must)s: %(why)s."))
IMPOSSIBLE_MUST_IN = Wording(
    "groups.impossible_must_in", _("No plan for %(teams)s can keep the must that %(must)s: %(why)s.")
)
NO_TEAM_OPEN = Wording("groups.no_team_open", _("No team is open to %(who)s."))
NO_LISTED_PROJECT = Wording("groups.no_listed_project", _("none of those that %(who)s listed can take them"))
FEW_LISTED_SEATS = Wording(
    "groups.few_listed_seats", _("%(students)s can only join %(teams)s, with room for %(seats)d")
)
FEW_LISTERS = Wording("groups.few_listers", _("%(teams)s must have %(needed)d members, but only %(count)d can join"))
TOO_FEW_SEATS = Wording(
    "groups.too_few_seats", _("There is room for %(seats)d in %(teams)s, but not for %(students)s.")
)
TOO_FEW_STUDENTS = Wording(
    "groups.too_few_students", _("It takes %(needed)d to fill %(teams)s, but there are only %(count)d who can join.")
)
SIZES_DO_NOT_ADD_UP = Wording("groups.sizes_do_not_add_up", _("No sizes allowed for %(teams)s add up to %(students)s."))
NO_COMMON_TEAM = Wording("groups.no_common_team", _("No team is open to, and has room for, %(students)s: %(rules)s."))
TOO_MANY_LOCKED = Wording("groups.too_many_locked", _("%(team)s can hold %(size)d, but not %(count)d: %(rules)s."))
TOO_MANY_APART = Wording(
    "groups.too_many_apart", _("%(rule)s, which takes %(count)d teams, but they have only %(teams)s.")
)
CONFLICT = Wording("groups.conflict", _("These cannot all hold: %(demands)s."))
IMPOSSIBLE_ALONE = Wording("groups.impossible_alone", _("No plan can keep this: %(demand)s."))
NO_SEATING = Wording("groups.no_seating", _("The teams’ sizes, and who may join them, leave no way to place everyone."))
CLASS_NUMBERS = Wording("groups.class_numbers", _("Students: %(students)d. Teams: %(teams)d. Team size: %(size)s."))
NO_PLAN_FOUND = Wording(
    "groups.no_plan_found",
    _("The search ended before it found a plan that keeps every must and rule, but there may be one."),
)
HARDEST = Wording("groups.hardest", _("Allow more time, or ease what it could not keep: %(demands)s."))
ALLOW_MORE_TIME = Wording("groups.allow_more_time", _("Allow more time."))

# Notes on a result.
RANDOM_TEAMS = Wording("groups.random_teams", _("No criterion has any weight, so the teams are random."))
NOT_PROVEN = Wording(
    "groups.not_proven", _("The class is too large to prove in the time allowed, so these are the best plans found.")
)


def sizes(least: int, most: int) -> Message:
    """Either "5" or "4 to 5"."""
    return ONE_SIZE(size=least) if least == most else SIZE_RANGE(least=least, most=most)
