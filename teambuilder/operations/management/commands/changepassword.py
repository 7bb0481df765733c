from typing import Any

from django.contrib.auth.management.commands import changepassword
from django.core.management import CommandParser
from django.db import transaction
from django.utils.translation import gettext as _

from teambuilder.accounts import staff
from teambuilder.accounts.models import AuditEntry, Role, User
from teambuilder.api.tokens import revoke_all
from teambuilder.commands import BadInput, DatabaseCommand


class Command(DatabaseCommand, changepassword.Command):
    """Django's command of this name, which here counts as a password reset."""

    help = "Set the password of a member of staff who is locked out, and revoke their API tokens."

    def add_arguments(self, parser: CommandParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--two-factor-off", action="store_true", help="also turn off their two-factor sign-in")

    def handle(self, *args: Any, **options: Any) -> str:
        account = _account(options["username"] or "")
        changepassword.Command.handle(self, *args, **options | {"username": account.username})
        with transaction.atomic():
            AuditEntry.log(None, "staff", _("Set the password of %s from the command line") % account)
            revoke_all(account, from_shell=True)
            if options["two_factor_off"]:
                staff.turn_off_two_factor(None, account)
        return _("%s can sign in with the new password. Their sessions and API tokens have ended.") % account.username


def _account(name: str) -> User:
    """Finds an account by its user name or, for staff, by its address."""
    by_address = staff.staff_members().exclude(email="").filter(email__iexact=name)
    if account := User.objects.filter(username=name).first() or by_address.first():
        return account
    admins = ", ".join(User.objects.filter(role=Role.ADMIN, is_active=True).values_list("username", flat=True))
    raise BadInput(_("Give the user name or address of an account that exists. The admins are: %s") % (admins or "–"))
