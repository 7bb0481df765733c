"""Who a sign-in is for: a member of staff, a new teacher, a student, or nobody."""

import secrets
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Count, Q, QuerySet, Value
from django.db.models.functions import StrIndex, Substr
from django.utils.translation import gettext as _

from teambuilder.accounts import student_accounts
from teambuilder.accounts.matching.numbers import PLATFORM_NUMBER_PREFIX
from teambuilder.accounts.models import AuditEntry, Cohort, Role, Student, User
from teambuilder.accounts.staff import staff_members
from teambuilder.collection.permissions import require_admin
from teambuilder.sso.claims import Claims
from teambuilder.sso.models import Identity, NumberedCohort

ACCOUNT_KIND = "sso"
MADE_UP_NUMBERS = ("auto-", PLATFORM_NUMBER_PREFIX)


class Refused(Exception):
    """Ends a sign-in, with a message for the person."""


@dataclass(frozen=True)
class SignIn:
    """Whom a sign-in would let in: `staff`, a student with `rows`, or with neither a new teacher.

    `is_mapped` marks a teacher who is one by a claim, not by an invitation.
    """

    staff: User | None = None
    rows: list[Student] = field(default_factory=list)
    is_mapped: bool = False


def match(claims: Claims) -> SignIn:
    """Works out whom the claims let in, or raises Refused. It changes nothing, so the test page can show it."""
    if not claims.subject:
        message = _("The sign-in service sent no lasting identifier. An admin must have it release one of: %s.")
        raise Refused(message % ", ".join(claims.provider.subject_claims))
    known = staff_identities().filter(subject=claims.subject).first()
    if known and _is_still_tied(known):
        if known.is_mapped and not claims.says_teacher:
            raise Refused(_("The sign-in service no longer lists you as a teacher. Ask an admin."))
        return SignIn(_require_active(known.user), is_mapped=known.is_mapped)
    if claims.address and (invited := staff_members().filter(email__iexact=claims.address).first()):
        if any(map(_is_still_tied, staff_identities().filter(user=invited))):
            raise Refused(_("The account with your address is tied to another person’s sign-in. Ask an admin."))
        return SignIn(_require_active(invited))
    own = Identity.objects.filter(provider=claims.provider.url, subject=claims.subject, user__role=Role.STUDENT).first()
    if own:
        _require_active(own.user)
    if claims.says_teacher:
        return SignIn(is_mapped=True)
    if not (rows := rows_of(claims.address, claims.number)):
        raise Refused(_("You are on no roster here yet. Ask your teacher to check your address and student number."))
    if student_accounts.is_barred(rows):
        raise Refused(_("This account cannot sign in. Ask an admin."))
    return SignIn(rows=rows)


@transaction.atomic
def account_for(claims: Claims) -> User:
    """The account that the claims open, made on first use. A student who becomes staff gets a new one."""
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
    if not (known and known.user == account and _is_still_tied(known)):
        if known and not known.user.is_staff:
            known.user.delete()
        Identity.objects.filter(Q(**key) | Q(user=account)).delete()
        Identity.objects.create(**key, user=account, address=claims.address, is_mapped=found.is_mapped)
        AuditEntry.log(account, "staff", _("Tied the account of %s to their single sign-on") % account)
    return account


def rows_of(address: str, number: str) -> list[Student]:
    """The roster rows that a verified address and a number open. If they point at different people, neither is."""
    rows = set(student_accounts.rows_of_address(address))
    if number and not number.startswith(MADE_UP_NUMBERS):
        numbered = student_accounts.roster_rows().filter(number=number, cohort__school_numbers__isnull=False)
        rows |= set(numbered.select_related("user"))
    per_cohort = Counter(row.cohort_id for row in rows)
    sure = [
        row for row in rows if per_cohort[row.cohort_id] == 1 and not _may_be_someone_else(row.email.lower(), address)
    ]
    return sorted(sure, key=lambda row: row.pk)


def rows_of_account(account: User) -> list[Student]:
    identity = _identities().filter(user=account).first()
    return rows_of(identity.address, identity.number) if identity else []


def rows_let_in() -> QuerySet[Student]:
    """The roster rows that single sign-on should open, so that their students are not said to need a link.

    An address counts only at a domain that is trusted, or from which someone has signed in: a roster may hold
    private addresses, of which the service knows nothing.
    """
    if not settings.SSO:
        return Student.objects.none()
    domain = Substr("address", StrIndex("address", Value("@")) + 1)
    seen = _identities().exclude(address="").values_list(domain, flat=True).distinct()
    rows = student_accounts.roster_rows().annotate(domain=domain)
    shared = rows.order_by().values("cohort", "address").annotate(count=Count("pk")).filter(count__gt=1)
    let_in = Q(domain__in={*settings.SSO.trusted_domains, *seen})
    let_in &= ~Q(address__in=student_accounts.staff_addresses()) & ~Q(address__in=shared.values("address"))
    if settings.SSO.number_claim:
        is_made_up = Q(*(("number__startswith", start) for start in MADE_UP_NUMBERS), _connector=Q.OR)
        let_in |= Q(cohort__school_numbers__isnull=False) & ~is_made_up
    return rows.filter(let_in)


def staff_identities() -> QuerySet[Identity]:
    return _identities().exclude(user__role=Role.STUDENT).select_related("user").order_by("user__name", "pk")


@transaction.atomic
def untie(identity: Identity, *, by: User) -> None:
    """Forgets which person at the sign-in service a staff account belongs to."""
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
    """The identities that open this student's row, for their export."""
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


def _is_still_tied(identity: Identity) -> bool:
    """False once an admin has changed the account's address, which may mean handing it to someone else."""
    return identity.address in ("", identity.user.email.lower())


def _may_be_someone_else(on_roster: str, verified: str) -> bool:
    """True for two addresses at one domain. A private address beside the school's says nothing."""
    domain, verified_domain = on_roster.rpartition("@")[2], verified.rpartition("@")[2]
    return bool(domain) and domain == verified_domain and on_roster != verified


def _require_active(account: User) -> User:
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
