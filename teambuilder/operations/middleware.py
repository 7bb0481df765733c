"""What holds for every request, whichever page it is for."""

import logging

from django.conf import settings
from django.core.exceptions import DisallowedHost
from django.db import DataError
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from teambuilder.api.errors import CODES
from teambuilder.importing.reading.sheets import MAX_BYTES, MEGABYTE
from teambuilder.operations.logs import Handler

logger = logging.getLogger(__name__)
# The largest file, and the form around it.
MAX_BODY_BYTES = MAX_BYTES + MEGABYTE


def never_stored(get_response: Handler) -> Handler:
    """Middleware that keeps pages out of shared caches, and from the Back button once someone has signed out."""

    def marked(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if not response.has_header("Cache-Control"):
            add_never_cache_headers(response)
        return response

    return marked


class RequestLimits:
    """Refuses a wrong host name, a body that is too large (unread), and values that the database cannot hold."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        try:
            request.get_host()
        except DisallowedHost:
            logger.warning("Refused a request for a host name that is not the one in TEAMBUILDER_URL")
            reason = _("Its address is %s. To use another, an admin sets TEAMBUILDER_URL and restarts it.")
            return _refusal(request, 400, _("This is not Teambuilder’s address"), reason % settings.SITE_URL)
        length = str(request.META.get("CONTENT_LENGTH") or "")
        if length.isdecimal() and float(length) > MAX_BODY_BYTES:
            reason = _("A file can be at most %d MB. Split it, and send each part.") % (MAX_BYTES // MEGABYTE)
            return _refusal(request, 413, _("That is too large"), reason)
        request.COOKIES = {name: value for name, value in request.COOKIES.items() if "\0" not in value}
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        """Answers 400 for a value that the database cannot hold. Forms refuse most such values before this."""
        if not isinstance(error, DataError) and not (isinstance(error, OverflowError) and "SQLite" in str(error)):
            return None
        logger.warning("The database refused a value sent to %s: %s", request.path, str(error).partition("\n")[0])
        reason = _("It holds a number that is too large, a text that is too long, or a character that cannot be kept.")
        return _refusal(request, 400, _("That request could not be read"), reason)


def _refusal(request: HttpRequest, status: int, title: str, reason: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"errors": [{"field": None, "code": CODES[status], "message": reason}]}, status=status)
    context = {"title": title, "reason": reason, "site_url": settings.SITE_URL}
    return HttpResponse(render_to_string("operations/refused.html", context), status=status)
