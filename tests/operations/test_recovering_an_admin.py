import pytest
from allauth.mfa.totp.internal.auth import TOTP
from django.core.management import CommandError, call_command

from teambuilder.accounts.models import AuditEntry
from teambuilder.api.tokens import make_token
from tests.accounts.visits import by_password, is_signed_in

NEW_PASSWORD = "a password from the shell"


@pytest.fixture
def locked_out(admin, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda **_prompt: NEW_PASSWORD)
    TOTP.activate(admin, "JBSWY3DPEHPK3PXP")
    make_token(admin, "Script", days=1)
    return admin


def test_a_new_password_revokes_tokens_and_leaves_two_factor_on(locked_out):
    call_command("changepassword", "admin")
    assert by_password("admin", NEW_PASSWORD).answer.url == "/accounts/2fa/authenticate/"
    assert not locked_out.tokens.exists()
    assert list(AuditEntry.objects.filter(actor=None).values_list("summary", flat=True)) == [
        "Revoked the API token “Script”",
        "Set the password of Admin from the command line",
    ]


def test_two_factor_can_be_turned_off_too(locked_out):
    call_command("changepassword", "Admin@Example.org", "--two-factor-off")
    assert is_signed_in(by_password("admin", NEW_PASSWORD))


def test_a_password_that_is_refused_changes_nothing(locked_out, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda **_prompt: "short")
    with pytest.raises(CommandError, match="Aborting"):
        call_command("changepassword", "admin", "--two-factor-off")
    assert (locked_out.tokens.count(), locked_out.authenticator_set.count()) == (1, 1)


def test_an_unknown_name_lists_the_admins(locked_out, teacher):
    with pytest.raises(CommandError, match=r"The admins are: admin$"):
        call_command("changepassword", "root")
