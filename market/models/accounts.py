"""Participants, their users and tokens, and the Actor that every read and write starts from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import ClassVar, Self

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models

from market.errors import Forbidden
from market.models.base import (
    Coded,
    Published,
    PublishedQuerySet,
    choices,
    eic_field,
    one_of,
    unique,
)


class Role(StrEnum):
    VIEWER = "VIEWER"
    TRADER = "TRADER"


class Participant(Coded):
    eic = eic_field()


class User(AbstractBaseUser):
    """A person or a program. Operators, and only they, use the admin."""

    username = models.CharField(
        max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    email = models.EmailField("e-mail address", blank=True)
    is_active = models.BooleanField("active", default=True)
    is_operator = models.BooleanField(
        "operator", default=False, help_text="Runs the market, and sees every offer."
    )

    objects: ClassVar[BaseUserManager[Self]] = BaseUserManager()
    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]

    @property
    def is_staff(self) -> bool:
        return self.is_active and self.is_operator

    def has_perm(self, perm: str, obj: object = None) -> bool:
        return self.is_staff

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_staff


class Membership(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=8, choices=choices(Role))
    is_administrator = models.BooleanField(
        "administrator", default=False, help_text="Manages this participant's users."
    )

    class Meta:
        verbose_name = "role"
        constraints = [
            unique("one_role_per_participant", "user", "participant"),
            one_of("known_role", "role", Role),
        ]

    def __str__(self) -> str:
        return f"{self.user} at {self.participant_id}"


class Token(Published):
    """Only a hash is kept. Its times are real ones: the sandbox clock does not age a token."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    read_only = models.BooleanField(default=False)
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True, blank=True)

    objects = PublishedQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True, kw_only=True)
class Actor:
    """Who is asking, read afresh for each request. With no user, it is the command line."""

    user: User | None
    is_operator: bool
    memberships: Mapping[str, Membership] = field(default_factory=dict)
    token: Token | None = None

    @classmethod
    def of(cls, user: User, token: Token | None = None) -> "Actor":
        rows = Membership.objects.raw(
            "SELECT * FROM market_membership WHERE user_id = %s", [user.pk]
        )
        memberships = {row.participant_id: row for row in rows}
        for membership in memberships.values():
            membership.user = user
        return cls(user=user, is_operator=user.is_operator, memberships=memberships, token=token)

    @classmethod
    def command_line(cls) -> "Actor":
        return cls(user=None, is_operator=True)

    @property
    def name(self) -> str:
        return self.user.username if self.user else "command line"

    @property
    def read_only(self) -> bool:
        return self.token is not None and self.token.read_only

    def sees(self, participant: str | None) -> bool:
        return self.is_operator or participant in self.memberships

    def trades_for(self, participant: str) -> bool:
        membership = self.memberships.get(participant)
        return self.user is None or (membership is not None and membership.role == Role.TRADER)

    def own(self, path: str = "participant") -> models.Q:
        """The rows whose participant, at this path, the actor may see."""
        if self.is_operator:
            return ~models.Q(pk__in=[])
        return models.Q(**{f"{path}__in": list(self.memberships)})

    def must_be_operator(self) -> None:
        if not self.is_operator:
            raise Forbidden("Only the operator may do this.")

    def must_trade_for(self, participant: str) -> None:
        if not self.trades_for(participant):
            raise Forbidden(f"This needs the trader role at {participant}.")
