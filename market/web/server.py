"""Run granian, with one FrontDoor in each worker process."""

import gc
import logging
import os
import signal
import socket
import sys
import threading
import time
from functools import partial
from typing import Any

from django.conf import settings
from django.db import connection
from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

from market.errors import Conflict

STOP_SECONDS = 30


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
    if connection.vendor == "postgresql":
        connection.close_pool()  # type: ignore[attr-defined]
    sys.stdout.flush()
    logs: dict[str, Any] = settings.LOGGING
    Granian(
        "market.web.front_door",
        address=host,
        port=port,
        interface=Interfaces.ASGI,
        http=HTTPModes.http1,
        websockets=False,
        workers=workers,
        backlog=2048,
        respawn_failed_workers=True,
        respawn_interval=0.1,
        workers_kill_timeout=STOP_SECONDS,
        log_level=LogLevels.warning,
        log_dictconfig=logs | {"loggers": logs["loggers"] | {"_granian": {}}},
    ).serve(target_loader=partial(_load, log_level), wrap_loader=False)


def _load(log_level: int) -> Any:
    import django

    django.setup()
    from market.web.front_door import FrontDoor

    logging.getLogger("market").setLevel(log_level)
    threading.Thread(target=_stop_with_parent, args=[os.getppid()], daemon=True).start()
    application = FrontDoor()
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
