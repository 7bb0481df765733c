"""Who is asking, whether they may, and how often. Querysets' `visible_to` then decides which rows."""

from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.translation import gettext as _
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request
from rest_framework.throttling import UserRateThrottle

from teambuilder.accounts.models import User
from teambuilder.accounts.ownership import can_make_cohorts
from teambuilder.api.models import Token
from teambuilder.api.tokens import use_token


class BearerAuthentication(TokenAuthentication):
    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        if token := use_token(key):
            return token.owner, token
        raise AuthenticationFailed(_("This token is wrong, expired or revoked, or its owner can no longer sign in."))


class IsStaff(BasePermission):
    """Admits teachers and admins, and keeps a read-only token to reading.

    A view's `manager_actions` are for whoever may make cohorts. Their services check whose cohort it is.
    """

    def has_permission(self, request: Request, view: Any) -> bool:
        if not request.user.is_authenticated:
            return False
        if not request.user.is_staff:
            raise PermissionDenied(_("The API is for teachers and admins."))
        is_for_managers = getattr(view, "action", None) in getattr(view, "manager_actions", ())
        if is_for_managers and not can_make_cohorts(request.user):
            raise PermissionDenied(_("Only an admin can do this: this school does not let teachers make classes."))
        if request.auth and request.auth.is_read_only and request.method not in SAFE_METHODS:
            raise PermissionDenied(_("This token is read-only."))
        return True


class PerUserThrottle(UserRateThrottle):
    """Limits the requests of one person, over all their tokens."""

    def get_rate(self) -> str:
        return f"{settings.API_REQUESTS_PER_MINUTE}/min"

    def allow_request(self, request: Request, view: Any) -> bool:
        """Counts the request under a lock on its user, since counting reads and then writes."""
        with transaction.atomic():
            list(User.objects.select_for_update(no_key=True).filter(pk=request.user.pk or 0).values("pk"))
            return super().allow_request(request, view)
