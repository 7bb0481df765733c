"""Which language a person reads: their choice, or else their browser's, or else the school's."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponseBase
from django.utils import translation

from teambuilder.accounts.models import Student, User
from teambuilder.accounts.student_accounts import roster_rows

Handler = Callable[[HttpRequest], HttpResponseBase]


def account_language(get_response: Handler) -> Handler:
    """Middleware that puts the language chosen on an account before this browser's cookie and settings."""

    def in_their_language(request: HttpRequest) -> HttpResponseBase:
        if isinstance(request.user, User) and request.user.language:
            translation.activate(request.user.language)
        return get_response(request)

    return in_their_language


@receiver(user_logged_in)
def note_sign_in_language(request: HttpRequest, user: User, **_signal: Any) -> None:
    """Stores the browser's language at each sign-in, since mail and the worker have no browser to ask."""
    user.browser_language = translation.get_language_from_request(request)
    User.objects.filter(pk=user.pk).update(browser_language=user.browser_language)


def note_student_language(request: HttpRequest, student: Student) -> None:
    """Stores the browser's language on a roster row, for pages that a student opens with no account."""
    if student.language != (language := translation.get_language_from_request(request)):
        student.language = language
        roster_rows().filter(pk=student.pk).update(language=language)


def language_of(user: User | None) -> str:
    return (user and (user.language or user.browser_language)) or settings.LANGUAGE_CODE


def language_of_address(address: str) -> str:
    """The language for mail to an address: its account's, or else its roster row's, or else the school's."""
    for chosen, browser in User.objects.filter(email=address.lower()).values_list("language", "browser_language"):
        if chosen or browser:
            return chosen or browser
    rows = Student.objects.filter(email__iexact=address).exclude(language="")
    return rows.order_by("-pk").values_list("language", flat=True).first() or settings.LANGUAGE_CODE
