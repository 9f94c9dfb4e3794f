"""The caller: roles, tokens, and the users that an administrator manages."""

from datetime import datetime
from typing import NamedTuple

from strawberry import ID

from market import models
from market.api.context import Info
from market.api.declaring import column, described, field, output, row_id
from market.api.paging import Connection, Page, in_order, newest_first
from market.models import Actor, Role
from market.services.accounts import members, tokens
from market.services.notices import settling
from market.web.authentication import has_second_factor


@output
class Membership:
    """A user's role at a participant."""

    participant: str = column("participant_id", "The participant's code.")
    role: Role = described("The role.")
    is_administrator: bool = described("Whether the user manages the participant's users.")

    @field()
    def username(root: models.Membership) -> str:
        """The user's name."""
        return root.user.username

    @field()
    def email(root: models.Membership) -> str:
        """Where the user's notifications are mailed; empty for nowhere."""
        return root.user.email


@output
class Me:
    """Whoever is asking."""

    username: str = column("name", "The name of the account.")
    is_operator: bool = described("Whether it runs the market.")

    @field(list[Membership])
    def memberships(root: Actor) -> list[models.Membership]:
        """Its role at each of its participants."""
        return [membership for _, membership in sorted(root.memberships.items())]

    @field()
    def has_greek_entities(root: Actor) -> bool:
        """Whether the Greek market concerns it."""
        return models.Ownership.objects.filter(root.own()).exists()

    @field()
    def has_irish_units(root: Actor) -> bool:
        """Whether the Irish market concerns it."""
        return models.IrishUnit.objects.visible_to(root).exists()

    @field()
    def has_second_factor(root: Actor, info: Info) -> bool:
        """Whether logging in asks for a code."""
        return has_second_factor(info.context.user)

    @field()
    def unread_notifications(root: Actor) -> int:
        """How many notifications it has not read."""
        return models.Notification.objects.visible_to(root).filter(is_read=False).count()

    @field()
    def pending_notifications(root: Actor, info: Info) -> int:
        """How many of those are not settled either."""
        return settling.pending(root, info.context.moment)


@output
class Token:
    """A bearer token. It acts with its user's roles, and ends if the user loses one."""

    id: ID = row_id()
    name: str = described("What it is for.")
    read_only: bool = described("Whether mutations are refused to it.")
    created_at: datetime = described("When it was made.")
    expires_at: datetime = described("When it stops working.")
    revoked_at: datetime | None = described("When it was revoked.")


@output
class NewToken:
    """A token that has just been made."""

    token: Token = described("Its record.")
    secret: str = described("What to send as `Authorization: Bearer`. It is never shown again.")


class _NewToken(NamedTuple):
    token: models.Token
    secret: str


@output
class AccountQueries:
    @field(Me)
    def me(root: None, info: Info) -> Actor:
        """Whoever is asking."""
        return info.context.actor

    @field(Connection[Token])
    def tokens(root: None, info: Info, first: int | None = None, after: str | None = None) -> Page:
        """Your tokens, newest first."""
        rows = models.Token.objects.filter(user=info.context.user)
        return newest_first(info.context, rows, "created_at", first, after)

    @field(Connection[Membership])
    def members(
        root: None, info: Info, participant: str, first: int | None = None, after: str | None = None
    ) -> Page:
        """For a participant's administrator: its users."""
        rows = list(members.members(info.context.actor, participant))
        return in_order(info.context, rows, lambda row: row.user.username, first, after)


@output
class AccountMutations:
    @field(NewToken)
    def create_token(
        root: None, info: Info, name: str, days: int = tokens.DEFAULT_DAYS, read_only: bool = False
    ) -> _NewToken:
        """Make a token that lasts up to 366 days. This needs a login, not another token."""
        user = info.context.logged_in_user
        return _NewToken(*tokens.issue(user, name=name, days=days, read_only=read_only))

    @field(Token)
    def revoke_token(root: None, info: Info, id: ID) -> models.Token:
        """End one of your tokens at once."""
        return tokens.revoke(info.context.user, id)

    @field()
    def invite_member(
        root: None,
        info: Info,
        participant: str,
        username: str,
        role: Role,
        email: str = "",
        is_administrator: bool = False,
    ) -> str:
        """For an administrator: add a new user. Returns their link to choose a password."""
        return members.invite(
            participant,
            username=username,
            email=email,
            role=role,
            is_administrator=is_administrator,
            actor=info.context.actor,
            now=info.context.now,
        )

    @field(Membership)
    def change_member(
        root: None, info: Info, participant: str, username: str, role: Role, is_administrator: bool
    ) -> models.Membership:
        """For an administrator: change a user's role."""
        actor, now = info.context.actor, info.context.now
        return members.change(
            participant,
            username,
            role=role,
            is_administrator=is_administrator,
            actor=actor,
            now=now,
        )

    @field()
    def remove_member(root: None, info: Info, participant: str, username: str) -> bool:
        """For an administrator: end a user's access, by login and by token, at once."""
        members.remove(participant, username, actor=info.context.actor, now=info.context.now)
        return True
