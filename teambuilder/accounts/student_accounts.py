"""Which roster rows a student's account holds.

An account with an address holds the rows that carry that address now, and no others. An account made by a personal
link has no address and holds that one row. So whoever edits a roster can only give away that roster's own rows.
An account made by single sign-on or a learning platform holds the rows that its entry in `row_finders` gives.
Everything that a student does is stored on the row, which can therefore pass between accounts freely.
"""

import secrets
from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db import transaction
from django.db.models import Count, Q, QuerySet
from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponseBase

from teambuilder.accounts.models import Cohort, Role, Student, User

# By the word that an account's user name starts with. The apps that make such accounts add theirs when they start.
row_finders: dict[str, Callable[[User], list[Student]]] = {}
OWN_KIND = "student"


def roster_rows() -> QuerySet[Any]:
    """All roster rows, with `address` in lower case. Updates here note no change: who holds a row feeds no profile."""
    return QuerySet(Student).annotate(address=Lower("email"))


def staff_addresses() -> QuerySet[User, str]:
    return User.objects.exclude(role=Role.STUDENT).exclude(email="").values_list(Lower("email"), flat=True)


def shared_addresses(cohort: Cohort) -> set[str]:
    """The addresses that several of the cohort's students have."""
    rows = roster_rows().filter(cohort=cohort).exclude(email="").order_by().values("address")
    return {row["address"] for row in rows.annotate(count=Count("pk")).filter(count__gt=1)}


def rows_of_address(address: str) -> list[Student]:
    """The roster rows that an address opens.

    Two rows of one cohort are two people, and their shared address opens neither. A staff address opens none.
    """
    address = address.lower()
    if not address or User.objects.exclude(role=Role.STUDENT).filter(email=address).exists():
        return []
    rows = list(roster_rows().filter(address=address).select_related("user"))
    cohorts = [row.cohort_id for row in rows]
    return [row for row in rows if cohorts.count(row.cohort_id) == 1]


@transaction.atomic
def account_for_address(address: str) -> User | None:
    """The student account that a code sent to this address opens, made on first use."""
    if not (rows := rows_of_address(address)):
        return None
    # The lock keeps two requests at once from making two accounts.
    roster_rows().select_for_update().filter(pk=rows[0].pk).first()
    account = User.objects.filter(role=Role.STUDENT, email=address.lower()).first() or new_account(rows[-1], address)
    return account if account.is_active else None


def new_account(row: Student, address: str = "", *, kind: str = OWN_KIND) -> User:
    return User.objects.create_user(f"{kind}-{secrets.token_hex(8)}", name=str(row)[:200], email=address)


def follows_rosters(account: User) -> bool:
    """Whether an account gains and loses rows as rosters change. That of a personal link never does."""
    return bool(account.email or _row_finder(account))


def is_barred(rows: list[Student]) -> bool:
    """Whether an account of these rows may not sign in, which then holds for every other way in."""
    addresses = {row.email.lower() for row in rows} - {""}
    return User.objects.filter(Q(students__in=rows) | Q(email__in=addresses), is_active=False).exists()


def _row_finder(account: User) -> Callable[[User], list[Student]] | None:
    return None if account.email else row_finders.get(account.username.partition("-")[0])


def update_rows(account: User, *, signing_in: bool = False) -> None:
    """Gives an account the rows that are its own now. One opened by a personal link is taken back only at sign-in."""
    if account.role != Role.STUDENT or not follows_rosters(account):
        return
    finder = _row_finder(account)
    rows = finder(account) if finder else rows_of_address(account.email)
    due = {row.pk for row in rows if signing_in or row.user is None or follows_rosters(row.user)}
    held = set(account.students.values_list("pk", flat=True))
    if due != held:
        roster_rows().filter(pk__in=held - due, user=account).update(user=None)
        roster_rows().filter(pk__in=due - held).update(user=account)
    if rows and account.name not in [str(row)[:200] for row in rows] and not account.has_usable_password():
        account.name = str(rows[-1])[:200]
        account.save(update_fields=["name"])


def passwordless_accounts() -> QuerySet[User]:
    return User.objects.filter(role=Role.STUDENT, password__startswith=UNUSABLE_PASSWORD_PREFIX)


def delete_empty_accounts(made_before: datetime) -> None:
    passwordless_accounts().filter(students=None, created_at__lt=made_before).delete()


def roster_middleware(get_response: Callable[[HttpRequest], HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """Makes `user.students` right on every request, however a roster was changed."""

    def follow_rosters(request: HttpRequest) -> HttpResponseBase:
        if isinstance(request.user, User):
            update_rows(request.user)
        return get_response(request)

    return follow_rosters
