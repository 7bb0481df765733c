"""Inviting staff and changing what they may do."""

from collections.abc import Iterable

from allauth.account.forms import default_token_generator
from allauth.account.models import EmailAddress
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, Cohort, Role, User
from teambuilder.mail.letters import Letter, Text, send_letters


def staff_members() -> QuerySet[User]:
    return User.objects.exclude(role=Role.STUDENT)


@transaction.atomic
def invite_staff(admin: User, *, name: str, email: str, role: str, cohorts: Iterable[Cohort]) -> User:
    """Makes an account with no password yet. Follow it with `send_password_link`."""
    email = email.lower()
    _check_role(role)
    _free_address(email)
    member = User.objects.create_user(email, name=name, email=email, role=role)
    member.cohorts.set(cohorts)
    AuditEntry.log(admin, "staff", _("Invited %(name)s: %(access)s") % {"name": member, "access": _access(member)})
    return member


@transaction.atomic
def change_staff(
    admin: User, member: User, *, name: str, email: str, role: str, cohorts: Iterable[Cohort], is_active: bool
) -> User:
    email = email.lower()
    _check_role(role)
    # Locked, so that two admins cannot each remove the other.
    admins = list(User.objects.select_for_update().filter(role=Role.ADMIN, is_active=True).order_by("pk"))
    member = staff_members().get(pk=member.pk)
    others = [other for other in admins if other != member and other.has_usable_password()]
    if member in admins and not others and not (role == Role.ADMIN and is_active):
        raise ValidationError(_("This is the last admin who can sign in. Make someone else an admin first."))
    if email != member.email:
        if not email:
            raise ValidationError({"email": _("An address can be changed, but not removed.")})
        _free_address(email, member)
        EmailAddress.objects.filter(user=member).delete()
        if member.username == member.email:
            member.username = email
    member.name, member.email, member.role, member.is_active = name, email, role, is_active
    member.save()
    member.cohorts.set(cohorts)
    AuditEntry.log(admin, "staff", _("Changed %(name)s: %(access)s") % {"name": member, "access": _access(member)})
    return member


def send_password_link(admin: User, member: User) -> str | None:
    """Mails a link that sets a password, once. Where it cannot be mailed, returns it for the admin to pass on."""
    key = {"uidb36": user_pk_to_url_str(member), "key": default_token_generator.make_token(member)}
    link = settings.SITE_URL + reverse("account_reset_password_from_key", kwargs=key)
    letter = Letter(member.email, "accounts.password_link", {"admin": str(admin), "link": link})
    mailed = send_letters([letter], is_urgent=True)
    AuditEntry.log(admin, "links", _("Handed out a password link for %s") % member)
    return None if mailed else link


def write_password_link(admin: str, link: str) -> Text:
    body = _(
        "%(admin)s has given you an account on Teambuilder, which puts students into teams.\n\n"
        "Choose your password here within 3 days, then sign in with this address:\n%(link)s\n"
    )
    return Text(_("Choose your Teambuilder password"), body % {"admin": admin, "link": link})


def write_test_mail() -> Text:
    return Text(_("Teambuilder can send mail"), _("This is your test message."))


@transaction.atomic
def turn_off_two_factor(admin: User | None, member: User) -> None:
    Authenticator.objects.filter(user=member).delete()
    AuditEntry.log(admin, "staff", _("Turned off two-factor sign-in for %s") % member)


def _check_role(role: str) -> None:
    if role not in (Role.ADMIN, Role.TEACHER):
        raise ValidationError({"role": _("Staff are teachers or admins.")})


def _free_address(email: str, owner: User | None = None) -> None:
    """Refuses an address that other staff have, and deletes any student account that has it.

    A student account is never promoted: a code already sent to it would open a staff account.
    """
    holders = User.objects.filter(Q(email__iexact=email) | Q(username__iexact=email))
    if owner:
        holders = holders.exclude(pk=owner.pk)
    if holders.exclude(role=Role.STUDENT).exists():
        raise ValidationError({"email": _("A member of staff already has this address.")})
    holders.delete()


def _access(member: User) -> str:
    """What a member of staff may do, in words for the audit log."""
    if not member.is_active:
        return _("cannot sign in")
    if member.is_admin:
        return _("admin")
    return _("teacher of %s") % (_(", ").join(cohort.name for cohort in member.cohorts.all()) or _("no cohort"))
