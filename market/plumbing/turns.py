"""A queue for SQLite's write lock, for speed alone: nothing's safety rests on it.

SQLite waits for its lock by ever longer naps, so one busy worker would keep the others asleep.
"""

import multiprocessing
import multiprocessing.synchronize
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from typing import TypeAlias

SharedQueue: TypeAlias = multiprocessing.synchronize.Lock

PATIENCE_SECONDS = 1.0

# Only one thread of a worker joins the queue, so that the workers alternate.
_among_threads = threading.Lock()
_queue: SharedQueue | None = None


def new_queue() -> SharedQueue:
    """For each of a server's workers to `join`."""
    return multiprocessing.Lock()


def join(queue: SharedQueue) -> None:
    global _queue
    _queue = queue


@contextmanager
def own_turn() -> Iterator[None]:
    with _among_threads, _among_workers(_queue) if _queue else nullcontext():
        yield


@contextmanager
def _among_workers(queue: SharedQueue) -> Iterator[None]:
    """Whoever runs out of patience goes ahead, and ends the turn of a holder that may be dead."""
    queue.acquire(timeout=PATIENCE_SECONDS)
    try:
        yield
    finally:
        with suppress(ValueError):
            queue.release()
