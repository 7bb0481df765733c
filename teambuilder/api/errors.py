"""Every refusal in one form: {"errors": [{"field": ..., "code": ..., "message": ...}]}."""

import logging
from collections.abc import Iterator
from typing import Any

from django.core import exceptions as django
from django.db import IntegrityError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, status
from rest_framework.response import Response

from teambuilder.teams.editing import StalePlan
from teambuilder.teams.publishing import NeedsConfirming

logger = logging.getLogger(__name__)

CODES = {
    400: "invalid",
    401: "not_authenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    413: "too_large",
    415: "unsupported_type",
    429: "throttled",
    500: "server_error",
}
CONFLICT_CODES = ("stale", "needs_confirming", "limit", "conflict")


class Conflict(exceptions.APIException):
    """The refusal of a request that is sound, but not at this moment. Its code is one of CONFLICT_CODES."""

    status_code = status.HTTP_409_CONFLICT


class TooLarge(exceptions.APIException):
    status_code = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE


def error_response(error: Exception, context: dict[str, Any]) -> Response:
    """Turns any exception into the API's form of refusal. DRF calls this."""
    refusal = _as_refusal(error)
    headers = {"WWW-Authenticate": getattr(refusal, "auth_header", None), "Retry-After": getattr(refusal, "wait", None)}
    errors = [
        {"field": ".".join(path) or None, "code": CODES.get(refusal.status_code, detail.code), "message": str(detail)}
        for path, detail in _leaves(refusal.detail, ())
    ]
    return Response({"errors": errors}, refusal.status_code, headers={k: str(v) for k, v in headers.items() if v})


def _as_refusal(error: Exception) -> exceptions.APIException:
    match error:
        case exceptions.NotAuthenticated():
            error.detail = exceptions.ErrorDetail(_("Send an API token in the header “Authorization: Bearer …”."))
            return error
        case exceptions.APIException():
            return error
        case StalePlan():
            message = _("The plan has changed since that version, so nothing was applied. Read it again.")
            return Conflict({"version": message}, "stale")
        case NeedsConfirming():
            return Conflict({"confirmation": error.messages}, "needs_confirming")
        case django.ValidationError(code="limit"):
            return Conflict(error.messages, "limit")
        case django.ValidationError():
            return exceptions.ValidationError(error.message_dict if hasattr(error, "error_dict") else error.messages)
        case Http404():
            return exceptions.NotFound(_("There is no such record, or it is not yours to see."))
        case django.PermissionDenied():
            return exceptions.PermissionDenied()
        case django.SuspiciousOperation():
            return exceptions.ParseError()
        case IntegrityError() | django.ObjectDoesNotExist():
            logger.warning("An API request clashed with another change", exc_info=error)
            return Conflict(_("Someone changed these records at the same moment. Try again."), "conflict")
    logger.error("An API request failed", exc_info=error)
    return exceptions.APIException()


def _leaves(detail: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], exceptions.ErrorDetail]]:
    """Each message in DRF's nested errors, with the path of the field that it is about."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _leaves(inner, path if key == django.NON_FIELD_ERRORS else (*path, str(key)))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _leaves(inner, path if isinstance(inner, str) else (*path, str(index)))
    else:
        yield path, detail
