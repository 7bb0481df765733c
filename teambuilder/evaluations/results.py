"""The one place where a round's numbers are worked out, for the teacher, the student, the export and the profiles."""

import hashlib
import json
import random
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from statistics import fmean

from django.db.models import QuerySet

from teambuilder.evaluations.flags import Flag, find_flags
from teambuilder.evaluations.models import Answer, Participant, Round, RoundTeam


class Sight(StrEnum):
    """Whether a student sees their result, or why not."""

    SHOWN = "shown"
    UNRELEASED = "unreleased"
    TOO_FEW = "too_few"
    CHANGED = "changed"


@dataclass
class MemberResult:
    """Means are from 1 to 5, and None where nobody's rating counts."""

    participant: Participant
    received: list[Answer]
    leadership: float | None
    cooperation: float | None
    peers_mean: float | None
    own_rating: float | None
    flags: list[Flag]
    factor: float | None = None

    @property
    def counted(self) -> list[Answer]:
        return [answer for answer in self.received if answer.counts]

    @property
    def raters(self) -> int:
        return len(self.counted)

    @property
    def ratings_digest(self) -> str:
        return _digest([answer.rater_id, answer.leadership, answer.cooperation] for answer in self.counted)

    @property
    def comments_digest(self) -> str:
        """Changes when a rater is erased, even one who wrote nothing: fewer raters may be too few to hide among."""
        return _digest([answer.rater_id, answer.rater.student_id, answer.comment] for answer in self.counted)

    @property
    def sight_on_release(self) -> Sight:
        if self.participant.first_ratings not in ("", self.ratings_digest):
            return Sight.CHANGED
        return Sight.SHOWN if self.raters >= self.participant.team.round.min_raters else Sight.TOO_FEW

    @property
    def sight(self) -> Sight:
        return (
            self.sight_on_release if self.participant.team.round.status == Round.Status.RELEASED else Sight.UNRELEASED
        )


@dataclass
class TeamResult:
    team: RoundTeam
    members: list[MemberResult]
    coach: Participant | None


@dataclass(frozen=True)
class OwnResult:
    """All that a student may learn of the ratings that they received."""

    sight: Sight
    leadership: float | None = None
    cooperation: float | None = None
    comments: list[str] = field(default_factory=list)
    comments_withdrawn: bool = False


def round_results(round_: Round) -> list[TeamResult]:
    """For teachers only."""
    return team_results(round_.teams.all())


def team_results(teams: QuerySet[RoundTeam]) -> list[TeamResult]:
    """For teachers only. Three queries, however many teams."""
    by_id = {team.pk: team for team in teams.prefetch_related("round")}
    people = Participant.objects.filter(team__in=teams).select_related("student", "coach").in_bulk()
    places: dict[int, list[Participant]] = defaultdict(list)
    answers: dict[int, list[Answer]] = defaultdict(list)
    for person in people.values():
        person.team = by_id[person.team_id]
        places[person.team_id].append(person)
    for answer in Answer.objects.filter(rater__team__in=teams):
        answer.rater, answer.rated = people[answer.rater_id], people[answer.rated_id]
        answers[answer.rater.team_id].append(answer)
    return [_team_result(team, places[pk], answers[pk]) for pk, team in by_id.items()]


def own_result(participant: Participant) -> OwnResult:
    (team,) = team_results(RoundTeam.objects.filter(pk=participant.team_id))
    result = next(member for member in team.members if member.participant == participant)
    if result.sight != Sight.SHOWN:
        return OwnResult(result.sight)
    if result.comments_digest != result.participant.first_comments:
        return OwnResult(result.sight, result.leadership, result.cooperation, comments_withdrawn=True)
    comments = [answer.comment for answer in result.counted if answer.comment and not answer.comment_held_back]
    random.SystemRandom().shuffle(comments)
    return OwnResult(result.sight, result.leadership, result.cooperation, comments)


def _team_result(team: RoundTeam, places: list[Participant], answers: list[Answer]) -> TeamResult:
    results = [member_result(place, answers) for place in places if not place.is_coach]
    members = [result for result in results if result.participant.student_id]
    # On the scale of 1 to 5 no mean is 0, so the division is safe even when everyone got the lowest rating.
    team_mean = _mean([*team.erased_means, *(result.peers_mean for result in results if result.peers_mean)])
    for member in members:
        member.factor = member.peers_mean / team_mean if member.peers_mean and team_mean else None
    return TeamResult(team, members, next((place for place in places if place.coach_id), None))


def member_result(place: Participant, answers: list[Answer]) -> MemberResult:
    """From their team's answers, and without the factor."""
    received = sorted((a for a in answers if a.rated_id == place.pk), key=lambda answer: answer.is_about_self)
    counted = [answer for answer in received if answer.counts]
    from_peers = [answer.overall for answer in counted if not answer.rater.is_coach]
    given = [answer.overall for answer in answers if answer.rater_id == place.pk and not answer.is_about_self]
    own = next((answer.overall for answer in received if answer.is_about_self), None)
    return MemberResult(
        place,
        received,
        leadership=_mean([answer.leadership for answer in counted]),
        cooperation=_mean([answer.cooperation for answer in counted]),
        peers_mean=_mean(from_peers),
        own_rating=own,
        flags=find_flags(own, from_peers, given, place.rated_erased_far_below),
    )


def _mean(values: list[float]) -> float | None:
    return fmean(values) if values else None


def _digest(rows: Iterable[object]) -> str:
    return hashlib.sha256(json.dumps(list(rows)).encode()).hexdigest()
