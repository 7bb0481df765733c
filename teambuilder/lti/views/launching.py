"""The public steps of a launch, and a teacher's first details."""

import time
from dataclasses import asdict
from functools import wraps

from allauth.account.utils import perform_login
from csp.decorators import csp_replace
from django.conf import settings
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST
from pylti1p3.registration import Registration

from teambuilder.accounts.access import View
from teambuilder.accounts.models import User
from teambuilder.lti import launches, people
from teambuilder.lti.keys import tool_key
from teambuilder.lti.launches import LAUNCH_SECONDS, LaunchDetails, Refused
from teambuilder.lti.models import Platform

# In the session: the launch of a teacher who has yet to choose an account, and when it came.
NEWCOMER = "lti_newcomer"


def _launch_step(view: View) -> View:
    """Wraps a public step of a launch, and shows its refusal as a page."""

    @wraps(view)
    def guarded(request: HttpRequest) -> HttpResponseBase:
        try:
            return view(request)
        except Refused as refusal:
            return render(request, "lti/refused.html", {"reason": refusal}, status=403)

    return login_not_required(guarded)


@login_not_required
def keys(request: HttpRequest) -> HttpResponse:
    """Our public key set, with which platforms check our calls."""
    return JsonResponse({"keys": [Registration.get_jwk(tool_key().public_pem)]})


@csrf_exempt
@_launch_step
def login(request: HttpRequest) -> HttpResponseBase:
    """The first step: the platform says that someone wants to launch, and we send them back for a signed message."""
    if request.headers.get("Sec-Fetch-Dest") in ("iframe", "frame"):
        return _offer_window(request)
    url, nonce = launches.begin(request.POST or request.GET)
    response = redirect(url)
    secure = settings.SESSION_COOKIE_SECURE
    response.set_cookie(f"lti-{nonce}", "1", LAUNCH_SECONDS, secure=secure, httponly=True, samesite="Lax")
    return response


@xframe_options_exempt
@csp_replace({"frame-ancestors": ["*"]})
def _offer_window(request: HttpRequest) -> HttpResponse:
    """Offers a new window, since in a frame we would get no cookies. It shows no data, so anyone may frame it."""
    url = f"{request.path}?{(request.POST or request.GET).urlencode()}"
    return HttpResponse(render_to_string("lti/new_window.html", {"url": url}))


@csrf_exempt
@require_POST
@_launch_step
def launch(request: HttpRequest) -> HttpResponse:
    """The second step: checks the signed message. This POST brings no cookies, but the redirect after it does."""
    nonce = launches.accept(request.POST.get("state", ""), request.POST.get("id_token", ""))
    return redirect(f"{reverse('lti:arrive')}?code={nonce}")


@_launch_step
def arrive(request: HttpRequest) -> HttpResponse:
    """The third step: checks that this browser began the launch, and signs the person in."""
    nonce = launches.text_of(request.GET.get("code"))
    details = launches.collect(nonce)
    if f"lti-{nonce}" not in request.COOKIES:
        raise Refused(_("This launch was started in another browser, or cookies are blocked."))
    if not details.is_teacher:
        people.note_no_longer_teacher(details)
        response = _sign_in(request, people.student_account(details), reverse("portal:home"))
    elif account := people.known_account(details, is_teacher=True):
        response = _sign_in(request, account, people.note_teacher(details, account).get_absolute_url())
    else:
        # So that an account which was left open in this browser cannot be connected.
        logout(request)
        request.session[NEWCOMER] = [asdict(details), time.time()]
        response = redirect("lti:welcome")
    response.delete_cookie(f"lti-{nonce}")
    return response


@_launch_step
def welcome(request: HttpRequest) -> HttpResponse:
    """Asks a teacher, on their first launch, whether to start a new account or to connect the one that they have."""
    stored, came_at = request.session.get(NEWCOMER, [None, 0])
    if time.time() > came_at + LAUNCH_SECONDS:
        raise Refused(_("This launch took too long, or was not started here."))
    details = LaunchDetails(**stored)
    own = request.user if isinstance(request.user, User) and request.user.is_staff else None
    if request.method != "POST":
        platform = Platform.objects.get(pk=details.platform_id)
        return render(request, "lti/welcome.html", {"details": details, "platform": platform})
    del request.session[NEWCOMER]
    account = people.connect_teacher(details, own)
    return _sign_in(request, account, people.note_teacher(details, account).get_absolute_url())


def _sign_in(request: HttpRequest, account: User, url: str) -> HttpResponse:
    if request.user == account and account.is_staff:
        return redirect(url)
    logout(request)
    if account.is_admin:
        # Whoever runs a platform can act as any of its users, and must not become an admin here.
        return redirect_to_login(url)
    # allauth's own way in, which asks for the second factor.
    return perform_login(request, account, redirect_url=url)
