"""Why an offer that arrived in time is never shut out by the seal.

A request is stamped when its last byte arrives, and may then wait for a thread or a lock. Each
server process keeps publishing the arrival time of its oldest unanswered request, and a day is
sealed only when every living process has moved past the deadline.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from uuid import UUID, uuid4

from django.db import transaction

from market.errors import Unavailable
from market.models import Worker
from market.plumbing import clock
from market.plumbing.clock import Moment, real_time
from market.plumbing.sessions import PRESUMED_DEAD

HEARTBEAT_SECONDS = 0.5
# Enough for an attempt to connect to time out, and for the next.
LAST_CHANCE_SECONDS = 8 * HEARTBEAT_SECONDS
PATIENCE_SECONDS = 30


def report(worker: UUID, drained_until: float) -> None:
    state = {"seen_at": real_time(), "drained_until": real_time(drained_until)}
    if not Worker.objects.filter(id=worker).update(**state):
        Worker.objects.create(id=worker, **state)


def retire(worker: UUID) -> None:
    Worker.objects.filter(id=worker).delete()


@contextmanager
def arrival() -> Iterator[Moment]:
    """The time of a command's offers. A seal waits for it, as for a worker that has gone silent."""
    worker, arrived = uuid4(), clock.local_time()
    report(worker, arrived)
    try:
        yield clock.read(arrived)
    finally:
        retire(worker)


def living() -> "list[Worker]":
    return list(Worker.objects.filter(seen_at__gt=real_time() - PRESUMED_DEAD))


def wait_until_drained(real_deadline: datetime) -> None:
    give_up_at = time.monotonic() + PATIENCE_SECONDS
    while behind := list(Worker.objects.filter(drained_until__lt=real_deadline)):
        if time.monotonic() > give_up_at:
            raise Unavailable("Offers that arrived before the deadline are still being stored.")
        if silent := [worker for worker in behind if worker.seen_at < real_time() - PRESUMED_DEAD]:
            _bury(silent)
        time.sleep(HEARTBEAT_SECONDS / 5)


def _bury(silent: list[Worker]) -> None:
    """An outage, or a long write on SQLite, silences the living too: they get a chance after it."""
    with transaction.atomic():
        pass
    last_chance = time.monotonic() + LAST_CHANCE_SECONDS
    rows = Worker.objects.filter(
        id__in=[w.id for w in silent], seen_at__in=[w.seen_at for w in silent]
    )
    while rows.exists() and time.monotonic() < last_chance:
        time.sleep(HEARTBEAT_SECONDS / 5)
    rows.delete()
