"""Transactions that hold the market's lock. The database is the only lock that there is.

Submissions share the lock, and a registry edit needs it alone. They also share a lock for their
day, which is all that a seal shuts them out of. On SQLite every transaction is alone anyway, as it
begins by taking the write lock.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import date
from zlib import crc32

from django.db import connection, transaction

from market.plumbing import turns
from market.rulebooks.codes import code_key

# The triggers that stamp the registry take -5.
MARKET, DISPATCH, SEALING, LATE_OFFERS, EVENTS = 0, -1, -2, -3, -4
# Entities and days share so many locks, that a file of any size cannot fill PostgreSQL's table.
ENTITY_LOCKS = 512
DAY_LOCKS = 128

_ALONE, _SHARED = "pg_advisory_xact_lock", "pg_advisory_xact_lock_shared"
_IF_FREE = "pg_try_advisory_xact_lock_shared"


@contextmanager
def market_alone() -> Iterator[None]:
    """It waits for a seal first: all offers queue behind whoever waits for the market's lock."""
    with transaction.atomic():
        _take((_ALONE, [SEALING, MARKET]))
        yield


@contextmanager
def dispatch_alone() -> Iterator[None]:
    """For Irish reports and calculations, which need not hold up any offer."""
    with transaction.atomic():
        _take((_ALONE, [DISPATCH]))
        yield


@contextmanager
def sealing_alone(days: Iterable[date]) -> Iterator[None]:
    """With no edit, no other seal, and no submission that could count for these days."""
    with transaction.atomic():
        _take((_ALONE, [SEALING, *_day_keys(days)]))
        yield
        # The book names the last submission that it saw, so none before that may come after it.
        _take((_ALONE, [LATE_OFFERS]))


@contextmanager
def day_alone(day: date) -> Iterator[None]:
    with transaction.atomic():
        _take((_ALONE, _day_keys([day])))
        yield


@contextmanager
def market_shared(
    entities: Iterable[str],
    days: Collection[date] = (),
    is_late_for: Callable[[date], bool] = lambda day: False,
) -> Iterator[None]:
    """Offers for one entity take turns, as each verdict may depend on the one before.

    Those that are late anyway do not wait for their day's seal, and so keep no thread from others.
    """
    keys = sorted({1 + crc32(code_key(code).encode()) % ENTITY_LOCKS for code in entities})
    with _own_turn(), transaction.atomic():
        if False in _take((_SHARED, [MARKET]), (_IF_FREE, _day_keys(days))):
            in_time = _day_keys(day for day in days if not is_late_for(day))
            _take((_SHARED, [*in_time, LATE_OFFERS]))
        _take((_ALONE, keys))
        yield


def _day_keys(days: Iterable[date]) -> list[int]:
    return sorted({1 + ENTITY_LOCKS + day.toordinal() % DAY_LOCKS for day in days})


def _own_turn() -> AbstractContextManager[object]:
    is_waiting = connection.vendor == "sqlite" and not connection.in_atomic_block
    return turns.own_turn() if is_waiting else nullcontext()


def _take(*locks: tuple[str, list[int]]) -> tuple[object, ...]:
    """In the order given, which is the same for everyone."""
    calls = [f"{function}(%s)" for function, keys in locks for _ in keys]
    if connection.vendor != "postgresql" or not calls:
        return ()
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(calls)}", [key for _, keys in locks for key in keys])
        return tuple(cursor.fetchone())
