"""The ASGI application. It takes in a whole request and stamps it, and only then queues it.

Django runs in a few threads behind it. So an offer is on time if it arrived in time, however long
the queue is, and a slow sender ties up no thread.
"""

import asyncio
import io
import json
import threading
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any

from a2wsgi.wsgi import build_environ
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver

from market.settings.environment import REQUEST_THREADS
from market.web.duties import Duties
from market.web.middleware import ARRIVED_AT

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]


class FrontDoor:
    def __init__(self) -> None:
        self._django: Any = get_wsgi_application()
        self._threads = ThreadPoolExecutor(REQUEST_THREADS)
        # Import every view now, so that the first trader does not wait for it.
        get_resolver().reverse("graphql")
        self._lock = threading.Lock()
        self._unanswered: list[float] = []

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self._live(receive, send)
        elif (body := await _whole_body(receive, send)) is not None:
            await self._queue(scope, body, send)

    def drained_until(self) -> float:
        """Every request that arrived before this time has been answered."""
        with self._lock:
            return min(self._unanswered, default=time.time())

    async def _queue(self, scope: Message, body: bytes, send: Send) -> None:
        with self._lock:
            arrived = time.time()
            self._unanswered.append(arrived)
        work = self._threads.submit(self._answer, scope, body, arrived)
        work.add_done_callback(lambda _: self._answered(arrived))
        start, content = await asyncio.wrap_future(work)
        await send(start)
        await send({"type": "http.response.body", "body": content})

    def _answer(self, scope: Any, body: bytes, arrived: float) -> tuple[Message, bytes]:
        """All of the response at once, so that a slow reader holds up no thread and no seal."""
        start: Message = {"type": "http.response.start"}

        def start_response(status: str, headers: list[tuple[str, str]]) -> None:
            start["status"] = int(status[:3])
            start["headers"] = [
                (n.lower().encode(), v.strip().encode("latin-1")) for n, v in headers
            ]

        environ: Any = build_environ(scope, io.BytesIO(body))  # type: ignore[arg-type]
        environ |= {"CONTENT_LENGTH": str(len(body)), ARRIVED_AT: arrived}
        with closing(self._django(environ, start_response)) as response:
            return start, b"".join(response)

    def _answered(self, arrived: float) -> None:
        with self._lock:
            self._unanswered.remove(arrived)

    async def _live(self, receive: Receive, send: Send) -> None:
        duties = Duties(self.drained_until)
        await receive()
        await asyncio.to_thread(duties.start)
        await send({"type": "lifespan.startup.complete"})
        await receive()
        while self._unanswered:
            await asyncio.sleep(0.05)
        await asyncio.to_thread(duties.stop)
        await send({"type": "lifespan.shutdown.complete"})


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
            text = f"The request is larger than the limit of {limit >> 20} MB."
            error = {"errors": [{"message": text, "extensions": {"code": "TOO_LARGE"}}]}
            headers = [(b"content-type", b"application/json")]
            await send({"type": "http.response.start", "status": 413, "headers": headers})
            await send({"type": "http.response.body", "body": json.dumps(error).encode()})
            break
    return None
