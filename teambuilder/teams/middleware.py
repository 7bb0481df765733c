"""Answers 404, not 500, where a colleague deletes a build in the middle of a request for one of its pages."""

from django.http import Http404, HttpRequest
from django.utils.deprecation import MiddlewareMixin

from teambuilder.teams.models import Build, Plan, Publication, Run

ROWS_IN_ADDRESSES = {"build_id": Build, "run_id": Run, "plan_id": Plan, "publication_id": Publication}


class DeletedBuilds(MiddlewareMixin):
    """Turns an error into 404 where the row that the address names no longer exists.

    A page makes many queries, and any of them may be the first to find its rows gone. Other errors stay errors.
    """

    def process_exception(self, request: HttpRequest, error: Exception) -> None:
        named = request.resolver_match.kwargs if request.resolver_match else {}
        for name, model in ROWS_IN_ADDRESSES.items():
            if name in named and not model._default_manager.filter(pk=named[name]).exists():
                raise Http404 from error
