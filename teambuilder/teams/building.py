"""Copying and deleting builds."""

from django.db import transaction
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from teambuilder.accounts.models import User
from teambuilder.jobs.models import Job
from teambuilder.teams.models import Build, CandidateTable, Inputs, Run
from teambuilder.teams.rules import copy_rules


@transaction.atomic
def copy_build(build: Build, by: User) -> Build:
    """The question and its rules, with none of its runs."""
    name = _("%s (copy)") % Truncator(build.name).chars(180)
    copy = Build.objects.create(kind=build.kind, name=name, owner=by, table_id=build.table_id, options=build.options)
    copy.cohorts.set(build.cohorts.all())
    copy.activities.set(build.activities.all())
    copy_rules(build, copy, by=by)
    return copy


@transaction.atomic
def delete_build(build: Build) -> None:
    """Teams that were published from it stay: they are records of their own."""
    # In the order in which the worker locks them, or the two could deadlock.
    for model in (Inputs, Run):
        list(model._default_manager.select_for_update().filter(build=build).order_by("pk").values("pk"))
    Job.objects.filter(search__run__build=build).delete()
    Job.objects.filter(simulation__build=build).delete()
    build.delete()
    CandidateTable.objects.filter(pk=build.table_id or 0, builds=None).only("pk").delete()
