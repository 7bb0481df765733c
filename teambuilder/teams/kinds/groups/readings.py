"""Each criterion's result in real units: for one team, for one student, and for the whole plan."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean
from typing import Any

from django.template.defaultfilters import floatformat
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from optimizer.groups import criteria
from optimizer.groups.criteria.headcounts import Headcount
from optimizer.groups.roster import Column, TeamSpec
from teambuilder.collection.fields.times import spans
from teambuilder.collection.models import PERCENT
from teambuilder.teams.kinds.groups import sentences
from teambuilder.teams.kinds.groups.catalogue import ANSWERED, TEAMMATES
from teambuilder.teams.kinds.groups.freezing import BANDS, UNIT
from teambuilder.teams.kinds.groups.model import scorer_of
from teambuilder.teams.kinds.groups.settings import WEIGHTS, Level
from teambuilder.teams.models import Inputs

VALUES_LISTED = 4
# Over a range this wide, as of marks out of 100, one decimal tells teams apart. A narrower one needs two.
SPAN_FOR_ONE_DECIMAL = 20


class Reading:
    """One criterion of a run. A subclass says what a team has of it, and how to count the teams that meet it."""

    def __init__(self, criterion: criteria.Criterion, column: Column, inputs: Inputs) -> None:
        self.criterion, self.column, self.names = criterion, column, inputs.names
        self.label = inputs.labels.get(criterion.field, criterion.field)
        self.unit = "%" if inputs.labels.get(UNIT + criterion.field) == PERCENT else ""

    @property
    def field_key(self) -> str:
        return self.criterion.field.removeprefix(BANDS)

    @property
    def is_number(self) -> bool:
        return False

    @property
    def sentence(self) -> str:
        parameters = self.criterion.model_dump(exclude={"criterion", "field", "weight", "must"})
        kind = self.criterion.criterion
        return sentences.sentence(kind, self.field_key, self.label, parameters, is_number=self.is_number)

    @property
    def heading(self) -> str:
        return self.label

    @property
    def level(self) -> str:
        levels = {weight: level for level, weight in WEIGHTS.items()}
        return str((Level.MUST if self.criterion.must else levels[int(self.criterion.weight)]).label)

    def cell(self, members: Sequence[str], team: TeamSpec) -> str:
        """What one team has of the criterion, for the table."""
        raise NotImplementedError

    def tally(self) -> str:
        """The sentence that counts the teams, with gaps for those that have `met` the criterion and for all `teams`."""
        return _("%(met)d of %(teams)d teams meet this")

    def remark(self, teams: Sequence[tuple[Sequence[str], TeamSpec]]) -> str:
        """Anything more about the whole plan."""
        return ""

    def of_student(self, student: str, members: Sequence[str], team: TeamSpec) -> str:
        """What one student has of the criterion, for their panel."""
        value = self.column.values.get(student)
        if value is None:
            return _("not known")
        return _(", ").join(value) if isinstance(value, list) else self.shown(value)

    def shown(self, value: Any, *, is_mean: bool = False) -> str:
        """A value as text. A student's own whole number has no decimals, but means always have, so they line up."""
        if isinstance(value, str):
            return value
        digits = 1 if self.column.span >= SPAN_FOR_ONE_DECIMAL else 2
        return floatformat(value, f"{digits if is_mean else -digits}g").replace("-", "−") + self.unit

    def _unknown_remark(self, teams: Sequence[tuple[Sequence[str], TeamSpec]]) -> str:
        """Says how many teams meet the criterion only because none of their members has a value."""
        count = sum(self.column.values.keys().isdisjoint(members) for members, _team in teams)
        text = ngettext("For %d of them, nothing is known.", "For %d of them, nothing is known.", count)
        return text % count if count else ""

    def _counted(self, members: Sequence[str]) -> str:
        counts = sorted(Counter(self.column.known(members)).items(), key=lambda pair: (-pair[1], pair[0]))
        parts = [f"{value} ×{count}" if count > 1 else value for value, count in counts[:VALUES_LISTED]]
        return _(", ").join(parts + ["…"] * (len(counts) > VALUES_LISTED)) or _("not known")


