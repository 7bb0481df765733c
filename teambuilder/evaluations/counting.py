"""What follows from a round's answers, team by team: the ratings in the profiles, and the copy that students see.

A step notes which teams need it, and does the first batch. The worker does the rest, each in a short transaction.
"""

from django.db.models import Q, QuerySet

from teambuilder.collection.models import Rating
from teambuilder.evaluations.feedback import Visibility
from teambuilder.evaluations.models import Answer, Participant, Round, RoundTeam
from teambuilder.evaluations.results import MemberResult, team_results

TEAMS_AT_ONCE = 60
BATCH = 500
IS_WAITING = Q(needs_recount=True) | Q(needs_release=True)


def recount(round_: Round, teams: QuerySet[RoundTeam] | None = None) -> None:
    """Has these teams' ratings written to the profiles again, or by default those of all teams.

    Call it with the round locked, after any change to its status or to what counts in these teams.
    """
    teams = round_.teams.all() if teams is None else teams
    teams.update(needs_recount=True)
    update_waiting_teams(round_, teams)


def update_waiting_teams(round_: Round, teams: QuerySet[RoundTeam] | None = None) -> None:
    """Recounts and releases one batch of the teams that wait for it.

    Call it with the round locked, and also before changing a team that may be waiting.
    """
    teams = round_.teams.all() if teams is None else teams
    if not (chosen := list(teams.filter(IS_WAITING).values_list("pk", flat=True)[:TEAMS_AT_ONCE])):
        return
    batch = round_.teams.filter(pk__in=chosen)
    members = [member for team in team_results(batch) for member in team.members]
    stale = batch.filter(needs_recount=True).values("source")
    Rating.objects.filter(pk__in=round_.ratings.filter(team__in=stale).values("pk")).delete()
    if round_.counts_towards_profiles and round_.asks_profile_scales:
        _write_ratings(round_, [member for member in members if member.participant.team.needs_recount])
    _release([member for member in members if member.participant.team.needs_release])
    batch.update(needs_recount=False, needs_release=False)


def _write_ratings(round_: Round, members: list[MemberResult]) -> None:
    # Sorted, so that the rows' order says nothing of who gave which.
    ratings = [
        Rating(
            team_id=member.participant.team.source_id,
            student_id=member.participant.student_id,
            leadership=leadership,
            cooperation=cooperation,
        )
        for member in members
        for leadership, cooperation in sorted(
            (v.figures["leadership"], v.figures["cooperation"]) for v in member.counted
        )
    ]
    link = Round.ratings.through
    ratings = Rating.objects.bulk_create(ratings, batch_size=BATCH)
    link.objects.bulk_create((link(round_id=round_.pk, rating_id=rating.pk) for rating in ratings), BATCH)


def _release(members: list[MemberResult]) -> None:
    """Copies the results of those who have enough raters, and were never shown one."""
    places = []
    counted: set[int] = set()
    for member in members:
        place = member.participant
        if place.released_raters or place.is_result_lost or member.raters < place.team.round.min_raters:
            continue
        counted |= {rating.answer for rating in member.counted}
        notice = Participant.Notice.RESULT if member.visibility_on_release == Visibility.SHOWN else place.notice_due
        copy = {"released_raters": member.raters, "released_totals": member.totals, "notice_due": notice}
        places.append(Participant(pk=place.pk, team_id=place.team_id, **copy))
    answers = [a for a in Answer.objects.filter(rated__in=[place.pk for place in places]) if a.pk in counted]
    for answer in answers:
        answer.released_words = answer.words
    # Several times quicker than bulk_update, which builds a CASE for every row.
    fields = ["released_raters", "released_totals", "notice_due"]
    Participant.objects.bulk_create(places, BATCH, update_conflicts=True, update_fields=fields, unique_fields=["id"])
    Answer.objects.bulk_create(
        answers, BATCH, update_conflicts=True, update_fields=["released_words"], unique_fields=["id"]
    )
