"""Who may make cohorts and manage them: import into them, hand out their personal links, and delete them.

An admin manages every cohort. A teacher manages those that they made and still teach, while the school allows it.
"""

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from teambuilder.accounts.models import Cohort, School, User


def can_make_cohorts(user: User) -> bool:
    return user.is_admin or (user.is_staff and School.current().teachers_make_classes)


def managed_cohorts(user: User) -> QuerySet[Cohort]:
    if user.is_admin:
        return Cohort.objects.all()
    return Cohort.objects.visible_to(user).filter(owner=user) if can_make_cohorts(user) else Cohort.objects.none()


def manages(user: User, cohort: Cohort) -> bool:
    return user.is_admin or (cohort.owner_id == user.pk and managed_cohorts(user).filter(pk=cohort.pk).exists())


def owner_of_new_cohorts(user: User | None) -> User | None:
    """The teacher themselves, or None for the school, which owns what an admin or a shell command makes."""
    return None if user is None or user.is_admin else user


def require_cohort_maker(user: User) -> None:
    if not can_make_cohorts(user):
        raise PermissionDenied


def require_manager(user: User, cohort: Cohort) -> None:
    if not manages(user, cohort):
        raise PermissionDenied
