"""What needs doing now, for a teacher or an admin."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from teambuilder.accounts.models import Cohort, User
from teambuilder.accounts.models.students import roster_size
from teambuilder.analysis import panels
from teambuilder.collection.models import Activity
from teambuilder.evaluations.waiting import Waiting, for_staff
from teambuilder.starters import waiting as started_teams
from teambuilder.teams.models import Build, Publication, Run

MOST_OF_A_KIND = 5


def staff_home_context(user: User) -> dict[str, Any]:
    cohorts = Cohort.objects.visible_to(user)
    return {
        "cohorts": cohorts.annotate(size=roster_size()).order_by("-created_at")[: 2 * MOST_OF_A_KIND],
        "tasks": [*_started_teams(user), *_builds(user), *_without_teams(user), *_panels(user), *for_staff(user)],
        "publications": Publication.objects.visible_to(user)
        .standing()
        .select_related("plan__run__build")
        .defer("plan__teams", "plan__history")[:MOST_OF_A_KIND],
    }


def _builds(user: User) -> Iterator[Waiting]:
    ever_published = Exists(Publication.objects.filter(plan__run__build=OuterRef("pk")))
    builds = list(Build.objects.visible_to(user).exclude(ever_published).filter(table=None)[:MOST_OF_A_KIND])
    runs = Run.objects.filter(build__in=builds).only("status", "build").order_by("created_at")
    latest = {run.build_id: run for run in runs}
    for build in builds:
        run = latest.get(build.pk)
        if run and run.is_active:
            yield Waiting(_("“%s” is being built") % build, run.get_absolute_url(), _("Watch"))
        elif run and run.has_plans:
            yield Waiting(_("“%s” has plans ready") % build, run.get_absolute_url(), _("Choose a plan"))
        else:
            yield Waiting(_("“%s” has no plans yet") % build, build.get_absolute_url(), _("Open the build"))


def _without_teams(user: User) -> Iterator[Waiting]:
    has_build = Exists(Build.objects.filter(activities=OuterRef("pk")))
    waiting = Activity.objects.visible_to(user).unfinished().filter(~has_build, teams=None)
    for activity in waiting.order_by("starts_on", "pk")[:MOST_OF_A_KIND]:
        action = _("Make teams") if activity.is_project else _("Build teams")
        yield Waiting(_("%s has no teams yet") % activity, activity.new_build_url, action)


def _started_teams(user: User) -> Iterator[Waiting]:
    return (Waiting(*task) for task in started_teams.waiting_for(user))


def _panels(user: User) -> Iterator[Waiting]:
    for panel in panels.waiting_for(user)[:MOST_OF_A_KIND]:
        yield Waiting(_("A colleague asks what %s demands") % panel.competition, panel.get_absolute_url(), _("Answer"))
