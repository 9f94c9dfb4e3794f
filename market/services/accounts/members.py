"""A participant's own administrator manages its users."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from market.errors import Conflict, Forbidden, NotFound
from market.models import Actor, Membership, Participant, Role, User
from market.services.registry.editing import Editor, editing


def members(actor: Actor, participant: str) -> QuerySet[Membership]:
    own = actor.memberships.get(participant)
    if not (own and own.is_administrator) and not (
        actor.is_operator and Participant.objects.filter(code=participant).exists()
    ):
        raise Forbidden("Only the participant's administrator may manage its users.")
    return Membership.objects.filter(participant=participant).select_related("user")


def invite(
    participant: str,
    *,
    username: str,
    email: str,
    role: Role,
    is_administrator: bool,
    actor: Actor,
    now: datetime,
) -> str:
    """Make a new user, and return the link at which they choose a password.

    An existing user is joined to a second participant by the operator alone.
    """
    with _managing(actor, participant, now) as editor:
        if User.objects.filter(username__iexact=username.strip()).exists():
            raise Conflict("That name is taken. Choose another, or ask the operator to link it.")
        user = User(username=username.strip(), email=email.strip())
        user.set_unusable_password()
        editor.save(user)
        editor.save(
            Membership(
                user=user, participant_id=participant, role=role, is_administrator=is_administrator
            )
        )
    return password_link(user)


def change(
    participant: str,
    username: str,
    *,
    role: Role,
    is_administrator: bool,
    actor: Actor,
    now: datetime,
) -> Membership:
    with _managing(actor, participant, now) as editor:
        membership = _member(actor, participant, username, stays_administrator=is_administrator)
        membership.role, membership.is_administrator = role, is_administrator
        editor.save(membership)
    return membership


def remove(participant: str, username: str, *, actor: Actor, now: datetime) -> None:
    with _managing(actor, participant, now) as editor:
        editor.delete(_member(actor, participant, username, stays_administrator=False))


def password_link(user: User) -> str:
    """Good for one use, within three days."""
    key = urlsafe_base64_encode(str(user.pk).encode())
    path = reverse("password_reset_confirm", args=[key, default_token_generator.make_token(user)])
    return f"{settings.PUBLIC_URL}{path}"


@contextmanager
def _managing(actor: Actor, participant: str, now: datetime) -> Iterator[Editor]:
    members(actor, participant)
    if actor.token:
        raise Forbidden("Users are managed from a login, never with a token.")
    with editing(actor, now) as editor:
        yield editor


def _member(
    actor: Actor, participant: str, username: str, *, stays_administrator: bool
) -> Membership:
    membership = members(actor, participant).filter(user__username=username).first()
    if membership is None:
        raise NotFound(f"{participant} has no user {username[:150]!r}.")
    if membership.user == actor.user and not stays_administrator:
        raise Conflict("You cannot remove your own administration. Ask another administrator.")
    return membership
