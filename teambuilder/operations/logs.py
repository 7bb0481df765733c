"""What the logs say, and what they must not. The settings import this, so it imports no model."""

import logging
import re
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase
from django.utils.functional import SimpleLazyObject

Handler = Callable[[HttpRequest], HttpResponseBase]

logger = logging.getLogger("teambuilder.requests")
# Personal links, password links, the set-up code, API tokens, and passwords in addresses.
SECRETS = re.compile(
    r"(/my/link/|/reset/key/|[?&](?:code|token|ticket|next)=|\bBearer )[^\s'\"]+|(://[^\s:/@]*:)[^\s@]+(?=@)",
    re.IGNORECASE,
)


class Formatter(logging.Formatter):
    """Formats a line of the log, with any secret in it hidden."""

    def __init__(self) -> None:
        super().__init__("{asctime} {levelname} {name}: {message}", style="{")

    def format(self, record: logging.LogRecord) -> str:
        return SECRETS.sub(r"\1\2[hidden]", super().format(record))


def log_requests(get_response: Handler) -> Handler:
    """Middleware that logs each request's route. The address may hold a secret, or a name that was searched for."""

    def timed(request: HttpRequest) -> HttpResponseBase:
        started = time.monotonic()
        response = get_response(request)
        route = request.resolver_match.view_name if request.resolver_match else "-"
        if route != "operations:health":
            user = _known_user(request) or "-"
            milliseconds = 1000 * (time.monotonic() - started)
            logger.info("%s %s %d %.0f ms, user %s", request.method, route, response.status_code, milliseconds, user)
        return response

    return timed


def _known_user(request: HttpRequest) -> int | None:
    """The user's id, if it is known without asking the database. The API puts a token's owner in `request.user`."""
    user = getattr(request, "user", None)
    if type(user) is SimpleLazyObject:
        user = getattr(request, "_cached_user", None)
    return getattr(user, "pk", None)
