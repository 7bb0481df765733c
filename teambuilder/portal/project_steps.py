"""The steps of a project, from its roster on, and which of them is next.

To add one, write a function from `Progress` to `Step` and put it in `STEPS`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from teambuilder.accounts.models import User
from teambuilder.collection.models import Activity, Membership
from teambuilder.evaluations.marks import confirmed_rows
from teambuilder.evaluations.models import Round
from teambuilder.starters.models import Terms
from teambuilder.surveys.progress import Turnout
from teambuilder.teams.models import Build


@dataclass(frozen=True)
class Progress:
    """What a project has so far. `builds` and `rounds` are those that the user may see, newest first."""

    project: Activity
    builds: list[Build]
    rounds: list[Round]

    @classmethod
    def of(cls, project: Activity, user: User) -> "Progress":
        builds = Build.objects.visible_to(user).filter(activities=project)
        return cls(project, list(builds), list(Round.objects.visible_to(user).filter(activity=project)))

    @property
    def placed(self) -> int:
        """How many students are in a team."""
        return Membership.objects.filter(team__activity=self.project).count()


@dataclass(frozen=True)
class Step:
    """One card on a project's page.

    `summary` says how the step stands. `action` labels a link to `url`; a step that must wait has neither.
    """

    title: str
    summary: str
    is_done: bool = False
    action: str = ""
    url: str = ""
    is_optional: bool = False


def _roster(progress: Progress) -> Step:
    title, project = _("Roster"), progress.project
    cohorts = list(project.cohorts.all())
    if not cohorts:
        url = reverse("collection:project_edit", args=[project.pk])
        return Step(title, _("It has no cohort yet."), action=_("Choose a cohort"), url=url)
    url = cohorts[0].get_absolute_url()
    if not (count := project.students.count()):
        return Step(title, _("There are no students yet."), action=_("Add students"), url=url)
    summary = ngettext("%d student.", "%d students.", count) % count
    # With several cohorts, the links under the page's heading lead to each.
    return Step(title, summary, True, _("See the roster"), url) if len(cohorts) == 1 else Step(title, summary, True)


def _survey(progress: Progress) -> Step:
    title, project = _("Survey"), progress.project
    if not (survey := project.surveys.first()):
        summary = _("Optional. Ask when they can meet, and what they want to work on.")
        url = reverse("surveys:surveys", args=[project.pk])
        return Step(title, summary, action=_("Ask the students"), url=url, is_optional=True)
    # Once teams are being made, it no longer holds the project up.
    url, is_passed = survey.get_absolute_url(), bool(progress.builds or progress.placed)
    if survey.is_draft:
        return Step(
            title, _("It is a draft. Nobody has been asked yet."), False, _("Check and open it"), url, is_passed
        )
    turnout = Turnout.of(survey)
    summary = _("%(answered)d of %(asked)d have answered.") % {
        "answered": len(turnout.answered),
        "asked": turnout.asked,
    }
    return Step(title, summary, survey.is_closed or not turnout.waiting, _("See the answers"), url, is_passed)


def _teams(progress: Progress) -> Step:
    title, project = _("Teams"), progress.project
    if placed := progress.placed:
        teams = project.teams.count()
        summary = ngettext("%(placed)d placed in %(teams)d team.", "%(placed)d placed in %(teams)d teams.", teams)
        sentences = [summary % {"placed": placed, "teams": teams}]
        if waiting := project.students_to_place.count():
            sentences.append(ngettext("%d has no team yet.", "%d have no team yet.", waiting) % waiting)
        # Some may be left out on purpose, so they stop holding the project up once its evaluation is drafted.
        if waiting and not progress.rounds:
            return Step(title, " ".join(sentences), action=_("See who has none"), url="#teams")
        return Step(title, " ".join(sentences), True, _("See the teams"), "#teams")
    if progress.builds:
        summary = _("A build is under way. Students see nothing until you publish a plan.")
        return Step(title, summary, action=_("Continue"), url=progress.builds[0].get_absolute_url())
    if not project.students.exists():
        return Step(title, _("Once there are students, split them into teams."))
    if Terms.objects.filter(activity=project, is_allowed=True).exists():
        summary = _("Students start their own teams. Approve those, then place the rest.")
        return Step(title, summary, action=_("See their teams"), url=reverse("starters:overview", args=[project.pk]))
    summary = _("Split the students into teams. You see them before the students do.")
    return Step(title, summary, action=_("Make teams"), url=project.new_build_url)


def _evaluation(progress: Progress) -> Step:
    title = _("Evaluation")
    if progress.rounds:
        unfinished = [each for each in progress.rounds if each.status != Round.Status.RELEASED]
        round_ = (unfinished or progress.rounds)[0]
        summary, action = {
            Round.Status.DRAFT: (_("The round is a draft. Nobody has been asked yet."), _("Check and open it")),
            Round.Status.OPEN: (_("Teammates are rating each other."), _("See who has answered")),
            Round.Status.CLOSED: (_("The round has closed. Students wait for their feedback."), _("Review it")),
            Round.Status.RELEASED: (_("The results are released."), _("See the results")),
        }[Round.Status(round_.status)]
        return Step(title, summary, not unfinished, action, round_.get_absolute_url())
    if not progress.placed:
        return Step(title, _("Once they have worked in teams, teammates rate each other."))
    summary = _("When the work is done, or half-way, ask teammates to rate each other.")
    return Step(title, summary, action=_("Start an evaluation"), url=progress.project.new_round_url)


def _marks(progress: Progress) -> Step:
    title = _("Marks")
    opened = [each for each in progress.rounds if each.is_marked and each.status != Round.Status.DRAFT]
    if not opened:
        return Step(title, _("After an evaluation, turn each team’s mark into a mark for each student."))
    round_ = opened[0]
    url = reverse("evaluations:marks", args=[round_.pk])
    if count := confirmed_rows(round_).count():
        summary = ngettext("%d mark is confirmed.", "%d marks are confirmed.", count) % count
        return Step(title, summary, True, _("See the marks"), url)
    if round_.teams.exclude(mark=None).exists():
        return Step(title, _("The marks wait for you to check and confirm them."), action=_("Check the marks"), url=url)
    summary = _("Give each team a mark. The ratings turn it into a mark for each student.")
    return Step(title, summary, action=_("Enter team marks"), url=reverse("evaluations:team_marks", args=[round_.pk]))


STEPS: list[Callable[[Progress], Step]] = [_roster, _survey, _teams, _evaluation, _marks]


def project_steps(progress: Progress) -> list[Step]:
    return [step(progress) for step in STEPS]


def next_step(steps: list[Step]) -> Step | None:
    """The first step that is neither done nor optional."""
    return next((step for step in steps if not step.is_done and not step.is_optional), None)
