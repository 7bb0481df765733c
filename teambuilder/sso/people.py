"""Who a sign-in is for: a member of staff, a new teacher, a student, or nobody."""

import secrets
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from teambuilder.accounts import student_accounts
from teambuilder.accounts.models import AuditEntry, Cohort, Role, Student, User
from teambuilder.accounts.staff import staff_members
from teambuilder.collection.permissions import require_admin
from teambuilder.sso.claims import Claims
from teambuilder.sso.models import Identity, NumberedCohort

ACCOUNT_KIND = "sso"
MADE_UP_NUMBERS = ("auto-", "lti-")


class Refused(Exception):
    """Ends a sign-in, with a message for the person."""


@dataclass(frozen=True)
class Match:
    """With no `staff` and no `rows`, a new teacher."""

    staff: User | None = None
    rows: list[Student] = field(default_factory=list)
    is_mapped: bool = False


def match(claims: Claims) -> Match:
    """Changes nothing, so that the test page can show it."""
    if not claims.subject:
        message = _("The sign-in service sent no lasting identifier. An admin must have it release one of: %s.")
        raise Refused(message % ", ".join(claims.provider.subject_claims))
    known = staff_identities().filter(subject=claims.subject).first()
    if known and _still_holds(known):
        if known.is_mapped and not claims.says_teacher:
            raise Refused(_("The sign-in service no longer lists you as a teacher. Ask an admin."))
        return Match(_allowed_in(known.user), is_mapped=known.is_mapped)
    if claims.address and (invited := staff_members().filter(email__iexact=claims.address).first()):
        if any(map(_still_holds, staff_identities().filter(user=invited))):
            raise Refused(_("The account with your address is tied to another person’s sign-in. Ask an admin."))
        return Match(_allowed_in(invited))
    own = Identity.objects.filter(provider=claims.provider.url, subject=claims.subject, user__role=Role.STUDENT).first()
    if own:
        _allowed_in(own.user)
    if claims.says_teacher:
        return Match(is_mapped=True)
    if not (rows := rows_of(claims.address, claims.number)):
        raise Refused(_("You are on no roster here yet. Ask your teacher to check your address and student number."))
    if student_accounts.is_barred(rows):
        raise Refused(_("This account cannot sign in. Ask an admin."))
    return Match(rows=rows)


@transaction.atomic
def account_for(claims: Claims) -> User:
    """Made on first use. A student's account is never promoted, so a change of role makes a new one."""
    found = match(claims)
    key: dict[str, Any] = {"provider": claims.provider.url, "subject": claims.subject}
    known = Identity.objects.filter(**key).select_related("user").first()
    if found.rows:
        is_theirs = known and not known.user.is_staff
        account = known.user if known and is_theirs else student_accounts.new_account(found.rows[-1], kind=ACCOUNT_KIND)
        details = {"user": account, "address": claims.address, "number": claims.number, "is_mapped": False}
        Identity.objects.update_or_create(**key, defaults=details)
        return account
    account = found.staff or _new_teacher(claims)
    if not (known and known.user == account and _still_holds(known)):
        if known and not known.user.is_staff:
            known.user.delete()
        Identity.objects.filter(Q(**key) | Q(user=account)).delete()
        Identity.objects.create(**key, user=account, address=claims.address, is_mapped=found.is_mapped)
        AuditEntry.log(account, "staff", _("Tied the account of %s to their single sign-on") % account)
    return account


def rows_of(address: str, number: str) -> list[Student]:
    """Where the address and the number point at different people, neither row is opened."""
    rows = set(student_accounts.rows_of_address(address))
    if number and not number.startswith(MADE_UP_NUMBERS):
        numbered = student_accounts.roster_rows().filter(number=number, cohort__school_numbers__isnull=False)
        rows |= set(numbered.select_related("user"))
    per_cohort = Counter(row.cohort_id for row in rows)
    sure = [row for row in rows if per_cohort[row.cohort_id] == 1 and not _is_anothers(row.email.lower(), address)]
    return sorted(sure, key=lambda row: row.pk)


def rows_of_account(account: User) -> list[Student]:
    identity = _identities().filter(user=account).first()
    return rows_of(identity.address, identity.number) if identity else []


def staff_identities() -> QuerySet[Identity]:
    return _identities().exclude(user__role=Role.STUDENT).select_related("user").order_by("user__name", "pk")


@transaction.atomic
def untie(identity: Identity, *, by: User) -> None:
    require_admin(by)
    identity.delete()
    AuditEntry.log(by, "staff", _("Untied the account of %s from their single sign-on") % identity.user)


@transaction.atomic
def set_numbered_cohorts(cohorts: Iterable[Cohort], *, by: User) -> None:
    require_admin(by)
    NumberedCohort.objects.all().delete()
    chosen = NumberedCohort.objects.bulk_create(NumberedCohort(cohort=cohort) for cohort in cohorts)
    names = ", ".join(map(str, chosen)) or _("no cohort")
    AuditEntry.log(by, "settings", _("Let single sign-on find students by number in: %s") % names)


def held_on(student: Student) -> list[Any]:
    theirs = Q(user__students=student)
    if student.email:
        theirs |= Q(address=student.email.lower())
    if NumberedCohort.objects.filter(cohort=student.cohort_id).exists():
        theirs |= Q(number=student.number)
    identities = Identity.objects.filter(theirs, user__role=Role.STUDENT).distinct()
    return [
        {"provider": each.provider, "subject": each.subject, "address": each.address, "number": each.number}
        for each in identities
        if student in rows_of(each.address, each.number)
    ]


def _identities() -> QuerySet[Identity]:
    return Identity.objects.filter(provider=settings.SSO.url) if settings.SSO else Identity.objects.none()


def _still_holds(identity: Identity) -> bool:
    """An admin who changes an account's address may be handing it to someone else."""
    return identity.address in ("", identity.user.email.lower())


def _is_anothers(on_roster: str, verified: str) -> bool:
    """A private address beside the school's proves nothing, but two at one domain may be two people."""
    return on_roster != verified and "" != on_roster.rpartition("@")[2] == verified.rpartition("@")[2]


def _allowed_in(account: User) -> User:
    if not account.is_active:
        raise Refused(_("This account cannot sign in. Ask an admin."))
    return account


def _new_teacher(claims: Claims) -> User:
    if claims.address:
        User.objects.filter(role=Role.STUDENT, email=claims.address).delete()
    name = claims.name or claims.address or claims.subject
    teacher = User.objects.create_user(
        f"teacher-{secrets.token_hex(8)}", name=name[:200], email=claims.address, role=Role.TEACHER
    )
    summary = _("Made %(name)s a teacher of no cohort, by the claim %(claim)s")
    AuditEntry.log(teacher, "staff", summary % {"name": teacher, "claim": claims.provider.teacher_claim})
    return teacher
