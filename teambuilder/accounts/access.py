"""Role checks for views. Querysets' `visible_to` then decides which rows, and an outsider gets 404."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from teambuilder.accounts.models import Cohort, Role, User
from teambuilder.accounts.ownership import require_cohort_maker, require_manager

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


def cohort_maker_required(view: View) -> View:
    """Admits admins, and teachers where the school lets them make classes."""

    @wraps(view)
    def guarded(request: UserRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_cohort_maker(request.user)
        return view(request, *args, **kwargs)

    return guarded


def managed_cohort(request: UserRequest, pk: int) -> Cohort:
    """Fetches a cohort that the user manages. It is 404 for an outsider, and 403 for someone who only teaches it."""
    cohort = get_object_or_404(Cohort.objects.visible_to(request.user), pk=pk)
    require_manager(request.user, cohort)
    return cohort
