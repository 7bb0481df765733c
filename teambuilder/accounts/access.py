"""Role checks for views. Querysets' `visible_to` then decides which rows, and an outsider gets 404."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase

from teambuilder.accounts.models import Role, User

View = Callable[..., HttpResponseBase]


class UserRequest(HttpRequest):
    """A request that has passed the sign-in check."""

    user: User


def _role_required(*roles: Role) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: UserRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if request.user.role not in roles:
                raise PermissionDenied
            return view(request, *args, **kwargs)

        return guarded

    return decorate


admin_required = _role_required(Role.ADMIN)
staff_required = _role_required(Role.ADMIN, Role.TEACHER)
student_required = _role_required(Role.STUDENT)
