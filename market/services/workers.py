"""Why an offer that arrived in time is never shut out by the seal.

A request is stamped when its last byte arrives, and may then wait for a thread or a lock. Each
server process keeps publishing the arrival time of its oldest unanswered request, and a day is
sealed only when every living process has moved past the deadline.
"""

import time
from datetime import datetime, timedelta
from uuid import UUID

from market.errors import Unavailable
from market.models import Worker
from market.services.clock import real_time
from market.services.locks import market_alone

HEARTBEAT_SECONDS = 0.5
PRESUMED_DEAD = timedelta(seconds=10)
LAST_CHANCE_SECONDS = 4 * HEARTBEAT_SECONDS
PATIENCE_SECONDS = 30


def report(worker: UUID, drained_until: float) -> None:
    state = {"seen_at": real_time(), "drained_until": real_time(drained_until)}
    if not Worker.objects.filter(id=worker).update(**state):
        Worker.objects.create(id=worker, **state)


def retire(worker: UUID) -> None:
    Worker.objects.filter(id=worker).delete()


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
    """A long write on SQLite silences the living too, so they get a chance once it is over."""
    with market_alone():
        pass
    time.sleep(LAST_CHANCE_SECONDS)
    for worker in silent:
        Worker.objects.filter(id=worker.id, seen_at=worker.seen_at).delete()
