"""How many requests one caller may make. Each server process counts for itself."""

import threading
import time
from collections import Counter

from market.errors import TooMany

REQUESTS_PER_MINUTE = 6_000
RESETS_PER_MINUTE = 3


class Rate:
    def __init__(self, per_minute: int) -> None:
        self.per_minute = per_minute
        self._lock = threading.Lock()
        self._minute = 0
        self._counts: Counter[str] = Counter()

    def admit(self, caller: str) -> None:
        minute, second = divmod(int(time.time()), 60)
        with self._lock:
            if minute != self._minute:
                self._minute, self._counts = minute, Counter()
            self._counts[caller] += 1
            if self._counts[caller] > self.per_minute:
                raise TooMany(
                    f"The limit is {self.per_minute:,} requests a minute. "
                    f"Try again in {60 - second} seconds."
                )


requests = Rate(REQUESTS_PER_MINUTE)
password_resets = Rate(RESETS_PER_MINUTE)
