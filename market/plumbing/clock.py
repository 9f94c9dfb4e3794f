"""Real time, which all servers take from the database, and market time, which a sandbox shifts."""

import time
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.db import connection

from market.models import sql

REMEASURE_SECONDS = 1
SAMPLES = 5

_STARTED = time.time() - time.monotonic()


@dataclass(frozen=True)
class Moment:
    """One reading of the clock, on both scales."""

    real: datetime
    market: datetime


def local_time() -> float:
    """Like `time.time()`, but it never jumps, so a request that waits keeps its true stamp."""
    return _STARTED + time.monotonic()


class _Skew:
    """How far the database's clock is ahead of `local_time`, measured as NTP does."""

    seconds = 0.0
    measured_at = float("-inf")

    def current(self) -> timedelta:
        if time.monotonic() - self.measured_at > REMEASURE_SECONDS:
            round_trip, seconds = min(self._sample() for _ in range(SAMPLES))
            # An estimate that the best sample cannot refute stays, so that time does not jitter.
            if abs(seconds - self.seconds) > round_trip / 2:
                self.seconds = seconds
            self.measured_at = time.monotonic()
        return timedelta(seconds=self.seconds)

    @staticmethod
    def _sample() -> tuple[float, float]:
        sent = local_time()
        theirs = _database_time()
        answered = local_time()
        return answered - sent, theirs - (sent + answered) / 2


def _database_time() -> float:
    if connection.vendor != "postgresql":
        return time.time()
    with connection.cursor() as cursor:
        cursor.execute("SELECT clock_timestamp()")
        seconds: float = cursor.fetchone()[0].timestamp()
        return seconds


_skew = _Skew()


def real_time(local: float | None = None) -> datetime:
    """The agreed time at a `local_time()` of this process; by default, now."""
    return datetime.fromtimestamp(local_time() if local is None else local, UTC) + _skew.current()


def read(local: float | None = None) -> Moment:
    real = real_time(local)
    [(offset,)] = sql.rows("SELECT clock_offset FROM market_installation")
    # SQLite has no type for a duration.
    lead = timedelta(microseconds=offset) if isinstance(offset, int) else offset
    return Moment(real, real + lead)
