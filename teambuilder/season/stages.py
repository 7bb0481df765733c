"""Where each competition stands, and what to do next."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import F
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import User
from teambuilder.collection.models import HAS_AWARD, Activity, Team
from teambuilder.evaluations.models import Round
from teambuilder.teams.models import Build, Run


class Stage(NamedTuple):
    """`tone` is a badge's class. `step` and `url` are empty once nothing is left to do."""

    name: str
    tone: str
    step: str = ""
    url: str = ""


def has_results(competition: Activity, *, any_award: bool) -> bool:
    """Whether its teams with no award are known to have won nothing."""
    return any_award if competition.awards_complete is None else competition.awards_complete


class Stages:
    """Reads what it needs for all the competitions at once."""

    def __init__(self, competitions: Sequence[Activity], user: User) -> None:
        teams = Team.objects.filter(activity__in=competitions)
        self.team_counts = Counter(teams.values_list("activity", flat=True))
        self._awarded = set(teams.filter(HAS_AWARD).values_list("activity", flat=True))
        builds = Build.objects.visible_to(user).filter(activities__in=competitions).order_by("created_at")
        self._builds = {build.competition: build for build in builds.annotate(competition=F("activities"))}
        runs = Run.objects.filter(build__in=builds, is_comparison=False).only("status", "build").order_by("created_at")
        self._runs = {run.build_id: run for run in runs}
        self._rounds = {each.activity_id: each for each in Round.objects.filter(activity__in=competitions).reverse()}

    def of(self, competition: Activity) -> Stage:
        if not self.team_counts[competition.pk]:
            return self._without_teams(competition)
        if not competition.is_finished and not competition.awards_complete:
            has_begun = competition.starts_on is not None and competition.starts_on <= timezone.localdate()
            if has_begun or not competition.dates:
                name = _("Under way") if has_begun else _("Has teams")
                return Stage(name, "success", _("Enter awards"), reverse("collection:awards", args=[competition.pk]))
            return Stage(_("Has teams"), "success", _("See the teams"), competition.get_absolute_url())
        if not has_results(competition, any_award=competition.pk in self._awarded):
            url = reverse("collection:awards", args=[competition.pk])
            return Stage(_("Awaiting results"), "warning", _("Enter awards"), url)
        return self._with_results(competition)

    def _without_teams(self, competition: Activity) -> Stage:
        if competition.is_finished:
            url = reverse("collection:team_new", args=[competition.pk])
            return Stage(_("Finished, with no teams"), "", _("Add a team by hand"), url)
        if (build := self._builds.get(competition.pk)) is None:
            name, tone = (_("Sign-up open"), "info") if competition.sign_up_open else (_("Needs teams"), "warning")
            if not competition.team_sizes:
                return Stage(
                    name, tone, _("Set team sizes"), reverse("collection:competition_edit", args=[competition.pk])
                )
            return Stage(name, tone, _("Build teams"), competition.new_build_url)
        run = self._runs.get(build.pk)
        if run and run.is_active:
            return Stage(_("Being built"), "info", _("Watch"), run.get_absolute_url())
        if run and run.has_plans:
            return Stage(_("Plans ready"), "info", _("Choose a plan"), run.get_absolute_url())
        return Stage(_("Needs teams"), "warning", _("Open the build"), build.get_absolute_url())

    def _with_results(self, competition: Activity) -> Stage:
        if (latest := self._rounds.get(competition.pk)) is None:
            url = f"{reverse('evaluations:round_new')}?competition={competition.pk}"
            return Stage(_("Results in"), "success", _("Start an evaluation"), url)
        if latest.status != Round.Status.RELEASED:
            return Stage(_("Being evaluated"), "info", _("See the evaluation"), latest.get_absolute_url())
        return Stage(_("Done"), "")
