"""A worker's open event streams. One thread reads the database for them all.

A stream itself is a coroutine and a queue: it holds no thread, no connection and no seal.
"""

import asyncio
import logging
import threading
import time
from collections.abc import Awaitable, Callable

from django.db import connection

from market.errors import BadInput
from market.models import Event
from market.models.events import audiences_of
from market.plumbing import events
from market.web.subscribers import Subscriber, no_longer_admitted

POLL_SECONDS = 0.1
# While nothing happens, this often we ask whether tokens and roles still hold.
ADMISSION_SECONDS = 0.5
# A comment, so that no proxy takes a quiet stream for dead.
SIGN_OF_LIFE, SIGN_OF_LIFE_SECONDS = b":\n\n", 10
EVENTS_AT_ONCE = 200
RESTORED = "The market was restored from a backup. Read what you need afresh, and subscribe anew."

log = logging.getLogger(__name__)


class Streams:
    def __init__(self) -> None:
        # An empty chunk ends a stream.
        self._open: dict[Subscriber, asyncio.Queue[bytes]] = {}
        self._is_needed = threading.Event()
        self._is_closing = False
        self._read_until, self._admitted_at = 0, 0.0

    def start(self) -> None:
        self._loop = asyncio.get_running_loop()
        threading.Thread(target=self._keep_reading, daemon=True).start()

    def close(self) -> None:
        """With no `complete`, so that clients come back."""
        self._is_closing = True
        for subscriber in list(self._open):
            self._put(subscriber, b"")

    async def serve(
        self,
        subscriber: Subscriber,
        write: Callable[[bytes], Awaitable[None]],
        hung_up: Awaitable[object],
    ) -> None:
        chunks = self._open[subscriber] = asyncio.Queue()
        self._is_needed.set()
        listening = asyncio.ensure_future(hung_up)
        listening.add_done_callback(lambda _: chunks.put_nowait(b""))
        try:
            chunk = SIGN_OF_LIFE
            while chunk and not self._is_closing:
                await write(chunk)
                try:
                    chunk = await asyncio.wait_for(chunks.get(), SIGN_OF_LIFE_SECONDS)
                except TimeoutError:
                    chunk = SIGN_OF_LIFE
        finally:
            self._open.pop(subscriber, None)
            listening.cancel()

    def _keep_reading(self) -> None:
        while self._is_needed.wait():
            self._is_needed.clear()
            while subscribers := list(self._open):
                try:
                    self._read_for(subscribers)
                except Exception:
                    log.exception("events were not read, and will be tried again")
                    connection.close()
                    time.sleep(ADMISSION_SECONDS)
                time.sleep(POLL_SECONDS)

    def _read_for(self, subscribers: list[Subscriber]) -> None:
        last = events.last_position()
        behind = [one for one in subscribers if one.position < last]
        # After `last` is known, so that nobody is told what happened after their access ended.
        if behind or time.monotonic() - self._admitted_at > ADMISSION_SECONDS:
            ended = no_longer_admitted(subscribers)
            ended |= {one: BadInput(RESTORED) for one in subscribers if one.position > last}
            for one, refusal in ended.items():
                self._put(one, one.farewell(refusal), b"")
                self._open.pop(one, None)
            self._admitted_at = time.monotonic()
        if behind:
            self._tell(behind, last)
        self._read_until = last

    def _tell(self, subscribers: list[Subscriber], last: int) -> None:
        since = max(self._read_until, min(one.position for one in subscribers))
        concerned = events.audiences_between(since, last)
        told: dict[object, tuple[bytes, int]] = {}
        known: dict[object, tuple[list[Event], int]] = {}

        def read(one: Subscriber) -> tuple[list[Event], int]:
            """Once for all who are concerned by the same of these events."""
            actor, audiences = one.actor, audiences_of(one.actor)
            own = concerned & audiences if one.position >= since else audiences
            if (sight := (actor.is_operator, frozenset(own), one.position)) not in known:
                known[sight] = events.between(actor, one.position, last, EVENTS_AT_ONCE)
            return known[sight]

        for one in subscribers:
            actor, waiting = one.actor, self._open.get(one)
            if one.position >= since and not (actor.is_operator or concerned & audiences_of(actor)):
                one.position = last
            # One that reads slowly falls behind, and catches up from the database.
            elif waiting and waiting.empty():
                if (alike := (actor.user, one.question, one.position)) not in told:
                    found, reached = read(one)
                    told[alike] = one.tell(found), reached
                chunk, one.position = told[alike]
                self._put(one, *filter(None, [chunk]))

    def _put(self, subscriber: Subscriber, *chunks: bytes) -> None:
        if waiting := self._open.get(subscriber):
            for chunk in chunks:
                self._loop.call_soon_threadsafe(waiting.put_nowait, chunk)
