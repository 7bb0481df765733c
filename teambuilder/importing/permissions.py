"""Whose imports are whose. An admin has them all; a teacher has their own, into cohorts that they manage."""

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet

from teambuilder.accounts.models import User
from teambuilder.accounts.ownership import can_make_cohorts, managed_cohorts
from teambuilder.importing.models import Import


def visible_imports(user: User) -> QuerySet[Import]:
    if user.is_admin:
        return Import.objects.all()
    if not can_make_cohorts(user):
        return Import.objects.none()
    return Import.objects.filter(Q(cohort__in=managed_cohorts(user)) | Q(cohort=None, cohort_owner=user), owner=user)


def require_own_import(user: User, record: Import) -> None:
    if not user.is_admin and not visible_imports(user).filter(pk=record.pk).exists():
        raise PermissionDenied
