"""Run granian, with one FrontDoor in each worker process."""

import gc
import logging
import os
import resource
import signal
import socket
import sys
import threading
import time
from contextlib import suppress
from functools import partial
from typing import Any

from django.conf import settings
from django.db import connection
from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

from market.errors import Conflict
from market.plumbing import turns
from market.web import watchdog

STOP_SECONDS = 30
# For each worker. Beyond these a connection waits in the kernel, and its offer is not yet stamped.
MOST_CONNECTIONS = 30_000


def require_free_port(host: str, port: int) -> None:
    """Granian shares a port that is in use, and would split the traffic with its owner."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise Conflict(f"Cannot listen on {host} port {port}: {error}.") from None


def serve(host: str, port: int, *, workers: int, log_level: int) -> None:
    # A forked worker must share no connection with its parent.
    connection.close()
    _allow_many_sockets()
    sys.stdout.flush()
    logs: dict[str, Any] = settings.LOGGING
    load = partial(_load, log_level, watchdog.start(), turns.new_queue())
    Granian(
        "market.web.front_door",
        address=host,
        port=port,
        interface=Interfaces.ASGI,
        http=HTTPModes.http1,
        websockets=False,
        workers=workers,
        backlog=4096,
        backpressure=MOST_CONNECTIONS,
        respawn_failed_workers=True,
        respawn_interval=0.1,
        workers_kill_timeout=STOP_SECONDS,
        log_level=LogLevels.warning,
        log_dictconfig=logs | {"loggers": logs["loggers"] | {"_granian": {}}},
    ).serve(target_loader=load, wrap_loader=False)


def _allow_many_sockets() -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        wanted = max(soft, min(2 * MOST_CONNECTIONS, hard))
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def _load(log_level: int, watched_on: socket.socket, queue: turns.SharedQueue) -> Any:
    import django

    django.setup()
    from market.web.front_door import FrontDoor

    turns.join(queue)
    logging.getLogger("market").setLevel(log_level)
    threading.Thread(target=_stop_with_parent, args=[os.getppid()], daemon=True).start()
    application = FrontDoor(on_tick=partial(watchdog.report, watched_on))
    # An offer is thousands of small objects with no cycles; looking for some is wasted time.
    gc.freeze()
    gc.set_threshold(50_000)
    # After each query a request waits this long for a thread that is busy, 5 ms by default.
    sys.setswitchinterval(0.001)
    return application


def _stop_with_parent(parent: int) -> None:
    """A worker that outlived a killed server would keep its port."""
    while os.getppid() == parent:
        time.sleep(1)
    os.kill(os.getpid(), signal.SIGTERM)
