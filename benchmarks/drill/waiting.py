"""A wait that ends, so that a market that hangs fails its drill or its test."""

import time
from collections.abc import Callable


def wait_for(condition: Callable[[], object], what: str) -> None:
    give_up_at = time.monotonic() + 120
    while not condition():
        if time.monotonic() > give_up_at:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.02)
