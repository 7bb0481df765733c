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
    """Where a competition stands. `tone` is a badge's class, and `step` labels a link to `url`, if anything is left."""

    name: str
    tone: str
    advice: str
    step: str = ""
    url: str = ""


def has_results(competition: Activity, *, any_award: bool) -> bool:
    """Whether its teams with no award are known to have won nothing."""
    return any_award if competition.awards_complete is None else competition.awards_complete


class Stages:
    """Works out competitions' stages, from a few queries for all of them together."""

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
        advice = _("Once the results are out, enter each team’s award. The season’s report counts them.")
        enter_awards = (advice, _("Enter awards"), reverse("collection:awards", args=[competition.pk]))
        if not competition.is_finished and not competition.awards_complete:
            if competition.starts_on and competition.starts_on <= timezone.localdate():
                return Stage(_("Under way"), "success", *enter_awards)
            if not competition.dates:
                return Stage(_("Has teams"), "success", *enter_awards)
            return Stage(_("Has teams"), "success", advice, _("See the teams"), competition.get_absolute_url())
        if not has_results(competition, any_award=competition.pk in self._awarded):
            return Stage(_("Awaiting results"), "warning", *enter_awards)
        return self._with_results(competition)

    def _without_teams(self, competition: Activity) -> Stage:
        if competition.is_finished:
            advice = _("Add the teams that took part, so that their members gain experience.")
            url = reverse("collection:team_new", args=[competition.pk])
            return Stage(_("Finished, with no teams"), "", advice, _("Add a team by hand"), url)
        advice = _("Students see nothing until you publish a plan.")
        if (build := self._builds.get(competition.pk)) is None:
            name, tone = (_("Sign-up open"), "info") if competition.sign_up_open else (_("Needs teams"), "warning")
            if not competition.team_sizes:
                url = reverse("collection:competition_edit", args=[competition.pk])
                return Stage(name, tone, _("Say how many teams it takes, and of what size."), _("Set team sizes"), url)
            return Stage(name, tone, advice, _("Build teams"), competition.new_build_url)
        run = self._runs.get(build.pk)
        if run and run.is_active:
            return Stage(_("Being built"), "info", advice, _("Watch"), run.get_absolute_url())
        if run and run.has_plans:
            return Stage(_("Plans ready"), "info", advice, _("Choose a plan"), run.get_absolute_url())
        return Stage(_("Needs teams"), "warning", advice, _("Open the build"), build.get_absolute_url())

    def _with_results(self, competition: Activity) -> Stage:
        advice = _("Teammates’ ratings give the leadership and cooperation that later teams are picked by.")
        if (latest := self._rounds.get(competition.pk)) is None:
            return Stage(_("Results in"), "success", advice, _("Start an evaluation"), competition.new_round_url)
        if latest.status != Round.Status.RELEASED:
            return Stage(_("Being evaluated"), "info", advice, _("See the evaluation"), latest.get_absolute_url())
        return Stage(_("Done"), "", _("Its awards and its evaluation are in."))
