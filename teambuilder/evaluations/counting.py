"""Turns a round's answers into the ratings that profiles are made of."""

from django.db.models import QuerySet

from teambuilder.collection.models import Rating
from teambuilder.evaluations.models import Participant, Round, RoundTeam
from teambuilder.evaluations.results import Sight, team_results

BATCH = 500


def recount(round_: Round, teams: QuerySet[RoundTeam] | None = None) -> None:
    """Call with the round locked, after any change to its status or to what counts in these teams."""
    teams = round_.teams.all() if teams is None else teams
    Rating.objects.filter(pk__in=round_.ratings.values("pk"), team__in=teams.values("source")).delete()
    if not round_.counts_towards_profiles:
        return
    ratings, newly_shown = [], []
    for team in team_results(teams):
        for member in team.members:
            place, is_shown = member.participant, member.sight == Sight.SHOWN
            if is_shown and not place.first_ratings:
                place.first_ratings, place.first_comments = member.ratings_digest, member.comments_digest
                newly_shown.append(place)
            # Sorted, so that the rows' order says nothing of who gave which.
            ratings += [
                Rating(
                    team_id=team.team.source_id,
                    student=place.student,
                    leadership=leadership,
                    cooperation=cooperation,
                    shown_to_student=is_shown,
                )
                for leadership, cooperation in sorted((a.leadership, a.cooperation) for a in member.counted)
            ]
    # Several times quicker than bulk_update, which builds a CASE for every row.
    Participant.objects.bulk_create(
        newly_shown,
        BATCH,
        update_conflicts=True,
        update_fields=["first_ratings", "first_comments"],
        unique_fields=["id"],
    )
    ratings = Rating.objects.bulk_create(ratings, batch_size=BATCH)
    for start in range(0, len(ratings), BATCH):
        round_.ratings.add(*ratings[start : start + BATCH])
