"""Checking a launch: who signed it, whom it is for, and that it is used once."""

import secrets
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

import jwt
import requests
from django.conf import settings
from django.core import signing
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.lti.keys import platform_key
from teambuilder.lti.models import Launch, Platform

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
ROSTER_CLAIM = "https://purl.imsglobal.org/spec/lti-nrps/claim/namesroleservice"
GRADEBOOK_CLAIM = "https://purl.imsglobal.org/spec/lti-ags/claim/endpoint"
# Only roles in the course count: someone who is an instructor of the institution may be taking this one.
IN_COURSE = "http://purl.imsglobal.org/vocab/lis/v2/membership#"
TEACHER_ROLES = (f"{IN_COURSE}Instructor", f"{IN_COURSE}Administrator")
LEARNER_ROLE = f"{IN_COURSE}Learner"
LEEWAY_SECONDS = 60
LAUNCH_SECONDS = 600
SALT = "lti-launch"
LONGEST_ID = 255


class Refused(Exception):
    """Ends a launch, with a message for the person."""


@dataclass(frozen=True)
class LaunchDetails:
    """What a checked launch says. `course` has values for a Course, and only for a teacher."""

    platform_id: int
    subject: str
    context_id: str
    is_teacher: bool = False
    is_learner: bool = False
    name: str = ""
    course: dict[str, Any] = field(default_factory=dict)


def teaches(roles: Any) -> bool:
    """Whether a list of roles makes someone a teacher of the course."""
    return isinstance(roles, list) and any(role in roles for role in TEACHER_ROLES)


def learns(roles: Any) -> bool:
    """Whether a list of roles makes someone a student of the course, and not also its teacher."""
    return isinstance(roles, list) and LEARNER_ROLE in roles and not teaches(roles)


def text_of(value: Any) -> str:
    """A claim's text, safe to store. Empty if the platform sent anything but text."""
    return value.replace("\0", "").strip() if isinstance(value, str) else ""


def begin(given: Mapping[str, Any]) -> tuple[str, str]:
    """The platform's address to send the browser to, and the nonce, which that browser must keep."""
    platforms = Platform.objects.filter(is_active=True, issuer=text_of(given.get("iss")))
    if client_id := text_of(given.get("client_id")):
        platforms = platforms.filter(client_id=client_id)
    if len(platforms) != 1:
        raise Refused(_("This platform is not registered here. Ask an admin of Teambuilder."))
    nonce = secrets.token_hex(16)
    query = {
        "scope": "openid",
        "response_type": "id_token",
        "response_mode": "form_post",
        "prompt": "none",
        "client_id": platforms[0].client_id,
        "redirect_uri": settings.SITE_URL + reverse("lti:launch"),
        "state": signing.dumps([platforms[0].pk, nonce], salt=SALT),
        "nonce": nonce,
        **{hint: given[hint] for hint in ("login_hint", "lti_message_hint") if hint in given},
    }
    url = platforms[0].login_url
    return f"{url}{'&' if '?' in url else '?'}{urlencode(query)}", nonce


def accept(state: str, token: str) -> str:
    """Checks a platform's signed launch and uses it up. Returns the nonce by which to `collect` it."""
    try:
        platform_id, nonce = signing.loads(state, salt=SALT, max_age=LAUNCH_SECONDS)
        platform = Platform.objects.get(pk=platform_id, is_active=True)
    except (signing.BadSignature, Platform.DoesNotExist):
        raise Refused(_("This launch took too long, or was not started here.")) from None
    if not token:
        # A platform posts an error in its place, such as when the person's session there has ended.
        raise Refused(_("The platform did not sign you in. Sign in there first."))
    claims = _verified(platform, token)
    if claims["nonce"] != nonce:
        raise Refused(_("This launch took too long, or was not started here."))
    details = _read_claims(platform, claims)
    try:
        with transaction.atomic():
            Launch.objects.create(nonce=nonce, details=asdict(details))
    except IntegrityError:
        raise Refused(_("This launch has already been used.")) from None
    return nonce


@transaction.atomic
def collect(nonce: str) -> LaunchDetails:
    """Hands over an accepted launch's details, once."""
    launch = Launch.objects.select_for_update().filter(nonce=nonce).first()
    if not launch or not launch.details or launch.at < timezone.now() - timedelta(seconds=LAUNCH_SECONDS):
        raise Refused(_("This launch has already been used."))
    Launch.objects.filter(pk=launch.pk).update(details={})
    return LaunchDetails(**launch.details)


def forget_old_launches() -> None:
    """Deletes used nonces whose launches are too old to be accepted anyway. The scheduler calls this."""
    old = Launch.objects.filter(at__lt=timezone.now() - timedelta(seconds=LAUNCH_SECONDS + LEEWAY_SECONDS))
    if old.exists():
        old.delete()


def _verified(platform: Platform, token: str) -> dict[str, Any]:
    try:
        claims = jwt.decode(
            token,
            platform_key(platform, text_of(jwt.get_unverified_header(token).get("kid"))),
            algorithms=["RS256"],
            audience=platform.client_id,
            issuer=platform.issuer,
            leeway=LEEWAY_SECONDS,
            options={"require": ["exp", "iat", "nonce"]},
        )
    except jwt.PyJWTError as error:
        raise Refused(_("The platform’s message could not be trusted: %s.") % error) from None
    except requests.RequestException:
        raise Refused(_("The platform’s keys could not be fetched. Try again in a few minutes.")) from None
    has_other_audiences = isinstance(claims["aud"], list) and len(claims["aud"]) > 1
    if claims.get("azp", None if has_other_audiences else platform.client_id) != platform.client_id:
        raise Refused(_("This launch was meant for another tool."))
    if (deployment := text_of(claims.get(f"{LTI}deployment_id"))) not in platform.deployment_ids.split():
        raise Refused(_("The deployment “%s” is not registered here. Ask an admin of Teambuilder.") % deployment[:100])
    if (claims.get(f"{LTI}message_type"), claims.get(f"{LTI}version")) != ("LtiResourceLinkRequest", "1.3.0"):
        raise Refused(_("Teambuilder opens only from a plain LTI 1.3 link in a course."))
    return claims


def _object(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _read_claims(platform: Platform, claims: dict[str, Any]) -> LaunchDetails:
    context, link, roster, gradebook = (
        _object(claims.get(name)) for name in (f"{LTI}context", f"{LTI}resource_link", ROSTER_CLAIM, GRADEBOOK_CLAIM)
    )
    subject, context_id, link_id = text_of(claims.get("sub")), text_of(context.get("id")), text_of(link.get("id"))
    if not all(0 < len(each) <= LONGEST_ID for each in (subject, context_id, link_id)):
        raise Refused(_("The platform did not say who you are, or which course this is."))
    roles = claims.get(f"{LTI}roles")
    if not teaches(roles):
        return LaunchDetails(platform.pk, subject, context_id, is_learner=learns(roles))
    scopes = gradebook.get("scope")
    course = {
        "title": (text_of(context.get("title")) or text_of(context.get("label")) or context_id)[:200],
        "members_url": text_of(roster.get("context_memberships_url")),
        "columns_url": text_of(gradebook.get("lineitems")),
        "scopes": list(map(text_of, scopes)) if isinstance(scopes, list) else [],
        "link_id": link_id,
        "link_title": text_of(link.get("title"))[:200],
        "link_column_url": text_of(gradebook.get("lineitem")),
    }
    name = text_of(claims.get("name"))[:200]
    return LaunchDetails(platform.pk, subject, context_id, is_teacher=True, name=name, course=course)