class MixReading(Reading):
    @property
    def is_number(self) -> bool:
        return self.criterion.field.startswith(BANDS)

    def cell(self, members: Sequence[str], team: TeamSpec) -> str:
        if self.field_key == ANSWERED:
            return _("%(count)d of %(size)d") % {"count": self.column.known(members).count("yes"), "size": len(members)}
        return self._counted(members)

    def of_student(self, student: str, members: Sequence[str], team: TeamSpec) -> str:
        if self.field_key == ANSWERED:
            return _("answered") if self.column.values.get(student) == "yes" else _("did not answer")
        return super().of_student(student, members, team)

    def tally(self) -> str:
        return _("%(met)d of %(teams)d teams have their fair share")


class AlikeReading(Reading):
    @property
    def is_number(self) -> bool:
        return not self.column.holds_text

    def cell(self, members: Sequence[str], team: TeamSpec) -> str:
        if not self.is_number or not (known := self.column.known(members)):
            return self._counted(members)
        return "–".join(dict.fromkeys([self.shown(min(known)), self.shown(max(known))]))

    def tally(self) -> str:
        if self.is_number:
            return _("%(met)d of %(teams)d teams are that close")
        return _("%(met)d of %(teams)d teams share one")

    def remark(self, teams: Sequence[tuple[Sequence[str], TeamSpec]]) -> str:
        return self._unknown_remark(teams)


class BalanceReading(Reading):
    criterion: criteria.Balance

    @property
    def is_number(self) -> bool:
        return True

    @property
    def heading(self) -> str:
        return _("Mean %s") % self.label

    def cell(self, members: Sequence[str], team: TeamSpec) -> str:
        return self.shown(fmean(known), is_mean=True) if (known := self.column.known(members)) else _("not known")

    def tally(self) -> str:
        return _("%(met)d of %(teams)d teams are near the class’s mean")

    def remark(self, teams: Sequence[tuple[Sequence[str], TeamSpec]]) -> str:
        means = [fmean(known) for members, _team in teams if (known := self.column.known(members))]
        if not means:
            return ""
        mean, margin = self.column.mean, self.criterion.tolerance * self.column.deviation
        facts = {"low": min(means), "high": max(means), "mean": mean, "from": mean - margin, "to": mean + margin}
        text = _("Means run from %(low)s to %(high)s. The class’s is %(mean)s, and near is %(from)s to %(to)s.")
        return text % {name: self.shown(value, is_mean=True) for name, value in facts.items()}


class HeadcountReading(Reading):
    criterion: Headcount

    @property
    def is_number(self) -> bool:
        return self.criterion.values is None

    @property
    def heading(self) -> str:
        if self.criterion.values is None:
            return f"{self.label} ≥ {self.shown(self.criterion.at_least)}"
        return f"{self.label}: {' / '.join(self.criterion.values)}"

    def cell(self, members: Sequence[str], team: TeamSpec) -> str:
        return str(len(self.criterion.matching(self.column, members)))

    def tally(self) -> str:
        if isinstance(self.criterion, criteria.NotAlone):
            return _("%(met)d of %(teams)d teams leave nobody alone")
        return _("%(met)d of %(teams)d teams have that many")


class MeetReading(Reading):
    def shared(self, members: Sequence[str]) -> list[str] | None:
        """The hours at which all who gave their times are free. None where nobody did."""
        known = [self.column.sets[member] for member in members if member in self.column.values]
        return list(frozenset.intersection(*known)) if known else None

    def cell(self, members: Sequence[str], team: TeamSpec) -> str:
        if (hours := self.shared(members)) is None:
            return _("not known")
        text = ngettext("%d shared hour", "%d shared hours", len(hours)) % len(hours)
        times = spans(hours, translated=True)
        return f"{text}: {', '.join(times)}" if times else text

    def tally(self) -> str:
        return _("%(met)d of %(teams)d teams share that many hours")

    def remark(self, teams: Sequence[tuple[Sequence[str], TeamSpec]]) -> str:
        return self._unknown_remark(teams)

    def of_student(self, student: str, members: Sequence[str], team: TeamSpec) -> str:
        if student not in self.column.values:
            return _("not known")
        count = len(self.column.sets[student])
        return ngettext("free for %d hour", "free for %d hours", count) % count


