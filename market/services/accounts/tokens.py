"""Bearer tokens: issue, check and revoke."""

import secrets
from datetime import timedelta
from typing import Any

from django.db import DEFAULT_DB_ALIAS, transaction

from market.errors import BadInput, NotFound, Unauthenticated
from market.formats.receipts import sha256
from market.models import Actor, Membership, Participant, Role, Token, User
from market.plumbing.clock import real_time
from market.rulebooks.codes import code_key

DEFAULT_DAYS = 90
MAX_DAYS = 366

_WITH_DIGEST = """
    SELECT token.*, holder.username, holder.is_active, holder.is_operator
    FROM market_token token JOIN market_user holder ON holder.id = token.user_id
    WHERE token.digest = %s
"""


def issue(
    user: User, *, name: str, days: int = DEFAULT_DAYS, read_only: bool = False
) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again."""
    if not 1 <= days <= MAX_DAYS:
        raise BadInput(f"days: a token lasts 1 to {MAX_DAYS} days, not {days}.")
    if not 1 <= len(name.strip()) <= 100:
        raise BadInput("name: give the token a name of 1 to 100 characters.")
    secret = f"ob_{secrets.token_urlsafe(32)}"
    now = real_time()
    token = Token.objects.create(
        user=user,
        name=name.strip(),
        digest=sha256(secret),
        read_only=read_only,
        created_at=now,
        expires_at=now + timedelta(days=days),
    )
    return token, secret


def authenticate(secret: str) -> Actor:
    token: Any = next(iter(Token.objects.raw(_WITH_DIGEST, [sha256(secret)])), None)
    if token is None:
        raise Unauthenticated("The token is not known.")
    token.user = User.from_db(
        DEFAULT_DB_ALIAS,
        ["id", "username", "is_active", "is_operator"],
        [token.user_id, token.username, bool(token.is_active), bool(token.is_operator)],
    )
    if token.revoked_at or not token.user.is_active:
        raise Unauthenticated("The token has been revoked.")
    if token.expires_at <= real_time():
        raise Unauthenticated("The token has expired.")
    return Actor.of(token.user, token)


def revoke(user: User, uid: str) -> Token:
    token: Token | None = Token.objects.with_uid(uid).filter(user=user).first()
    if token is None:
        raise NotFound("You have no such token.")
    token.revoked_at = token.revoked_at or real_time()
    token.save()
    return token


@transaction.atomic
def program_account(participant_code: str | None) -> User:
    """The account, with no password, that holds a participant's or the operator's own tokens."""
    if participant_code is None:
        return _account("operator:program", is_operator=True)
    participant = Participant.objects.filter(key=code_key(participant_code)).first()
    if participant is None:
        raise NotFound(f"There is no participant {participant_code!r}.")
    user = _account(f"program:{participant.code}", is_operator=False)
    Membership.objects.get_or_create(
        user=user, participant=participant, defaults={"role": Role.TRADER}
    )
    return user


def _account(username: str, *, is_operator: bool) -> User:
    # No form accepts a colon in a name, so nobody can have taken this one.
    defaults = {"is_operator": is_operator, "password": "!"}
    user = User.objects.get_or_create(username=username, defaults=defaults)[0]
    if not user.is_active:
        raise BadInput(f"The account {username} has been deactivated in the admin.")
    if is_operator and not user.is_operator:
        raise BadInput(
            f"The account {username} is no longer an operator. Make it one in the admin."
        )
    return user
