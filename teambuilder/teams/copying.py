"""Copying a build, to ask a similar question."""

from django.db import transaction
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.teams.building import lock_build
from teambuilder.teams.models import Build
from teambuilder.teams.rules import copy_rules


@transaction.atomic
def copy_build(build: Build, by: User) -> Build:
    """Makes a new build with the same settings and rules, and no runs."""
    lock_build(build)
    name = _("%s (copy)") % Truncator(build.name).chars(180)
    copy = Build.objects.create(kind=build.kind, name=name, owner=by, table_id=build.table_id, options=build.options)
    copy.cohorts.set(build.cohorts.all())
    copy.activities.set(build.activities.all())
    copy_rules(build, copy, by=by)
    AuditEntry.log(by, "build", _("Copied the build “%s”") % build)
    return copy