class NamingReading(Reading):
    """A criterion about classmates whom students named. Only staff see it, since it shows who named whom."""

    def _with(self, student: str, members: Sequence[str]) -> list[str]:
        return [member for member in members if member != student and member in self.column.sets.get(student, ())]

    def _counts(self, members: Sequence[str]) -> dict[str, int]:
        asked = [member for member in members if member in self.column.values]
        return {"count": sum(bool(self._with(member, members)) for member in asked), "asked": len(asked)}

    def cell(self, members: Sequence[str], team: TeamSpec) -> str:
        counts = self._counts(members)
        if isinstance(self.criterion, criteria.Wishes):
            return _("%(count)d of %(asked)d got one") % counts if counts["asked"] else "–"
        return (
            ngettext("%(count)d is with one", "%(count)d are with one", counts["count"]) % counts
            if counts["count"]
            else _("none")
        )

    def remark(self, teams: Sequence[tuple[Sequence[str], TeamSpec]]) -> str:
        counts = [self._counts(members) for members, _team in teams]
        facts = {name: sum(each[name] for each in counts) for name in ("count", "asked")}
        if self.field_key == TEAMMATES:
            return _("Students with a former teammate: %(count)d.") % facts
        return _("%(count)d of the %(asked)d who named someone are with one of them.") % facts

    def of_student(self, student: str, members: Sequence[str], team: TeamSpec) -> str:
        if student not in self.column.values:
            return _("nobody")
        found = self._with(student, members)
        return _("is with %s") % self.names.listed(found) if found else _("is with none of them")


class ChoicesReading(Reading):
    def _ranks(self, members: Sequence[str], team: TeamSpec) -> list[int]:
        """Counted from 1, with 0 for a project that they did not list."""
        return [own.index(team.project) + 1 if team.project in own else 0 for own in self.column.known(members)]

    @property
    def heading(self) -> str:
        return _("Choice that each got")

    def cell(self, members: Sequence[str], team: TeamSpec) -> str:
        ranks = sorted(self._ranks(members, team), key=lambda rank: (not rank, rank))
        return _(", ").join(str(rank or _("not listed")) for rank in ranks) or _("not known")

    def tally(self) -> str:
        return _("%(met)d of %(teams)d teams have only first choices")

    def remark(self, teams: Sequence[tuple[Sequence[str], TeamSpec]]) -> str:
        ranks = Counter(rank for members, team in teams for rank in self._ranks(members, team))
        facts = {"first": ranks[1], "second": ranks[2], "unlisted": ranks[0]}
        facts["later"] = ranks.total() - sum(facts.values())
        text = _(
            "First choice: %(first)d students. Second: %(second)d. Later: %(later)d. Not on their list: %(unlisted)d."
        )
        return text % facts

    def of_student(self, student: str, members: Sequence[str], team: TeamSpec) -> str:
        if not (ranks := self._ranks([student], team)):
            return _("ranked no projects")
        return _("got choice %d") % ranks[0] if ranks[0] else _("did not list this project")


READINGS: dict[str, type[Reading]] = {
    "mix": MixReading,
    "alike": AlikeReading,
    "balance": BalanceReading,
    "not_alone": HeadcountReading,
    "count": HeadcountReading,
    "meet": MeetReading,
    "wishes": NamingReading,
    "avoid": NamingReading,
    "choices": ChoicesReading,
}


def readings_of(inputs: Inputs) -> list[Reading]:
    scorer = scorer_of(inputs)
    pairs = zip(scorer.problem.criteria, scorer.columns, strict=True)
    return [READINGS[criterion.criterion](criterion, column, inputs) for criterion, column in pairs]
