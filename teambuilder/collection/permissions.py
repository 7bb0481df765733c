"""The checks that services make themselves, whichever page or API calls them."""

from typing import Any

from django.core.exceptions import PermissionDenied

from teambuilder.accounts.models import User


def require_admin(user: User) -> None:
    if not user.is_admin:
        raise PermissionDenied


def require_access(user: User, row: Any) -> None:
    """Raises PermissionDenied unless the user may see this stored cohort, student or activity."""
    if not type(row).objects.visible_to(user).filter(pk=row.pk).exists():
        raise PermissionDenied
