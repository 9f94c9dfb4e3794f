"""What the resolvers of one request share, and how a list's rows load their relations at once."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

import strawberry

from market.errors import Forbidden
from market.models import Actor, Channel, User
from market.plumbing.clock import Moment
from market.services.greece.days import DayRegistry
from market.services.greece.sealing import close_gates

R = TypeVar("R")
V = TypeVar("V")


class Context:
    def __init__(
        self, actor: Actor | None, arrival: Callable[[], Moment], last_event_id: str | None = None
    ) -> None:
        """Only a query of the schema itself may come with no actor."""
        self._actor, self._arrival = actor, arrival
        self.last_event_id = last_event_id
        self.is_anonymous = actor is None
        # As it was sent. Where none is, Strawberry would choose the first of several operations.
        self.operation_name: str | None = None
        # The mutations that were asked for, and the results of those that have been carried out.
        self.mutations: list[str] = []
        self.done: dict[str, object] = {}
        self._siblings: dict[int, Sequence[Any]] = {}
        self._loaded: dict[tuple[object, int], Mapping[int, Any]] = {}

    @property
    def actor(self) -> Actor:
        assert self._actor
        return self._actor

    @property
    def user(self) -> User:
        assert self.actor.user, "only the command line acts without a user"
        return self.actor.user

    @property
    def logged_in_user(self) -> User:
        """For what a stolen token must not be able to do."""
        if self.actor.token:
            raise Forbidden("This is done from a login, never with a token.")
        return self.user

    @property
    def channel(self) -> Channel:
        return Channel.API if self.actor.token else Channel.PORTAL

    @cached_property
    def moment(self) -> Moment:
        return self._arrival()

    @property
    def now(self) -> datetime:
        return self.moment.market

    @cached_property
    def parameters(self) -> DayRegistry:
        return DayRegistry()

    def after_sealing(self) -> Actor:
        """The actor, once every day that is past its deadline has its book."""
        actor = self.actor
        close_gates(self.moment)
        return actor

    def together(self, rows: Iterable[R]) -> list[R]:
        """From here on, `load` for any of these rows is one load for all of them."""
        siblings = list(rows)
        self._siblings |= dict.fromkeys(map(id, siblings), siblings)
        return siblings

    def load(self, row: R, loader: Callable[["Context", Sequence[R]], Iterable[V]]) -> V:
        """The loader gives a value for each row, in their order."""
        siblings = self._siblings.get(id(row)) or self.together([row])
        key = loader, id(siblings)
        if key not in self._loaded or id(row) not in self._loaded[key]:
            self._loaded[key] = dict(zip(map(id, siblings), loader(self, siblings), strict=True))
        value: V = self._loaded[key][id(row)]
        return value


Info = strawberry.Info[Context, None]
