"""The ways in which the drill breaks a server. Each lasts for as long as its `with` block."""

import os
import resource
import signal
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from urllib.parse import urlsplit

from benchmarks.drill.audit import rows
from benchmarks.drill.network import dropping
from benchmarks.drill.rig import Rig
from benchmarks.drill.waiting import wait_for
from benchmarks.site import Server

Fault = Callable[[Rig, Server], AbstractContextManager[None]]

TRIES_TO_CATCH_A_LOCK = 12
HOLDING_STILL = """
    SELECT 1 FROM pg_locks JOIN pg_stat_activity USING (pid)
    WHERE locktype = 'advisory' AND state = 'idle in transaction'
      AND state_change < clock_timestamp() - interval '50 ms'
"""


@contextmanager
def worker_killed(rig: Rig, server: Server) -> Iterator[None]:
    _signal_of_a_worker(rig, server)(signal.SIGKILL)
    yield


@contextmanager
def server_killed(rig: Rig, server: Server) -> Iterator[None]:
    server.kill()
    server.start()
    yield


def worker_frozen(rig: Rig, server: Server) -> AbstractContextManager[None]:
    return _frozen(rig, _signal_of_a_worker(rig, server))


def server_frozen(rig: Rig, server: Server) -> AbstractContextManager[None]:
    return _frozen(rig, server.signal)


def link_cut(rig: Rig, server: Server) -> AbstractContextManager[None]:
    return dropping(*_to_the_database(server))


@contextmanager
def powered_off(rig: Rig, server: Server) -> Iterator[None]:
    ports = f"tcp dport {server.port}", f"tcp sport {server.port}"
    with dropping(*ports, *_to_the_database(server)):
        server.kill()
        yield
    server.start()


@contextmanager
def database_down(rig: Rig, server: Server) -> Iterator[None]:
    assert rig.postgres
    rig.postgres.crash()
    try:
        yield
    finally:
        rig.postgres.start()


@contextmanager
def disk_full(rig: Rig, server: Server) -> Iterator[None]:
    """With no disk to fill, the workers may write no file."""
    ballast, refused = rig.site.home / "ballast", rig.load.refusals
    unlimited = resource.RLIM_INFINITY
    if rig.has_own_disk:
        rows(rig.site, "PRAGMA wal_checkpoint(TRUNCATE)")
        with suppress(OSError), ballast.open("wb", buffering=0) as file:
            while True:
                file.write(bytes(1 << 20))
    limited = [] if rig.has_own_disk else server.workers()
    for worker in limited:
        resource.prlimit(worker, resource.RLIMIT_FSIZE, (0, unlimited))
    wait_for(lambda: rig.load.refusals > refused + 20, "the full disk to refuse offers")
    yield
    ballast.unlink(missing_ok=True)
    for worker in limited:
        resource.prlimit(worker, resource.RLIMIT_FSIZE, (unlimited, unlimited))


def _signal_of_a_worker(rig: Rig, server: Server) -> Callable[[int], None]:
    def send(number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(worker, number)

    worker = rig.chance.choice(server.workers())
    return send


@contextmanager
def _frozen(rig: Rig, send: Callable[[int], None]) -> Iterator[None]:
    """While it holds a lock, if a few tries can catch it so."""
    for _ in range(TRIES_TO_CATCH_A_LOCK):
        send(signal.SIGCONT)
        time.sleep(0.02)
        send(signal.SIGSTOP)
        if _is_a_lock_stuck(rig):
            break
    try:
        yield
    finally:
        send(signal.SIGCONT)


def _is_a_lock_stuck(rig: Rig) -> bool:
    if rig.postgres:
        time.sleep(0.06)
        return bool(rows(rig.site, HOLDING_STILL))
    file = rig.site.home / "offerbook.sqlite3"
    with suppress(sqlite3.OperationalError), closing(sqlite3.connect(file, 0.1)) as database:
        database.execute("BEGIN IMMEDIATE")
        return False
    return True


def _to_the_database(server: Server) -> list[str]:
    address = urlsplit(str(server.site.database_url)).hostname
    return [f"ip daddr {address}", f"ip saddr {address}"]
