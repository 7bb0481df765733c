"""Saving and deleting builds, for the pages and the API alike."""

from collections.abc import Collection

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, User
from teambuilder.collection.models import Activity
from teambuilder.collection.models.activities import ActivityQuerySet
from teambuilder.jobs.models import Job
from teambuilder.teams.models import Build, CandidateTable, Inputs, Run


class BuildDeleted(ValidationError):
    """A colleague deleted the build during this request."""

    def __init__(self) -> None:
        super().__init__(_("This build has just been deleted."))


def lock_build(build: Build) -> None:
    """Keeps the build from being deleted until the transaction ends. Take this lock before any on its runs or plans."""
    if not Build.objects.select_for_update(no_key=True).filter(pk=build.pk).exists():
        raise BuildDeleted


def open_activities(build: Build, by: User) -> ActivityQuerySet:
    """What the build may be for: the user's unfinished activities, and those that it has already."""
    unfinished = Activity.objects.visible_to(by).unfinished()
    return Activity.objects.filter(Q(pk__in=unfinished) | Q(pk__in=Activity.objects.filter(builds=build.pk)))


@transaction.atomic
def save_build(
    build: Build,
    *,
    by: User,
    cohorts: Collection[Cohort] | None = None,
    activities: Collection[Activity] | None = None,
) -> Build:
    """Checks and saves a build, and records that in the audit log.

    Where `cohorts` or `activities` is not given, a stored build keeps those that it has.
    """
    is_new = build._state.adding
    if is_new:
        build.owner = by
    else:
        lock_build(build)
    if cohorts is not None:
        _check_cohorts(build, {cohort.pk for cohort in cohorts}, by)
    if activities and open_activities(build, by).filter(pk__in=[a.pk for a in activities]).count() < len(activities):
        raise ValidationError({"competitions": _("Choose among your own that have not finished.")})
    build.save()
    if cohorts is not None:
        build.cohorts.set(cohorts)
    if activities is not None:
        build.activities.set(activities)
    AuditEntry.log(by, "build", (_("Added the build “%s”") if is_new else _("Changed the build “%s”")) % build)
    return build


def _check_cohorts(build: Build, chosen: set[int], by: User) -> None:
    if Cohort.objects.visible_to(by).filter(pk__in=chosen).count() < len(chosen):
        raise ValidationError({"cohorts": _("You can use only the cohorts that you teach.")})
    # Earlier runs name those students, and only teachers of every cohort of a build can open it.
    if not build._state.adding and build.runs.exists() and build.cohorts.exclude(pk__in=chosen).exists():
        raise ValidationError(
            {"cohorts": _("A cohort cannot be removed once a build has run. Copy the build instead.")}
        )


@transaction.atomic
def delete_build(build: Build, by: User) -> None:
    """Deletes a build with its runs. Teams that were published from it stay: they are records of their own."""
    if not Build.objects.select_for_update().filter(pk=build.pk).exists():
        return
    AuditEntry.log(by, "delete", _("Deleted the build “%s”") % build)
    # In the order in which the worker locks them, or the two could deadlock.
    for model in (Inputs, Run):
        list(model._default_manager.select_for_update().filter(build=build).order_by("pk").values("pk"))
    Job.objects.filter(search__run__build=build).delete()
    Job.objects.filter(simulation__build=build).delete()
    build.delete()
    CandidateTable.objects.filter(pk=build.table_id or 0, builds=None).only("pk").delete()
