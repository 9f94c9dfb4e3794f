"""The server's first process kills a worker that has frozen, and granian then replaces it."""

import logging
import multiprocessing
import os
import socket
import threading
import time
from collections import Counter
from contextlib import suppress

ROUND_SECONDS = 0.5
# Rounds are counted, not seconds, so that a server that was frozen whole kills nobody as it wakes.
SILENT_ROUNDS = 16
STARTING_ROUNDS = 120

log = logging.getLogger(__name__)


def start() -> socket.socket:
    """Each worker must `report` to what this returns, several times a second."""
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_DGRAM)
    ours.settimeout(ROUND_SECONDS / 10)
    theirs.setblocking(False)
    threading.Thread(target=_watch, args=[ours], daemon=True).start()
    return theirs


def report(line: socket.socket) -> None:
    with suppress(OSError):
        line.send(str(os.getpid()).encode())


def _watch(line: socket.socket) -> None:
    started: set[int | None] = set()
    silent = Counter[int | None]()
    while True:
        heard = _listen_for_a_round(line)
        workers = {worker.pid: worker for worker in multiprocessing.active_children()}
        started = (started | heard) & workers.keys()
        silent = Counter({pid: silent[pid] + 1 for pid in workers.keys() - heard})
        for pid, rounds in silent.items():
            if rounds == (SILENT_ROUNDS if pid in started else STARTING_ROUNDS):
                log.error("killed a frozen worker", extra={"facts": {"pid": pid}})
                workers[pid].kill()


def _listen_for_a_round(line: socket.socket) -> set[int]:
    heard, until = set(), time.monotonic() + ROUND_SECONDS
    while time.monotonic() < until:
        with suppress(TimeoutError):
            heard.add(int(line.recv(16)))
    return heard
