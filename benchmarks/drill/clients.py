"""Traders' programs, which send each offer again under its key until it is answered."""

import http.client
import json
import random
import threading
import time
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

from benchmarks import workload
from benchmarks.site import Client, request_body

CLIENTS, BUSY_UNITS = 12, 6
UPDATE = """mutation ($input: BalancingUpdateInput!, $key: String) {
  submitBalancingUpdate(input: $input, idempotencyKey: $key) { id status }
}"""


@dataclass(frozen=True)
class Told:
    id: str
    status: str
    price: str


class Load:
    """They all write to a few units, so that offers for one mode meet."""

    def __init__(self, ports: list[int], token: str) -> None:
        self.ports, self.token, self.day = ports, token, workload.DAY
        # While it is set, they update this period of this day instead.
        self.updating: tuple[str, int] | None = None
        self.told: list[Told] = []
        self.surprises: list[str] = []
        self.retries = self.refusals = 0
        self._numbers, self._stopping = count(1), threading.Event()
        self._threads = [
            threading.Thread(target=self._trade, args=[n], daemon=True) for n in range(CLIENTS)
        ]

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        give_up_at = time.monotonic() + 60
        for thread in self._threads:
            thread.join(max(give_up_at - time.monotonic(), 0))

    def _trade(self, seed: int) -> None:
        chance = random.Random(seed)
        while not self._stopping.wait(chance.uniform(0, 0.2)):
            number = next(self._numbers)
            price, body = self._next(workload.unit(chance.randrange(BUSY_UNITS)), number)
            while not (answer := self._attempt(chance.choice(self.ports), body)):
                self.retries += 1
                time.sleep(0.2)
            self.told.append(Told(answer["id"], answer["status"], price))

    def _next(self, unit: str, number: int) -> tuple[str, bytes]:
        price = f"{number % 900_000 / 100:.2f}"
        if not (updating := self.updating):
            offer = workload.flat_day(unit, price, self.day)
            return price, request_body(workload.SUBMIT, input=offer, key=str(number))
        # Below zero, and so below every sealed price.
        price, (day, period) = f"-{price}", updating
        curve = {"direction": "UP", "fromPeriod": period, "quantities": ["400"], "prices": [price]}
        update = {"entity": unit, "day": day, "process": "MFRR", "curves": [curve]}
        return price, request_body(UPDATE, input=update, key=str(number))

    def _attempt(self, port: int, body: bytes) -> Any:
        try:
            with Client(port, self.token, timeout=20) as client:
                answer = json.loads(client.request("POST", "/graphql", body)[1])
        except (OSError, http.client.HTTPException, ValueError):
            return None
        if "errors" not in answer:
            return next(iter(answer["data"].values()))
        if answer["errors"][0]["extensions"]["code"] == "UNAVAILABLE":
            self.refusals += 1
        else:
            self.surprises.append(f"A client was told: {answer['errors'][0]['message']}")
        return None
