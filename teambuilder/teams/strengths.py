"""Recording each team's strength as it is published, to be set beside its award later."""

from collections.abc import Mapping

from django.db import transaction

from teambuilder.teams.kinds import kind_of
from teambuilder.teams.models import Plan, Publication, TeamStrength
from teambuilder.teams.published import published_teams, show_as_published
from teambuilder.teams.real_teams import TeamSheet


def record_strengths(plan: Plan, teams: Mapping[int, TeamSheet]) -> None:
    """Stores the strength of each real team, in place of any earlier figure. `teams` is by the plan's index."""
    strengths = kind_of(plan.build).publisher.strengths(plan)
    TeamStrength.objects.filter(team__in=[sheet.team for sheet in teams.values()]).delete()
    TeamStrength.objects.bulk_create(
        TeamStrength(team_id=sheet.team, **strengths[index]._asdict())
        for index, sheet in teams.items()
        if index in strengths and sheet.team
    )


def record_older_strengths() -> None:
    """Works out strengths for publications of release 1.0.0, which recorded none. The scheduler calls this."""
    waiting = Publication.objects.standing().filter(has_strengths=False)
    for pk in waiting.values_list("pk", flat=True):
        with transaction.atomic():
            if waiting.filter(pk=pk).update(has_strengths=True):
                _record_from_plan(Publication.objects.get(pk=pk))


def _record_from_plan(publication: Publication) -> None:
    plan = publication.plan
    published = published_teams(plan)
    if published is None or published.publication != publication:
        return
    if plan.version != publication.plan_version:
        # The plan has edits that were never published.
        show_as_published(plan, published)
    record_strengths(plan, published.teams)
