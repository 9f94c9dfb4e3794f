"""Transactions that hold the market's lock. The database is the only lock that there is.

Submissions share the lock; sealing and registry edits need it alone. On SQLite every transaction
is alone anyway, as it begins by taking the write lock.
"""

from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from threading import Lock
from zlib import crc32

from django.db import connection, transaction

from market.rulebooks.codes import code_key

MARKET, DISPATCH = 0, -1
# Entities share this many locks, so that a file of any size cannot fill PostgreSQL's lock table.
ENTITY_LOCKS = 512

_turns = Lock()


@contextmanager
def market_alone() -> Iterator[None]:
    with transaction.atomic():
        _on_postgresql("SELECT pg_advisory_xact_lock(%s)", [MARKET])
        yield


@contextmanager
def dispatch_alone() -> Iterator[None]:
    """For Irish reports and calculations, which need not hold up any offer."""
    with transaction.atomic():
        _on_postgresql("SELECT pg_advisory_xact_lock(%s)", [DISPATCH])
        yield


@contextmanager
def market_shared(entities: Iterable[str]) -> Iterator[None]:
    """Offers for one entity take turns, as each verdict may depend on the one before."""
    keys = sorted({1 + crc32(code_key(code).encode()) % ENTITY_LOCKS for code in entities})
    calls = ["pg_advisory_xact_lock_shared(%s)", *["pg_advisory_xact_lock(%s)"] * len(keys)]
    with _own_turn(), transaction.atomic():
        _on_postgresql(f"SELECT {', '.join(calls)}", [MARKET, *keys])
        yield


def _own_turn() -> AbstractContextManager[object]:
    """Waiting for SQLite's lock means polling for it, so threads queue here first."""
    return (
        _turns
        if connection.vendor == "sqlite" and not connection.in_atomic_block
        else nullcontext()
    )


def _on_postgresql(statement: str, keys: list[int]) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(statement, keys)
