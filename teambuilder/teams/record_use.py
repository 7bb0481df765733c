"""Which cohorts and activities builds use, for the hooks of `collection`."""

from datetime import datetime

from django.utils.translation import ngettext

from teambuilder.accounts.models import Cohort
from teambuilder.collection.models import Activity
from teambuilder.teams.models import Build, Run


def deletion_refusal(row: Cohort | Activity) -> str | None:
    """Why a cohort or an activity cannot be deleted, or None.

    A build keeps a copy of its students, and its cohorts decide who may see that, so they must outlive it.
    """
    builds = Build.objects.filter(cohorts=row) if isinstance(row, Cohort) else Build.objects.filter(activities=row)
    if not (count := builds.count()):
        return None
    return ngettext(
        "“%(name)s” cannot be deleted while %(count)d build uses it. Delete that first, under Builds.",
        "“%(name)s” cannot be deleted while %(count)d builds use it. Delete those first, under Builds.",
        count,
    ) % {"name": row, "count": count}


def has_run_since(cohort: Cohort, moment: datetime) -> bool:
    return Run.objects.filter(build__cohorts=cohort, created_at__gte=moment).exists()
