"""Leaving for the sign-in service, and the views to which each protocol comes back."""

import secrets
from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from allauth.account.utils import get_next_redirect_url
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import get_adapter
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import constant_time_compare
from django.utils.module_loading import import_string
from django.views.decorators.csrf import csrf_exempt

from teambuilder.accounts.access import View
from teambuilder.sso.configuration import PROTOCOLS, SLUG
from teambuilder.sso.finishing import ATTEMPT, fail, finish
from teambuilder.web.outgoing import RegisteredHosts

ALLAUTH = "allauth.socialaccount.providers"


def _protocol_view(*protocols: str) -> Callable[[View], View]:
    """Wraps a public view so that it exists only for these protocols, and turns the service's faults into a page."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            if not settings.SSO or settings.SSO.protocol not in protocols or set(arguments.values()) - {SLUG}:
                raise Http404
            try:
                return view(request, **arguments)
            except ImmediateHttpResponse as answer:
                return answer.response
            except PermissionDenied:
                return fail(request, "This browser did not start the sign-in, or it was already used.")
            except Exception as error:
                # The libraries raise many kinds, bare Exception among them, for an answer that they cannot read.
                return fail(request, f"{type(error).__name__}: {error}", 502)

        return login_not_required(guarded)

    return decorate


@_protocol_view(*PROTOCOLS)
def start(request: HttpRequest) -> HttpResponseBase:
    """Sends the browser to the sign-in service.

    It is reached by a link: after a form, `form-action 'self'` would make Chromium block the redirect.
    """
    assert settings.SSO
    state = secrets.token_urlsafe(18)
    is_test = "test" in request.GET and getattr(request.user, "is_admin", False)
    request.session[ATTEMPT] = {"next": get_next_redirect_url(request), "state": state, "is_test": is_test}
    if settings.SSO.for_allauth:
        return get_adapter().get_provider(request, SLUG).redirect(request, process="login")
    return redirect(_cas_client(state).get_login_url())


@_protocol_view("cas", "cas2")
def cas_callback(request: HttpRequest) -> HttpResponseBase:
    """Checks a CAS ticket. It is good only for the address with this browser's state, so it cannot be planted."""
    state = request.session.get(ATTEMPT, {}).get("state")
    if not state or not constant_time_compare(state, request.GET.get("state", "")):
        raise PermissionDenied
    user, attributes, _ = _cas_client(state).verify_ticket(request.GET.get("ticket", ""))
    if not user:
        return fail(request, "The CAS server did not accept the ticket.")
    return finish(request, (attributes or {}) | {"user": user})


def _cas_client(state: str) -> Any:
    from cas import CASClient

    assert settings.SSO
    return CASClient(
        version=2 if settings.SSO.protocol == "cas2" else 3,
        server_url=settings.SSO.url.rstrip("/") + "/",
        service_url=f"{settings.SITE_URL}{reverse('sso:cas_callback')}?{urlencode({'state': state})}",
        session=RegisteredHosts([settings.SSO.url]),
    )


def _allauth_view(protocol: str, path: str) -> View:
    """One of allauth's views, imported on use since SAML's library is an optional extra."""

    @_protocol_view(protocol)
    def view(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        return import_string(f"{ALLAUTH}.{path}")(request, **arguments)

    return view


openid_callback = _allauth_view("oidc", "openid_connect.views.callback")
saml_receive = csrf_exempt(_allauth_view("saml", "saml.views.acs"))
saml_finish = _allauth_view("saml", "saml.views.finish_acs")
saml_sign_out = _allauth_view("saml", "saml.views.sls")
saml_metadata = _allauth_view("saml", "saml.views.metadata")
