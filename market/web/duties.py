"""What a server does unasked: report that it lives, seal, remind, and send notices."""

import logging
import threading
from collections.abc import Callable
from contextlib import ExitStack
from uuid import uuid4

from django.db import close_old_connections, connection

from market.plumbing import clock, outbox, sessions, workers
from market.services.greece import rechecks
from market.services.greece.sealing import close_gates
from market.services.notices.reminders import send_reminders

PAUSE_SECONDS = 1.0
log = logging.getLogger(__name__)


class Duties:
    """Each has a thread of its own, so that a slow mail server holds up no seal."""

    def __init__(self, drained_until: Callable[[], float]) -> None:
        self._worker = uuid4()
        self._drained_until = drained_until
        self._stopping = threading.Event()
        jobs = [
            (self._report, workers.HEARTBEAT_SECONDS),
            (_keep_the_gates, PAUSE_SECONDS),
            (_take_over_rechecks, PAUSE_SECONDS),
        ]
        if outbox.is_configured():
            jobs.append((lambda: outbox.deliver(self._stopping), PAUSE_SECONDS))
        self._pulse = ExitStack()
        self._threads = [
            threading.Thread(target=self._repeat, args=job, daemon=True) for job in jobs
        ]

    def start(self) -> None:
        self._pulse.enter_context(sessions.pulse())
        # Other servers must know of this one before it takes its first offer.
        _attempt(self._report)
        connection.close()
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._threads[0].join()
        _attempt(lambda: workers.retire(self._worker))
        connection.close()
        for thread in self._threads:
            thread.join(timeout=10)
        self._pulse.close()

    def _report(self) -> None:
        workers.report(self._worker, self._drained_until())

    def _repeat(self, job: Callable[[], None], pause: float) -> None:
        while not self._stopping.is_set():
            _attempt(job)
            self._stopping.wait(pause)
        connection.close()


def _keep_the_gates() -> None:
    now = clock.read()
    close_gates(now)
    send_reminders(now)


def _take_over_rechecks() -> None:
    rechecks.carry_out_abandoned(clock.real_time())


def _attempt(job: Callable[[], None]) -> None:
    try:
        job()
    except Exception:
        log.exception("a duty failed, and will be tried again")
    finally:
        close_old_connections()
