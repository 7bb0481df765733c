"""Where allauth hands over to us, after it has checked an OpenID Connect or SAML answer."""

from typing import Any

from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from django.http import HttpRequest

from teambuilder.sso.finishing import fail, finish


class ProviderAdapter(DefaultSocialAccountAdapter):
    """Ends allauth's part of a sign-in before it makes an account or keeps a token."""

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        received = sociallogin.account.extra_data
        if sociallogin.provider.id == "openid_connect":
            token, details = received.get("id_token", {}), received.get("userinfo", {})
            if not token.get("sub") or token["sub"] != details.get("sub"):
                raise ImmediateHttpResponse(fail(request, "The ID token and the user info name different subjects."))
            # An address from one must not borrow the other's `email_verified`.
            if details.get("email", token.get("email")) != token.get("email"):
                token.pop("email_verified", None)
            received = token | details
        raise ImmediateHttpResponse(finish(request, received))

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: Any,
        error: Any = None,
        exception: Exception | None = None,
        extra_context: dict[str, Any] | None = None,
    ) -> None:
        said = request.GET.get("error_description") or request.GET.get("error")
        cause = exception or (extra_context or {}).get("saml_last_error_reason") or said
        raise ImmediateHttpResponse(fail(request, cause or "This browser did not start the sign-in."))
