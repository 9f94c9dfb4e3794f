"""Our sessions on PostgreSQL: what they assume, and how those of a dead process are ended.

A frozen process, or one whose machine has vanished, keeps its sessions and their locks. So a living
one shows a pulse, under a name that all its sessions bear, and the query that shows it also ends
the transactions of any name that has gone quiet. It reads no table, so not even `restore` stops it.
"""

import logging
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import uuid4

from django.db import Error as DatabaseError
from django.db import connection
from django.db.backends.base.base import BaseDatabaseWrapper

from market.errors import Conflict
from market.models import sql
from market.settings.environment import LOCK_WAIT_SECONDS

PRESUMED_DEAD = timedelta(seconds=10)
PULSE_SECONDS = 1.0
WITHOUT_PULSE = "offerbook"

# Set by a statement, since PgBouncer refuses them as start-up parameters.
SETTINGS = {
    # An acknowledged offer is on disk.
    "synchronous_commit": "on",
    # What is read under a lock must be what the last holder left.
    "default_transaction_isolation": "read committed",
    "lock_timeout": f"{LOCK_WAIT_SECONDS}s",
    "statement_timeout": "0",
    "idle_session_timeout": "0",
    # The rest is for when no pulse can help: a script, or idle sessions of a vanished machine.
    "idle_in_transaction_session_timeout": "1h",
    "tcp_keepalives_idle": "10",
    "tcp_keepalives_interval": "2",
    "tcp_keepalives_count": "5",
}
# Quiet is judged by the time of an earlier beat: if PostgreSQL itself was stalled, all look quiet
# as it wakes, and the living get these beats to speak.
BEATS_OF_GRACE = 3
_END_THE_QUIET = """
    WITH ours AS MATERIALIZED (
        SELECT pid, xact_start, max(query_start) OVER (PARTITION BY application_name) AS last_sign
        FROM pg_stat_activity
        WHERE datname = current_database() AND starts_with(application_name, %s)
          AND usename = session_user
    )
    SELECT statement_timestamp(), count(pg_terminate_backend(pid)) FROM ours
    WHERE xact_start IS NOT NULL AND last_sign < %s
"""

log = logging.getLogger(__name__)
_name = WITHOUT_PULSE


def own_name() -> str:
    return _name


def configure(connection: BaseDatabaseWrapper, **_: Any) -> None:
    if connection.vendor == "postgresql":
        settings = SETTINGS | {"application_name": _name}
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT set_config(name, value, false) "
                "FROM unnest(%s::text[], %s::text[]) AS wanted (name, value)",
                [list(settings), list(settings.values())],
            )


def require_visible_pulses() -> None:
    """This setting alone is a superuser's to change."""
    if connection.vendor == "postgresql" and sql.rows("SHOW track_activities") != [("on",)]:
        raise Conflict("Turn PostgreSQL's track_activities on, or a frozen server goes unnoticed.")


@contextmanager
def pulse() -> Iterator[None]:
    """Inside, this process keeps its locks for as long as it runs, and no longer."""
    if connection.vendor != "postgresql" or _name != WITHOUT_PULSE:
        yield
        return
    stopping = threading.Event()
    beating = threading.Thread(target=_beat, args=[stopping], daemon=True)
    _go_by(f"{WITHOUT_PULSE} {uuid4().hex}")
    beating.start()
    try:
        yield
    finally:
        stopping.set()
        beating.join(PRESUMED_DEAD.total_seconds())
        _go_by(WITHOUT_PULSE)


def _go_by(name: str) -> None:
    global _name
    _name = name
    if not connection.in_atomic_block:
        connection.close()


def _beat(stopping: threading.Event) -> None:
    quiet_for = PRESUMED_DEAD - timedelta(seconds=BEATS_OF_GRACE * PULSE_SECONDS)
    beats = deque([datetime(2000, 1, 1, tzinfo=UTC)] * BEATS_OF_GRACE, BEATS_OF_GRACE)
    while not stopping.wait(PULSE_SECONDS):
        try:
            [(now, ended)] = sql.rows(_END_THE_QUIET, f"{WITHOUT_PULSE} ", beats[0] - quiet_for)
            beats.append(now)
            if ended:
                log.warning("ended a dead process's sessions", extra={"facts": {"n": ended}})
        except DatabaseError:
            connection.close()
    connection.close()
