from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret

from tests.routes.expectations import PUBLIC, STAFF, Route

OPEN_TO_ALL = [
    "account_login",
    "account_request_login_code",
    "account_confirm_login_code",
    "account_logout",
    "account_inactive",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key_done",
    "mfa_authenticate",
]
ONES_OWN_ACCOUNT = [
    "account_reauthenticate",
    "account_change_password",
    "mfa_index",
    "mfa_reauthenticate",
    "mfa_activate_totp",
    "mfa_deactivate_totp",
    "mfa_view_recovery_codes",
    "mfa_generate_recovery_codes",
    "mfa_download_recovery_codes",
]


def routes(world):
    for user in (world.admin, world.teacher, world.outsider):
        user.set_password("seven purple lanterns")
        user.save()
        TOTP.activate(user, generate_totp_secret())
        RecoveryCodes.activate(user)
    return {
        **{name: Route(PUBLIC) for name in OPEN_TO_ALL},
        **{name: Route(STAFF) for name in ONES_OWN_ACCOUNT},
        "account_reset_password_from_key": Route(PUBLIC, ["1", "no-such-key"]),
    }
