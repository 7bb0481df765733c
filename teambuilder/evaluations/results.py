"""The one place where a round's numbers are worked out. They are for staff: `feedback` has what students see."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from math import fsum
from typing import NamedTuple

from django.db.models import QuerySet, TextField
from django.db.models.functions import Cast

from teambuilder.evaluations.feedback import Visibility, visibility_on_release
from teambuilder.evaluations.flags import Distance, Flag, distance, find_flags
from teambuilder.evaluations.marking_factor import Given, marking_factors, shares
from teambuilder.evaluations.models import Answer, Participant, Round, RoundTeam
from teambuilder.evaluations.questions import figures_in

# A figure from fewer teammates than this is marked as resting on few.
ENOUGH_PEERS = 3
# Decoding these for every student slows a large round. A team's page reads them as it needs them.
UNREAD_COLUMNS = ("draft", "replies", "released_totals", "remind_at", "drafted_on", "student__tags")


class PeerRating(NamedTuple):
    """The figures of one answer, with the pks of the answer, its rater and the member rated.

    `overall` is the mean of its scales, from 1 to 5, if it has any. `points` is the sum of the figures that count
    towards marks.
    """

    answer: int
    rater: int
    rated: int
    figures: Mapping[str, int]
    overall: float | None
    points: int


@dataclass
class MemberRatings:
    """The ratings that one student got and gave. A mean is None where nobody's rating counts.

    `counted` are the ratings from teammates and the coach, and `from_peers` those from teammates alone.
    """

    participant: Participant
    counted: list[PeerRating] = field(default_factory=list)
    from_peers: list[PeerRating] = field(default_factory=list)
    given: list[PeerRating] = field(default_factory=list)
    # What they gave that a teacher set aside. It counts for nothing, but still shows how they rate.
    set_aside: list[PeerRating] = field(default_factory=list)
    own_rating: float | None = None

    @property
    def raters(self) -> int:
        return len(self.counted)

    @property
    def rests_on_few(self) -> bool:
        return bool(self.counted) and len(self.from_peers) < ENOUGH_PEERS

    def mean_of(self, key: str) -> float | None:
        return mean([rating.figures.get(key) for rating in self.counted])

    @property
    def leadership(self) -> float | None:
        return self.mean_of("leadership")

    @property
    def cooperation(self) -> float | None:
        return self.mean_of("cooperation")

    @property
    def peers_mean(self) -> float | None:
        return mean([rating.overall for rating in self.from_peers])

    @property
    def totals(self) -> dict[str, int]:
        """The sum of the counted ratings on each question, by its key."""
        keys = self.counted[0].figures if self.counted else {}
        return {key: sum(rating.figures[key] for rating in self.counted) for key in keys}

    @property
    def differs_from_released(self) -> bool:
        return bool(self.participant.released_raters) and self.totals != self.participant.released_totals

    @property
    def visibility_on_release(self) -> Visibility:
        return visibility_on_release(self.participant, self.participant.released_raters or self.raters)


@dataclass(kw_only=True)
class MemberResult(MemberRatings):
    """One student's ratings, with the figures that depend on the rest of their team."""

    team: "TeamResult" = field(repr=False, compare=False)

    @property
    def factor(self) -> float | None:
        """The contribution factor. On the scale of 1 to 5 no mean is 0, so the division is safe."""
        own = self.peers_mean
        return own / self.team.mean if own and self.team.mean else None

    @property
    def marking_factor(self) -> float | None:
        exact = self.team.marking_factors.get(self.participant.pk)
        return None if exact is None else float(exact)

    @property
    def shown_factor(self) -> float | None:
        return self.factor if self.team.team.round.predates_marks else self.marking_factor

    @property
    def outlier_direction(self) -> int:
        """−1 if they rate far below the others, 1 if far above, and otherwise 0."""
        return self.team.outlier_directions[self.participant.pk]

    @cached_property
    def flags(self) -> list[Flag]:
        is_outlier = self.team.outlier_directions
        received = [rating.overall for rating in self.from_peers if rating.overall and not is_outlier[rating.rater]]
        given = [rating.overall for rating in (*self.given, *self.set_aside) if rating.overall]
        return find_flags(
            self.own_rating, received, given, self.participant.rated_erased_far_below, self.outlier_direction
        )


