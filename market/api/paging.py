"""Connections: filtered by django-filter, and paged by key, so that new rows shift no page."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar
from uuid import UUID

from django.db.models import Q, QuerySet
from django_filters import FilterSet

from market.api.context import Context
from market.api.declaring import described, field, output
from market.errors import BadInput

T = TypeVar("T")
DEFAULT_PAGE = 50
MAX_PAGE = 1000
BAD_CURSOR = "after: this is not a cursor from this list."


@output
class PageInfo:
    """Where a page ends."""

    has_next_page: bool = described("Whether more rows follow.")
    end_cursor: str | None = described("Pass it as `after` to get them.")


@output
class Edge(Generic[T]):
    """A row, and its place in the list."""

    cursor: str = described("Pass it as `after` to go on from this row.")
    node: T = described("The row.")


@dataclass
class Page:
    count: Callable[[], int]
    # Up to `size` rows with their cursors, and whether more follow.
    fetch: Callable[[], tuple[list[tuple[str, Any]], bool]]

    @cached_property
    def fetched(self) -> tuple[list[tuple[str, Any]], bool]:
        return self.fetch()

    @property
    def edges(self) -> list[Edge[Any]]:
        return [Edge(cursor=cursor, node=node) for cursor, node in self.fetched[0]]


@output
class Connection(Generic[T]):
    """One page of a list. `first` is 50 unless given, and at most 1,000."""

    edges: list[Edge[T]] = described("The rows of this page.")

    @field()
    def total_count(root: Page) -> int:
        """How many rows the whole list has."""
        return root.count()

    @field()
    def page_info(root: Page) -> PageInfo:
        """Where this page ends."""
        rows, more = root.fetched
        return PageInfo(has_next_page=more, end_cursor=rows[-1][0] if rows else None)


def by_filter(filters: type[FilterSet], given: object) -> Callable[[QuerySet[Any]], QuerySet[Any]]:
    return lambda rows: filtered(rows, filters, given)


def filtered(rows: QuerySet[Any], filters: type[FilterSet], given: object) -> QuerySet[Any]:
    values = (
        {name: value for name, value in vars(given).items() if value is not None} if given else {}
    )
    if not values:
        return rows
    if blank := [name for name, value in values.items() if not str(value).strip()]:
        raise BadInput(f"filter.{blank[0]}: give a value, or leave it out.")
    filterset = filters(values, rows)
    if not filterset.is_valid():
        raise BadInput(
            *(f"filter.{name}: {' '.join(why)}" for name, why in filterset.errors.items())
        )
    narrowed: QuerySet[Any] = filterset.qs
    return narrowed


def newest_first(
    context: Context,
    visible: QuerySet[Any],
    key: str,
    first: int | None,
    after: str | None,
    narrowed: Callable[[QuerySet[Any]], QuerySet[Any]] = lambda rows: rows,
) -> Page:
    """By a column and then by age. A cursor is a row's random id, which tells nothing of others."""
    size, rows = page_size(first), narrowed(visible)

    def fetch() -> tuple[list[tuple[str, Any]], bool]:
        rest = rows
        if after is not None:
            value, pk = _place(visible, key, after)
            rest = rows.filter(Q(**{f"{key}__lt": value}) | Q(pk__lt=pk), **{f"{key}__lte": value})
        # Keys first, so that the database sorts short rows and reads only a page of long ones.
        keys = list(rest.order_by(f"-{key}", "-pk").values_list("pk", flat=True)[: size + 1])
        # By key alone: given the choice, SQLite would search all of a participant's rows.
        by_key = visible.all()
        by_key.query.clear_where()
        found = {row.pk: row for row in by_key.filter(pk__in=keys[:size])}
        page = context.together(found[pk] for pk in keys[:size])
        return [(row.uid.hex, row) for row in page], len(keys) > size

    return Page(rows.count, fetch)


def in_order(
    context: Context,
    items: Sequence[T],
    key: Callable[[T], str],
    first: int | None,
    after: str | None,
) -> Page:
    """For a list that is worked out in memory, by a key that is unique in it."""
    size = page_size(first)
    try:
        start = None if after is None else base64.b64decode(after, b"-_", validate=True).decode()
    except ValueError:
        raise BadInput(BAD_CURSOR) from None
    rest = sorted((item for item in items if start is None or key(item) > start), key=key)
    rows = [
        (base64.urlsafe_b64encode(key(i).encode()).decode(), i)
        for i in context.together(rest[:size])
    ]
    return Page(lambda: len(items), lambda: (rows, len(rest) > size))


def as_listed(
    context: Context, items: Sequence[tuple[str, T]], first: int | None, after: str | None
) -> Page:
    """For a list of rows with their cursors, from which no row ever goes."""
    cursors, size = [cursor for cursor, _ in items], page_size(first)
    if after is not None and after not in cursors:
        raise BadInput(BAD_CURSOR)
    rest = items[0 if after is None else cursors.index(after) + 1 :]
    context.together(row for _, row in rest[:size])
    return Page(lambda: len(items), lambda: (list(rest[:size]), len(rest) > size))


def page_size(first: int | None) -> int:
    if first is not None and not 0 <= first <= MAX_PAGE:
        raise BadInput(f"first: a page has 0 to {MAX_PAGE:,} rows.")
    return DEFAULT_PAGE if first is None else first


def _place(rows: QuerySet[Any], key: str, cursor: str) -> tuple[Any, int]:
    try:
        place: tuple[Any, int] = rows.values_list(key, "pk").get(uid=UUID(cursor))
    except (ValueError, rows.model.DoesNotExist):
        raise BadInput(BAD_CURSOR) from None
    return place
