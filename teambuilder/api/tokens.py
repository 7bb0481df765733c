"""Making, finding and revoking API tokens."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from teambuilder.accounts.models import AuditEntry, User
from teambuilder.api.models import Token

# Lets a scanner recognise a token that was committed by mistake.
PREFIX = "tb_"
MOST_TOKENS = 20
# Noting every use would make every read a write.
USE_NOTED_EVERY = timedelta(minutes=5)


@transaction.atomic
def make_token(owner: User, name: str, *, days: int, is_read_only: bool = False) -> str:
    """Makes a token and returns its secret, which can be read only from here.

    A reloaded form repeats the name, so it makes no second token.
    """
    User.objects.select_for_update().get(pk=owner.pk)
    if owner.tokens.filter(name=name).exists():
        raise ValidationError({"name": _("You already have a token with this name. Revoke it, or choose another.")})
    if owner.tokens.count() >= MOST_TOKENS:
        raise ValidationError(_("You have %d tokens, which is the limit. Revoke one first.") % MOST_TOKENS)
    secret = PREFIX + secrets.token_urlsafe(32)
    expires_at = timezone.now() + timedelta(days=days)
    owner.tokens.create(name=name, digest=_digest(secret), is_read_only=is_read_only, expires_at=expires_at)
    summary = (
        _("Made the read-only API token “%(name)s”, for %(days)d days")
        if is_read_only
        else _("Made the API token “%(name)s”, for %(days)d days")
    )
    AuditEntry.log(owner, "token", summary % {"name": name, "days": days})
    return secret


@transaction.atomic
def revoke_token(token: Token, *, from_shell: bool = False) -> None:
    if Token.objects.filter(pk=token.pk).delete()[0]:
        AuditEntry.log(None if from_shell else token.owner, "token", _("Revoked the API token “%s”") % token)


@transaction.atomic
def revoke_all(user: User, *, from_shell: bool = False, **_signal: Any) -> None:
    """Revokes every token of a user, as on a password reset: whoever knew the old password may have made one."""
    for token in user.tokens.all():
        revoke_token(token, from_shell=from_shell)


def revoke_all_if_asked(request: HttpRequest, user: User, **_signal: Any) -> None:
    """Revokes a user's tokens if they ticked that box while changing their password."""
    if request.POST.get("revoke_tokens"):
        revoke_all(user)


def use_token(secret: str) -> Token | None:
    """Finds the token with this secret and notes its use. None unless it is in date and its owner can sign in."""
    now = timezone.now()
    working = Token.objects.filter(digest=_digest(secret), expires_at__gt=now, owner__is_active=True)
    token = working.select_related("owner").first()
    if token and (token.used_at is None or now - token.used_at > USE_NOTED_EVERY):
        Token.objects.filter(pk=token.pk).update(used_at=now)
    return token


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
