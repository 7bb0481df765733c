"""Our signing key, and platforms' public ones."""

import hashlib
from typing import Any

import jwt
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from django.core.cache import cache

from teambuilder.lti.models import Platform, ToolKey
from teambuilder.web.outgoing import RegisteredHosts

KEPT_SECONDS = 3600
# Anyone can send a token with an unknown key id, and must not make us flood the platform.
SECONDS_BETWEEN_REFRESHES = 10


def tool_key() -> ToolKey:
    """Our signing key, which is made on first use."""
    if stored := ToolKey.objects.first():
        return stored
    key, pem = rsa.generate_private_key(public_exponent=65537, key_size=2048), serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    public = key.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
    pems = {"private_pem": private.decode(), "public_pem": public.decode()}
    return ToolKey.objects.get_or_create(pk=1, defaults=pems)[0]


def platform_key(platform: Platform, key_id: str) -> Any:
    """The platform's public key with this id. An unknown id fetches the keys again, since platforms change theirs."""
    name = f"lti-keys:{hashlib.sha256(platform.keys_url.encode()).hexdigest()}"
    keys = cache.get(name)
    if keys is None or (key_id not in keys and cache.add(f"{name}:refreshed", True, SECONDS_BETWEEN_REFRESHES)):
        with RegisteredHosts(platform.registered_urls) as session:
            answer = session.get(platform.keys_url)
        answer.raise_for_status()
        try:
            keys = {key["kid"]: key for key in answer.json()["keys"]}
        except (KeyError, TypeError):
            raise jwt.InvalidKeyError("The platform's key set cannot be read") from None
        cache.set(name, keys, KEPT_SECONDS)
    if key_id not in keys:
        raise jwt.InvalidKeyError("The platform does not list the key that signed it")
    return jwt.PyJWK(keys[key_id], "RS256").key
