"""Personal links, for students who cannot get a code by e-mail."""

import hashlib
import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from teambuilder.accounts import student_accounts
from teambuilder.accounts.models import AuditEntry, Cohort, PersonalLink, Role, Student, User
from teambuilder.accounts.ownership import require_manager

MAX_DAYS = 120
# Each returns the roster rows that can sign in without mail or a link. The apps that let them in add theirs.
other_ways_in: list[Callable[[], QuerySet[Student]]] = []


@dataclass(frozen=True)
class HandedLink:
    """A personal link that has just been made, with its secret address."""

    student: Student
    url: str
    expires_at: datetime


def needing_links(cohort: Cohort) -> QuerySet[Student]:
    """The cohort's students who cannot sign in by e-mail."""
    rows = student_accounts.roster_rows().filter(cohort=cohort)
    if not settings.MAIL_ENABLED:
        return rows
    unusable = {"", *student_accounts.shared_addresses(cohort), *student_accounts.staff_addresses()}
    return rows.filter(address__in=unusable)


def locked_out(cohort: Cohort) -> QuerySet[Student]:
    """The cohort's students who have no way to sign in: no mail, school account, platform or link that works."""
    rows = needing_links(cohort).filter(Q(personal_link=None) | Q(personal_link__expires_at__lte=timezone.now()))
    for rows_let_in in other_ways_in:
        rows = rows.exclude(pk__in=rows_let_in().filter(cohort=cohort).values("pk"))
    return rows


def count_locked_out(students: QuerySet[Student]) -> list[tuple[Cohort, int]]:
    """By cohort, how many of these students have no way to sign in."""
    cohorts = Cohort.objects.filter(pk__in=students.values("cohort"))
    counts = [(cohort, locked_out(cohort).filter(pk__in=students.values("pk")).count()) for cohort in cohorts]
    return [(cohort, count) for cohort, count in counts if count]


@transaction.atomic
def hand_out_links(by: User, cohort: Cohort, students: QuerySet[Student], days: int) -> list[HandedLink]:
    """Makes links for these students in place of their earlier ones. They can be read only from what this returns."""
    require_manager(by, cohort)
    if not 1 <= days <= MAX_DAYS:
        raise ValidationError(_("A link can last from 1 to %d days.") % MAX_DAYS)
    Cohort.objects.select_for_update().get(pk=cohort.pk)
    rows = list(students.filter(cohort=cohort))
    if not rows:
        raise ValidationError(_("No student matches that choice, so no links were made."))
    _revoke(students.filter(cohort=cohort))
    expires_at = timezone.now() + timedelta(days=days)
    tokens = {row: secrets.token_urlsafe(18) for row in rows}
    PersonalLink.objects.bulk_create(
        (PersonalLink(student=row, digest=_digest(token), expires_at=expires_at) for row, token in tokens.items()),
        batch_size=1_000,
    )
    summary = ngettext(
        "Handed out %(count)d personal link in %(cohort)s, for %(days)d days",
        "Handed out %(count)d personal links in %(cohort)s, for %(days)d days",
        len(rows),
    ) % {"count": len(rows), "cohort": cohort, "days": days}
    AuditEntry.log(by, "links", summary, _only(rows))
    return [
        HandedLink(row, settings.SITE_URL + reverse("accounts:enter", args=[token]), expires_at)
        for row, token in tokens.items()
    ]


@transaction.atomic
def withdraw_links(by: User, cohort: Cohort) -> None:
    require_manager(by, cohort)
    _revoke(cohort.students.all())
    AuditEntry.log(by, "links", _("Withdrew all personal links in %s") % cohort)


def find_link(token: str) -> PersonalLink | None:
    links = PersonalLink.objects.filter(digest=_digest(token), expires_at__gt=timezone.now())
    return links.select_related("student").first()


@transaction.atomic
def account_for_link(link: PersonalLink) -> User:
    """The account that a link opens, which holds that one roster row.

    It is never the account of the row's address: a teacher may have typed there the address of another cohort's row.
    """
    row = student_accounts.roster_rows().select_for_update().get(pk=link.student_id)
    account = row.user
    if not (account and _opens_one_row_only(account)):
        account = student_accounts.new_account(row)
        student_accounts.roster_rows().filter(pk=row.pk).update(user=account)
    PersonalLink.objects.filter(pk=link.pk).update(used_at=timezone.now())
    return account


def _opens_one_row_only(account: User) -> bool:
    is_student = account.role == Role.STUDENT
    return is_student and not student_accounts.follows_rosters(account) and account.students.count() <= 1


def _revoke(students: QuerySet[Student]) -> None:
    """Deletes the students' links and the accounts that those made, which signs out whoever used them."""
    accounts = student_accounts.passwordless_accounts().filter(email="", students__in=students.values("pk"))
    for kind in student_accounts.row_finders:
        accounts = accounts.exclude(username__startswith=f"{kind}-")
    accounts.delete()
    PersonalLink.objects.filter(student__in=students.values("pk")).delete()


def _only(rows: Sequence[Student]) -> Student | None:
    return rows[0] if len(rows) == 1 else None


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
