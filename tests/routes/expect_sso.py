from django.conf import settings

from tests.routes.expectations import ADMIN, NOBODY, Route


def routes(world):
    """Single sign-on is off here, so its ways in do not exist. tests/sso and tests/university turn it on."""
    assert settings.SSO is None
    ways_in = ["openid_connect_callback", "saml_acs", "saml_finish_acs", "saml_sls", "saml_metadata"]
    return {
        "sso:set_up": Route(ADMIN),
        "sso:untie": Route(NOBODY, [1], "post"),
        "sso:start": Route(NOBODY),
        "sso:cas_callback": Route(NOBODY),
        **{name: Route(NOBODY, ["school"]) for name in ways_in},
    }
