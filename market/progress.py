"""Going through much: in batches, and with a count for whoever watches. Only commands do."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import islice
from operator import length_hint
from typing import TypeVar

T = TypeVar("T")
# It is told what is being done, how many are done, and of how many.
Watcher = Callable[[str, int, int], object]


@dataclass
class _Watch:
    tell: Watcher
    is_counting: bool = False


_watch: ContextVar[_Watch | None] = ContextVar("watch", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    token = _watch.set(_Watch(watcher))
    try:
        yield
    finally:
        _watch.reset(token)


def counted(title: str, items: Iterable[T], total: int = 0) -> Iterable[T]:
    """Give the `total` of items that have no length. A count inside another is not shown."""
    watch = _watch.get()
    if watch is None or watch.is_counting:
        return items
    return _counting(watch, title, items, total or length_hint(items))


def _counting(watch: _Watch, title: str, items: Iterable[T], total: int) -> Iterator[T]:
    watch.is_counting = True
    try:
        watch.tell(title, 0, total)
        for done, item in enumerate(items, 1):
            yield item
            watch.tell(title, done, total)
    finally:
        watch.is_counting = False


def batched(items: Iterable[T], size: int) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch
