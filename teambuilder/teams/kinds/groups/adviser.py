"""What an edit breaks in a class plan."""

from collections.abc import Collection, Sequence

from django.utils.translation import gettext as _

from optimizer import Team
from optimizer.groups.advice import best_changes
from optimizer.groups.scoring import PlanScore, Scorer
from optimizer.results import Swap
from teambuilder.teams.kinds.groups.model import score_of, scorer_of
from teambuilder.teams.kinds.parts import Adviser, LeftOut
from teambuilder.teams.models import Inputs

TEAMS_SUGGESTED = 3


def scored_without_locks(inputs: Inputs, teams: Sequence[Team]) -> tuple[Scorer, PlanScore]:
    """A scorer and the plan's score, ignoring the locks for a rebuild: those bind only that search."""
    scorer = scorer_of(inputs)
    if "locked" not in inputs.origins:
        return scorer, score_of(inputs, teams)
    stated = [rule for rule, origin in zip(scorer.problem.rules, inputs.origins, strict=True) if origin != "locked"]
    scorer = Scorer(scorer.problem.model_copy(update={"rules": stated}))
    return scorer, scorer.plan({team.target: team.members for team in teams})


class ClassAdviser(Adviser):
    def broken_rules(self, inputs: Inputs, teams: Sequence[Team]) -> list[str]:
        scorer, score = scored_without_locks(inputs, teams)
        return [inputs.names.word(message) for message in scorer.broken(score)]

    def conflict(self, inputs: Inputs, rules: Sequence[int]) -> list[str]:
        return [inputs.names.word(scorer_of(inputs).problem.rules[index].words()) for index in rules]

    def replacements(
        self, inputs: Inputs, teams: Sequence[Team], team: int, leaving: str, skip: Collection[str]
    ) -> list[Swap]:
        """Everyone has a seat, so nobody is free to take one. A member's panel lists swaps between teams instead."""
        return []

    def left_out(self, inputs: Inputs, teams: Sequence[Team], person: str) -> LeftOut:
        changes = best_changes(*scored_without_locks(inputs, teams), person, TEAMS_SUGGESTED)
        if not changes:
            return LeftOut([_("No team has room for them within its size, the rules and the musts.")])
        return LeftOut([_("They would fit best in %s.") % inputs.names.listed([change.team for change in changes])])
