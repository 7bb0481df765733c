"""Reads and checks the environment's single sign-on settings. The settings import this, so it imports no model."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from teambuilder.web.outgoing import TIMEOUT_SECONDS, is_protected

PROTOCOLS = {"oidc": "OpenID Connect", "cas": "CAS 3", "cas2": "CAS 2", "saml": "SAML"}
# The provider's name in our addresses.
SLUG = "school"
# A SAML NameID may change at each sign-in, so it is never used: these are subject-id, pairwise-id and eduPerson's.
STABLE_SAML_CLAIMS = (
    "urn:oasis:names:tc:SAML:attribute:subject-id",
    "urn:oasis:names:tc:SAML:attribute:pairwise-id",
    "urn:oid:1.3.6.1.4.1.5923.1.1.1.6",
    "eduPersonPrincipalName",
)
SUBJECT_CLAIMS = {"oidc": ("sub",), "cas": ("user",), "cas2": ("user",), "saml": STABLE_SAML_CLAIMS}
EMAIL_CLAIMS = ("email", "mail", "urn:oid:0.9.2342.19200300.100.1.3")
NAME_CLAIMS = ("name", "displayName", "cn", "urn:oid:2.16.840.1.113730.3.1.241")


@dataclass(frozen=True)
class Provider:
    """The school's sign-in service. Of several claims for one thing, the first that arrives counts."""

    protocol: str
    url: str
    name: str
    subject_claims: tuple[str, ...]
    email_claims: tuple[str, ...]
    number_claim: str
    teacher_claim: str
    teacher_value: str
    trusted_domains: tuple[str, ...]
    for_allauth: dict[str, Any] = field(repr=False)

    @property
    def protocol_title(self) -> str:
        return PROTOCOLS[self.protocol]


def read_provider(env: Mapping[str, str] = os.environ) -> Provider | None:
    """The sign-in service that the environment describes, or None where single sign-on is off."""
    if not (protocol := env.get("TEAMBUILDER_SSO", "").strip().lower()):
        return None
    if protocol not in PROTOCOLS:
        raise ImproperlyConfigured(f"TEAMBUILDER_SSO must be empty, or one of: {', '.join(PROTOCOLS)}.")
    url = env.get("TEAMBUILDER_SSO_URL", "").strip()
    if not is_protected(url):
        raise ImproperlyConfigured("TEAMBUILDER_SSO_URL must be the sign-in service's https:// address.")
    teacher_claim, _, teacher_value = env.get("TEAMBUILDER_SSO_TEACHER_CLAIM", "").partition("=")
    if bool(teacher_claim.strip()) != bool(teacher_value.strip()):
        raise ImproperlyConfigured("TEAMBUILDER_SSO_TEACHER_CLAIM must look like eduPersonAffiliation=faculty.")
    for_allauth = {}
    if protocol == "oidc":
        for_allauth = _openid_connect(env, url)
    elif protocol == "saml":
        for_allauth = _saml(env, url)
    return Provider(
        protocol=protocol,
        url=url,
        name=env.get("TEAMBUILDER_SSO_NAME", "").strip(),
        subject_claims=_words(env.get("TEAMBUILDER_SSO_SUBJECT_CLAIM", "")) or SUBJECT_CLAIMS[protocol],
        email_claims=_words(env.get("TEAMBUILDER_SSO_EMAIL_CLAIM", "")) or EMAIL_CLAIMS,
        number_claim=env.get("TEAMBUILDER_SSO_NUMBER_CLAIM", "").strip(),
        teacher_claim=teacher_claim.strip(),
        teacher_value=teacher_value.strip(),
        trusted_domains=_words(env.get("TEAMBUILDER_SSO_TRUSTED_DOMAINS", "").lower().replace("@", "")),
        for_allauth=for_allauth,
    )


def _openid_connect(env: Mapping[str, str], url: str) -> dict[str, Any]:
    client_id, secret = env.get("TEAMBUILDER_SSO_CLIENT_ID", ""), env.get("TEAMBUILDER_SSO_CLIENT_SECRET", "")
    if not (client_id and secret):
        raise ImproperlyConfigured("OpenID Connect needs TEAMBUILDER_SSO_CLIENT_ID and TEAMBUILDER_SSO_CLIENT_SECRET.")
    scopes = sorted({"openid", "profile", "email", *_words(env.get("TEAMBUILDER_SSO_SCOPES", ""))})
    options = {"server_url": url.rstrip("/"), "oauth_pkce_enabled": True, "scope": scopes}
    app = {"provider_id": SLUG, "name": SLUG, "client_id": client_id, "secret": secret, "settings": options}
    return {"openid_connect": {"APPS": [app]}}


def _saml(env: Mapping[str, str], url: str) -> dict[str, Any]:
    if not find_spec("onelogin"):
        raise ImproperlyConfigured('TEAMBUILDER_SSO=saml needs an extra: pip install "teambuilder[saml]"')
    provider = {
        "metadata_url": url,
        "entity_id": env.get("TEAMBUILDER_SSO_ENTITY_ID", "") or None,
        "metadata_request_timeout": TIMEOUT_SECONDS,
    }
    advanced: dict[str, Any] = {"reject_idp_initiated_sso": True}
    key, certificate = env.get("TEAMBUILDER_SSO_KEY_FILE", ""), env.get("TEAMBUILDER_SSO_CERTIFICATE_FILE", "")
    if key or certificate:
        try:
            advanced |= {"private_key": Path(key).read_text(), "x509cert": Path(certificate).read_text()}
        except (OSError, UnicodeError) as error:
            message = f"TEAMBUILDER_SSO_KEY_FILE and TEAMBUILDER_SSO_CERTIFICATE_FILE must both be PEM files: {error}"
            raise ImproperlyConfigured(message) from None
        advanced |= {"authn_request_signed": True, "want_assertion_encrypted": True}
    app = {"provider_id": SLUG, "name": SLUG, "client_id": SLUG, "settings": {"idp": provider, "advanced": advanced}}
    return {"saml": {"APPS": [app]}}


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.replace(",", " ").split())
