"""A project's rounds side by side: each student's and team's trend, and which teams need attention first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.db.models import Q
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Student
from teambuilder.evaluations.models import Round, RoundTeam
from teambuilder.evaluations.results import MemberResult, TeamResult, team_results
from teambuilder.web.tags import score

LOW_FACTOR = 0.8
FACTOR_FALL = 0.15
MEAN_FALL = 0.5
# The weights of concerns.
SLIGHT, NOTABLE, SERIOUS, GRAVE = 1, 2, 3, 4


class Concern(NamedTuple):
    """One reason to look at a team. Teams are ranked by the sum of their concerns' weights."""

    weight: int
    text: str


@dataclass
class StudentTrend:
    """One student's results, round by round and from team to team. An entry is None where they took no part."""

    latest: MemberResult
    results: list[MemberResult | None]

    @property
    def change(self) -> float | None:
        """The change in their marking factor between the last two rounds in which teammates rated them."""
        factors = [each.marking_factor for each in self.results if each and each.from_peers]
        return _last_change(factors) if self.latest.from_peers else None


@dataclass
class TeamTrend:
    latest: TeamResult
    means: list[float | None]
    students: list[StudentTrend]

    @property
    def change(self) -> float | None:
        return _last_change(self.means) if self.latest.mean else None


class TeamFigures(NamedTuple):
    """An earlier round's marking factors by student, and its means by team."""

    factors: dict[int | None, float | None]
    means: dict[int, float | None]


def concerns(team: TeamResult, before: TeamFigures | None = None) -> list[Concern]:
    found = []
    for member in team.members:
        place, factor = member.participant, member.marking_factor or 0
        earlier = before.factors.get(place.student_id) if before and member.from_peers else None
        facts = {"name": place, "now": factor, "before": earlier}
        if earlier and round(earlier - factor, 9) >= FACTOR_FALL:
            weight = GRAVE if factor < LOW_FACTOR else SERIOUS
            found.append(Concern(weight, _worded(_("%(name)s fell from %(before)s to %(now)s"), facts)))
        elif factor < LOW_FACTOR:
            found.append(Concern(SERIOUS, _worded(_("%(name)s has a factor of %(now)s"), facts)))
        for flag in member.flags:
            weight = NOTABLE if flag.key in ("outlier", "low", "conflict") else SLIGHT
            found.append(Concern(weight, f"{place}: {flag.label}"))
        if place.private_note:
            found.append(Concern(NOTABLE, _("%s wrote to you") % place))
    earlier = before.means.get(team.team.source_id) if before else None
    if earlier and team.mean and round(earlier - team.mean, 9) >= MEAN_FALL:
        facts = {"now": team.mean, "before": earlier}
        found.append(Concern(SERIOUS, _worded(_("The team’s mean fell from %(before)s to %(now)s"), facts)))
    answered = sum(bool(member.participant.answered_at) for member in team.members)
    if team.team.round.counts_towards_profiles and answered < len(team.members) / 2:
        found.append(Concern(NOTABLE, _("Fewer than half answered")))
    return sorted(found, key=lambda concern: -concern.weight)


def ranked_by_concern(
    teams: Sequence[TeamResult], earlier: Round | None = None
) -> list[tuple[TeamResult, list[Concern]]]:
    """Each team with its concerns, the gravest first."""
    before = None
    if earlier:
        results = team_results(earlier.teams.all())
        rated = [member for team in results for member in team.members if member.from_peers]
        factors = {member.participant.student_id: member.marking_factor for member in rated}
        before = TeamFigures(factors, {team.team.source_id: team.mean for team in results})
    pairs = [(team, concerns(team, before)) for team in teams if team.members]
    return sorted(pairs, key=lambda pair: -sum(concern.weight for concern in pair[1]))


def trends_of(teams: Sequence[TeamResult], rounds: Sequence[Round]) -> list[TeamTrend]:
    """The trends of these teams, which are of the last of `rounds`. Only what concerns them is read."""
    students: list[Student] = [m.participant.student for team in teams for m in team.members if m.participant.student]
    wanted = Q(source__in=[team.team.source_id for team in teams]) | Q(participants__student__in=students)
    related = RoundTeam.objects.filter(wanted, round__in=rounds).values("pk")
    results = team_results(RoundTeam.objects.filter(pk__in=related))
    means = {(team.team.round_id, team.team.source_id): team.mean for team in results}
    members = {(team.team.round_id, m.participant.student_id): m for team in results for m in team.members}
    return [
        TeamTrend(
            team,
            [means.get((round_.pk, team.team.source_id)) for round_ in rounds],
            [
                StudentTrend(member, [members.get((round_.pk, member.participant.student_id)) for round_ in rounds])
                for member in team.members
            ],
        )
        for team in teams
    ]


def _last_change(figures: Sequence[float | None]) -> float | None:
    known = [figure for figure in figures if figure is not None]
    return known[-1] - known[-2] if len(known) > 1 else None


def _worded(text: str, facts: Mapping[str, object]) -> str:
    return text % {name: score(fact) if isinstance(fact, int | float) else fact for name, fact in facts.items()}
