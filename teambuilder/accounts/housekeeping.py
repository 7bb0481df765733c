"""Deleting names and addresses that are past their use."""

from datetime import timedelta

from django.contrib.sessions.models import Session
from django.core.cache import cache
from django.db import connection
from django.utils import timezone

from teambuilder.accounts.student_accounts import delete_empty_accounts
from teambuilder.mail.delivery import forget_old_failures

EVERY = timedelta(hours=1)


def forget_what_has_lapsed() -> None:
    """Deletes expired sessions and rate limits, empty accounts and old failed mail, once an hour."""
    if cache.get("housekeeping"):
        return
    now = timezone.now()
    Session.objects.filter(expire_date__lt=now).delete()
    # A new account is empty until its code is typed in.
    delete_empty_accounts(made_before=now - EVERY)
    forget_old_failures()
    # Rate limits' keys hold network addresses, and Django leaves an expired row until the cache is full.
    with connection.cursor() as cursor:
        cursor.execute(
            "DELETE FROM teambuilder_cache WHERE expires < %s", [connection.ops.adapt_datetimefield_value(now)]
        )
    cache.set("housekeeping", True, EVERY.total_seconds())
