"""What a sign-in service says of a person, in one form for every protocol."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from teambuilder.sso.configuration import NAME_CLAIMS, Provider

LONGEST = 254


class Claims:
    """The claims that were received, and the subject, address, number and name that follow from them.

    Each claim is a list of texts. A subject or a number counts only where there is exactly one.
    """

    def __init__(self, provider: Provider, received: Mapping[str, Any]) -> None:
        self.provider = provider
        self.received = {name: _texts(value) for name, value in sorted(received.items())}
        self.subject = _only(self._first(provider.subject_claims))
        self.number = _only(self._first([provider.number_claim]))
        self.name = next(iter(self._first(NAME_CLAIMS)), "")[:200]
        self.addresses = [each.lower() for each in self._first(provider.email_claims) if _is_address(each)]
        self.address = next(filter(self._is_verified, self.addresses), "")
        self.says_teacher = provider.teacher_value in self._first([provider.teacher_claim])

    def _first(self, names: Iterable[str]) -> list[str]:
        return next((self.received[name] for name in names if name and self.received.get(name)), [])

    def _is_verified(self, address: str) -> bool:
        """Whether the service says that it verified this address, or else an admin trusts its domain.

        `email_verified` speaks only of `email`, and CAS and SAML have no such claim.
        """
        said = [each.lower() for each in self.received.get("email_verified", [])]
        if said and [address] == [each.lower() for each in self.received.get("email", [])]:
            return said == ["true"]
        return address.rpartition("@")[2] in self.provider.trusted_domains


def _texts(value: Any) -> list[str]:
    values = [each for each in (value if isinstance(value, list) else [value]) if each is not None]
    texts = [each.strip() if isinstance(each, str) else json.dumps(each, ensure_ascii=False) for each in values]
    return [text for text in dict.fromkeys(texts) if text and "\0" not in text]


def _only(texts: list[str]) -> str:
    return texts[0] if len(texts) == 1 and len(texts[0]) <= LONGEST else ""


def _is_address(text: str) -> bool:
    """Whether a text is an ASCII address. Some other letters turn into ASCII ones in lower case."""
    try:
        validate_email(text)
    except ValidationError:
        return False
    return text.isascii() and len(text) <= LONGEST