@dataclass
class TeamResult:
    """One team's figures in a round. `everyone` has each member by their place's pk, erased and excused ones too."""

    team: RoundTeam
    coach: Participant | None = None
    everyone: dict[int, MemberRatings] = field(default_factory=dict)

    # These two are not cached. A team that held its members' results would be a reference cycle, and collecting
    # those of a large round stopped a later request for a second.
    @property
    def listed(self) -> list[MemberResult]:
        """The members who have not been erased."""
        return [MemberResult(**vars(each), team=self) for each in self.everyone.values() if each.participant.student_id]

    @property
    def members(self) -> list[MemberResult]:
        """The members who are neither erased nor excused."""
        return [member for member in self.listed if not member.participant.is_excused]

    @cached_property
    def mean(self) -> float | None:
        return mean([*self.team.erased_means, *(member.peers_mean for member in self.everyone.values())])

    @cached_property
    def sharing_members(self) -> list[int]:
        """The places among which the team's mark is shared. The erased stay, or the others' factors would move."""
        return [pk for pk, member in self.everyone.items() if not member.participant.is_excused]

    @cached_property
    def marking_factors(self) -> dict[int, Fraction]:
        return marking_factors(self.sharing_members, {pk: self._given(pk) for pk in self.sharing_members})

    @cached_property
    def outlier_directions(self) -> dict[int, int]:
        """Each member's `Distance.outlier_direction`, by their place's pk."""
        return {
            pk: self.distance_of(member, [*member.given, *member.set_aside]).outlier_direction
            for pk, member in self.everyone.items()
        }

    def distance_of(self, member: MemberRatings, ratings: Sequence[PeerRating]) -> Distance:
        """How far these ratings of a member's are from the others', added to what is kept about erased teammates."""
        comparisons = []
        for rating in ratings:
            if rating.overall:
                received = self.everyone[rating.rated].from_peers
                others = [each.overall for each in received if each.rater != rating.rater and each.overall]
                comparisons.append((rating.overall, others))
        return distance(comparisons, member.participant.given_to_erased.get("distance", (0, 0, 0)))

    def shares_to(self, member: int) -> list[tuple[Participant, Fraction, bool]]:
        """Each teammate, the share that they give, and whether it comes from a rating."""
        return [
            (
                self.everyone[rater].participant,
                shares(rater, self.sharing_members, self._given(rater))[member],
                member in self._given(rater).points,
            )
            for rater in self.sharing_members
            if rater != member and member in self.sharing_members
        ]

    def _given(self, rater: int) -> Given:
        member = self.everyone[rater]
        erased = member.participant.given_to_erased
        points = {rating.rated: rating.points for rating in member.given}
        return Given(points, erased.get("count", 0), erased.get("points", 0))


def round_results(round_: Round) -> list[TeamResult]:
    return team_results(round_.teams.all())


def team_result(team: RoundTeam) -> TeamResult:
    return team_results(RoundTeam.objects.filter(pk=team.pk))[0]


def team_results(teams: QuerySet[RoundTeam]) -> list[TeamResult]:
    """The results of these teams, which may be of several rounds. It makes four queries, however many teams."""
    results = {team.pk: TeamResult(team) for team in teams.prefetch_related("round")}
    # Answers first: whoever gave or got one is then sure to be among the places.
    answers = Answer.objects.filter(rater__team__in=teams, is_skipped=False)
    columns = ("pk", "rater", "rated", "leadership", "cooperation", Cast("replies", TextField()), "set_aside_because")
    rows = list(answers.values_list(*columns))
    places = Participant.objects.filter(team__in=teams).select_related("student", "coach")
    members: dict[int, MemberRatings] = {}
    excused: set[int] = set()
    for place in places.defer(*UNREAD_COLUMNS):
        result = results[place.team_id]
        place.team = result.team
        if not place.is_coach:
            members[place.pk] = result.everyone[place.pk] = MemberRatings(place)
        elif place.coach_id:
            result.coach = place
        if place.is_excused:
            excused.add(place.pk)
    # A large round repeats the same few combinations of levels, so each is read once.
    rounds = {result.team.round_id: result.team.round for result in results.values()}
    round_of = {pk: result.team.round_id for result in results.values() for pk in result.everyone}
    read = cache(lambda round_id, *replies: _figures_of(rounds[round_id], *replies))
    for pk, rater, rated, leadership, cooperation, replies, set_aside in rows:
        if rater not in excused and rated not in excused:
            figures = read(round_of[rated], leadership, cooperation, replies)
            _add(PeerRating(pk, rater, rated, *figures), members, bool(set_aside))
    return list(results.values())


def _figures_of(
    round_: Round, leadership: int | None, cooperation: int | None, replies_json: str
) -> tuple[Mapping[str, int], float | None, int]:
    """The `figures`, `overall` and `points` of one answer."""
    figures = figures_in(json.loads(replies_json))
    if leadership and cooperation:
        figures["leadership"], figures["cooperation"] = leadership, cooperation
    levels_from_1_to_5 = [1 + (figures[key] - 1) * 4 / (size - 1) for key, size in round_.scale_sizes.items()]
    overall = sum(levels_from_1_to_5) / len(levels_from_1_to_5) if levels_from_1_to_5 else None
    return figures, overall, sum(figures.get(key, 0) for key in round_.counted_keys)


def _add(rating: PeerRating, members: dict[int, MemberRatings], is_set_aside: bool) -> None:
    rated, rater = members[rating.rated], members.get(rating.rater)
    if rater is rated:
        rated.own_rating = rating.overall
    elif not is_set_aside:
        rated.counted.append(rating)
        if rater:
            rated.from_peers.append(rating)
            rater.given.append(rating)
    elif rater:
        rater.set_aside.append(rating)


def mean(values: Collection[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fsum(known) / len(known) if known else None
