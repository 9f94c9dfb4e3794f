"""The ASGI application. It takes in a whole request and stamps it, and only then queues it.

Django runs in a few threads behind it. So an offer is on time if it arrived in time, however long
the queue is, and a slow sender ties up no thread.
"""

import asyncio
import io
import json
import signal
import string
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import Any
from urllib.parse import quote_from_bytes

from a2wsgi.wsgi import build_environ
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from market.errors import Refusal, TooLarge, Unavailable
from market.plumbing.clock import local_time
from market.web.authentication import STATUSES
from market.web.duties import Duties
from market.web.middleware import ARRIVED_AT
from market.web.streams import Streams
from market.web.subscribers import EventStream, Subscriber

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

# Each has threads of its own, so that readers who wait for a seal hold up no offer.
LANES = {"writing": 4, "reading": 3, "health": 1}
TICK_SECONDS = 0.25
# After a gap of this length between ticks, what we read first has waited for an unknown time.
FROZEN_SECONDS = 5
WAKING_SECONDS = 1
WAS_FROZEN = (
    "This server was stalled, and cannot tell when the request arrived. Nothing was stored. "
    "Send it again, with the same idempotency key."
)


class FrontDoor:
    def __init__(self, on_tick: Callable[[], None]) -> None:
        self._django: Any = get_wsgi_application()
        self._lanes = {name: ThreadPoolExecutor(size) for name, size in LANES.items()}
        self._streams = Streams()
        self._on_tick = on_tick
        self._ticked_at, self._awake_from = local_time(), 0.0
        # Import every view now, so that the first trader does not wait for it.
        get_resolver().reverse("graphql")
        self._lock = threading.Lock()
        self._unanswered: list[float] = []

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._live(receive, send)
        elif (body := await _whole_body(receive, send)) is not None:
            await self._queue(scope, body, receive, send)

    def drained_until(self) -> float:
        """Every request that arrived before this time has been answered."""
        with self._lock:
            return min(self._unanswered, default=local_time())

    async def _queue(self, scope: Message, body: bytes, receive: Receive, send: Send) -> None:
        lane = _lane_of(scope, body)
        if lane == "writing" and self._tick() < self._awake_from:
            # Stamped now, it could be called late, or replace an offer that was sent after it.
            await _refuse(Unavailable(WAS_FROZEN), send)
            return
        with self._lock:
            arrived = local_time()
            self._unanswered.append(arrived)
        work = self._lanes[lane].submit(self._answer, scope, body, arrived)
        work.add_done_callback(lambda _: self._answered(arrived))
        start, content = await asyncio.wrap_future(work)
        await send(start)
        if isinstance(content, Subscriber):
            await self._streams.serve(content, partial(_write, send), receive())
            content = b""
        await send({"type": "http.response.body", "body": content})

    def _answer(
        self, scope: Any, body: bytes, arrived: float
    ) -> tuple[Message, bytes | Subscriber]:
        """All of the response at once, so that a slow reader holds up no thread and no seal."""
        start: Message = {"type": "http.response.start"}

        def start_response(status: str, headers: list[tuple[str, str]]) -> None:
            start["status"] = int(status[:3])
            start["headers"] = [
                (n.lower().encode(), v.strip().encode("latin-1")) for n, v in headers
            ]

        # An address should hold no raw letter beyond ASCII, but curl sends what is typed.
        query = quote_from_bytes(scope["query_string"], string.punctuation).encode()
        environ: Any = build_environ(scope | {"query_string": query}, io.BytesIO(body))  # type: ignore[arg-type]
        environ |= {"CONTENT_LENGTH": str(len(body)), ARRIVED_AT: arrived}
        with closing(self._django(environ, start_response)) as response:
            is_stream = isinstance(response, EventStream)
            return start, response.subscriber if is_stream else b"".join(response)

    def _answered(self, arrived: float) -> None:
        with self._lock:
            self._unanswered.remove(arrived)

    def _tick(self) -> float:
        before, self._ticked_at = self._ticked_at, local_time()
        if self._ticked_at - before > FROZEN_SECONDS:
            self._awake_from = self._ticked_at + WAKING_SECONDS
        return self._ticked_at

    async def _keep_ticking(self) -> None:
        while True:
            self._tick()
            self._on_tick()
            await asyncio.sleep(TICK_SECONDS)

    async def _live(self, receive: Receive, send: Send) -> None:
        duties, ticking = Duties(self.drained_until), asyncio.create_task(self._keep_ticking())
        await receive()
        await asyncio.to_thread(duties.start)
        self._streams.start()
        # Granian tells us to stop only once every answer has ended, which a stream never would.
        for number in (signal.SIGTERM, signal.SIGINT):
            signal.signal(number, partial(self._end_streams, signal.getsignal(number)))
        await send({"type": "lifespan.startup.complete"})
        await receive()
        while self._unanswered:
            await asyncio.sleep(0.05)
        await asyncio.to_thread(duties.stop)
        ticking.cancel()
        await send({"type": "lifespan.shutdown.complete"})

    def _end_streams(self, former_handler: Any, *arguments: object) -> None:
        self._streams.close()
        if callable(former_handler):
            former_handler(*arguments)


async def _write(send: Send, chunk: bytes) -> None:
    await send({"type": "http.response.body", "body": chunk, "more_body": True})


def _lane_of(scope: Message, body: bytes) -> str:
    """A guess, made without parsing. In the wrong lane a request would only wait longer."""
    if scope["path"] == "/healthz":
        return "health"
    is_query = scope["path"].startswith("/graphql") and b"mutation" not in body
    return "writing" if scope["method"] == "POST" and not is_query else "reading"


async def _refuse(refusal: Refusal, send: Send) -> None:
    error = {"errors": [{"message": str(refusal), "extensions": {"code": refusal.code}}]}
    headers = [(b"content-type", b"application/json")]
    await send(
        {"type": "http.response.start", "status": STATUSES[refusal.code], "headers": headers}
    )
    await send({"type": "http.response.body", "body": json.dumps(error).encode()})


async def _whole_body(receive: Receive, send: Send) -> bytes | None:
    limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    chunks, size = [], 0
    while (message := await receive())["type"] == "http.request":
        size += len(message.get("body", b""))
        # Past the limit we only read on for a while, as most clients listen once they have sent.
        if size <= limit:
            chunks.append(message.get("body", b""))
        if not message.get("more_body") or size > 4 * limit:
            if size <= limit:
                return b"".join(chunks)
            await _refuse(
                TooLarge(f"The request is larger than the limit of {limit >> 20} MB."), send
            )
            break
    return None
