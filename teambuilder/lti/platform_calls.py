"""Calls to a platform's roster and gradebook services. Only the worker makes them."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import requests
from django.utils import timezone
from django.utils.translation import gettext as _
from pylti1p3.assignments_grades import AssignmentsGradesService
from pylti1p3.exception import LtiException, LtiServiceException
from pylti1p3.grade import Grade
from pylti1p3.lineitem import LineItem
from pylti1p3.names_roles import NamesRolesProvisioningService
from pylti1p3.registration import Registration
from pylti1p3.service_connector import ServiceConnector
from pylti1p3.utils import add_param_to_url

from teambuilder.lti.keys import tool_key
from teambuilder.lti.models import Course, Platform
from teambuilder.web.outgoing import RegisteredHosts, UnregisteredHost

PAGE_SIZE = 100
MOST_PAGES = 400
SCOPES = "https://purl.imsglobal.org/spec/lti-ags/scope/"
SEND_SCORES, MAKE_COLUMNS = f"{SCOPES}score", f"{SCOPES}lineitem"


class CallFailed(Exception):
    """A call that failed, with a message for the teacher. It `is_temporary` if the same call could work later."""

    def __init__(self, message: str, *, is_temporary: bool = False, is_unanswered: bool = False) -> None:
        super().__init__(message)
        self.is_temporary, self.is_unanswered = is_temporary, is_unanswered


class Connector(ServiceConnector):
    """Makes signed calls to one platform. It has its own token cache, as the library's ignores the client id."""

    def __init__(self, platform: Platform) -> None:
        key, registration = tool_key(), Registration()
        registration.set_issuer(platform.issuer).set_client_id(platform.client_id)
        registration.set_auth_token_url(platform.token_url)
        registration.set_tool_private_key(key.private_pem).set_tool_public_key(key.public_pem)
        super().__init__(registration, RegisteredHosts(platform.registered_urls if platform.is_active else []))
        self._tokens: dict[str, tuple[str, float]] = {}

    def _get_cached_access_token(self, scope_key: str) -> str | None:
        token, ends = self._tokens.get(scope_key, ("", 0))
        return token if time.monotonic() < ends else None

    def _cache_access_token(self, scope_key: str, access_token: str, expires_in: float) -> None:
        self._tokens[scope_key] = (access_token, time.monotonic() + float(expires_in or 300) / 2)


def fetch_members(course: Course) -> list[dict[str, Any]]:
    """Every member of the course, from all pages of its roster."""
    service = NamesRolesProvisioningService(Connector(course.platform), {"context_memberships_url": course.members_url})
    members: list[Any] = []
    with _as_call_failure():
        # Open edX pages only when it is given a limit.
        url: str | None = add_param_to_url(course.members_url, "limit", str(PAGE_SIZE))
        for _page in range(MOST_PAGES):
            page, url = service.get_members_page(url)
            members += [member for member in page if isinstance(member, dict)]
            if not url:
                return members
    raise CallFailed(_("The roster has over %d pages, so it was not read.") % MOST_PAGES)


class Gradebook:
    """A course's gradebook in the platform."""

    def __init__(self, course: Course) -> None:
        scopes = [scope for scope in course.scopes if scope in (SEND_SCORES, MAKE_COLUMNS)]
        endpoint: Any = {"scope": scopes, "lineitems": course.columns_url}
        self._service = AssignmentsGradesService(Connector(course.platform), endpoint)

    def column(self, tag: str, label: str, maximum: Decimal, link_id: str) -> str:
        """The address of the column with this tag, made if need be. Open edX ignores one without the link's id."""
        wanted: Any = {"tag": tag, "resourceId": tag, "label": label, "resourceLinkId": link_id}
        with _as_call_failure():
            made = self._service.find_or_create_lineitem(LineItem(wanted | {"scoreMaximum": _whole(maximum)}))
        if not isinstance(url := made.get_id(), str):
            raise CallFailed(_("The platform’s answer could not be read."), is_temporary=True)
        return url

    def send(self, column_url: str, subject: str, value: Decimal, maximum: Decimal) -> None:
        """Sends one mark. Each attempt has its own timestamp, since Open edX refuses a repeated one."""
        grade = Grade().set_user_id(subject).set_score_given(float(value)).set_score_maximum(float(maximum))
        grade.set_activity_progress("Completed").set_grading_progress("FullyGraded")
        grade.set_timestamp(timezone.now().isoformat(timespec="milliseconds"))
        with _as_call_failure():
            self._service.put_grade(grade, LineItem().set_id(column_url))


def _whole(maximum: Decimal) -> int:
    """A column's maximum as a whole number, as Open edX needs. Each score carries its own, and is scaled from that."""
    return max(1, round(maximum))


@contextmanager
def _as_call_failure() -> Iterator[None]:
    """Turns the libraries' errors into CallFailed. The platform's own words are left out: they may name a student."""
    try:
        yield
    except UnregisteredHost as error:
        message = _("An admin has not registered %s for this platform, or has turned it off, so it was not called.")
        raise CallFailed(message % error) from None
    except LtiServiceException as error:
        status = error.response.status_code
        is_temporary = status >= 500 or status in (401, 408, 429)
        raise CallFailed(_("The platform answered with error %d.") % status, is_temporary=is_temporary) from None
    except (LtiException, ValueError, KeyError, TypeError, AttributeError):
        raise CallFailed(_("The platform’s answer could not be read."), is_temporary=True) from None
    except requests.RequestException:
        raise CallFailed(_("The platform did not answer."), is_temporary=True, is_unanswered=True) from None
