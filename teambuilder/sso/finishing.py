"""The end of a sign-in, which is the same for every protocol."""

import logging
from collections.abc import Mapping
from typing import Any

from allauth.account.utils import perform_login
from django.conf import settings
from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from teambuilder.sso import people
from teambuilder.sso.claims import Claims

logger = logging.getLogger(__name__)
# In the session, from leaving for the sign-in service until coming back: `next`, `state` and `is_test`.
ATTEMPT = "sso_attempt"


def finish(request: HttpRequest, received: Mapping[str, Any]) -> HttpResponse:
    """Signs in the person whom the proven claims describe, or shows an admin's test what would have happened."""
    assert settings.SSO
    claims = Claims(settings.SSO, received)
    if not (attempt := request.session.pop(ATTEMPT, None)):
        return fail(request, "This browser did not start the sign-in.")
    if attempt["is_test"]:
        return _show_test(request, claims) if _is_admin(request) else fail(request, "Only an admin can test.")
    try:
        account = people.account_for(claims)
    except people.Refused as refusal:
        return render(request, "sso/refused.html", {"reason": refusal}, status=403)
    if request.user.is_authenticated:
        logout(request)
    # allauth's own way in, which asks for the second factor.
    return perform_login(request, account, redirect_url=attempt["next"])


def fail(request: HttpRequest, cause: object, status: int = 400) -> HttpResponse:
    """The page for a sign-in that failed. Its technical cause goes to the log, and is shown only to an admin."""
    request.session.pop(ATTEMPT, None)
    logger.warning("Single sign-on failed: %r", str(cause)[:500])
    reason = _("The sign-in was cancelled, took too long, or could not be checked. Try again.")
    if status == 502:
        reason = _("The sign-in service did not answer as it should. Try again in a few minutes.")
    context = {"reason": reason, "cause": str(cause)[:500] if _is_admin(request) else ""}
    return render(request, "sso/refused.html", context, status=status)


def _show_test(request: HttpRequest, claims: Claims) -> HttpResponse:
    context: dict[str, Any] = {"claims": claims, "received": list(claims.received.items())}
    try:
        context["match"] = people.match(claims)
    except people.Refused as refusal:
        context["refusal"] = refusal
    return render(request, "sso/test_result.html", context)


def _is_admin(request: HttpRequest) -> bool:
    return getattr(request.user, "is_admin", False)
