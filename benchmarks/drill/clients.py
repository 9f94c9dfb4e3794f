"""Traders' programs, which send each offer again under its key until it is answered."""

import http.client
import json
import random
import ssl
import threading
import time
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import count, cycle
from typing import Any, NamedTuple, Self

from benchmarks import workload
from benchmarks.site import Client, request_body

CLIENTS, BUSY_UNITS = 12, 6
UPDATE = """mutation ($input: BalancingUpdateInput!, $key: String) {
  submitBalancingUpdate(input: $input, idempotencyKey: $key) { id status receivedAt }
}"""


class Route(NamedTuple):
    port: int
    patience_seconds: float
    tls: ssl.SSLContext | None = None


class Told(NamedTuple):
    """`sent` is the first attempt. It and `answered` are by the true clock."""

    id: str
    status: str
    price: str
    received_at: datetime
    port: int
    sent: float
    answered: float


class Load:
    """Each keeps to one route. They all write to a few units, so that offers for one mode meet."""

    def __init__(self, routes: Sequence[Route], token: str) -> None:
        self.token, self.day = token, date.fromisoformat(workload.DAY)
        # While it is set, they update this period of this day instead.
        self.updating: tuple[date, int] | None = None
        self.told: list[Told] = []
        self.latest: list[Told | None] = [None] * CLIENTS
        self.surprises: list[str] = []
        self.retries = self.refusals = 0
        self._numbers, self._stopping = count(1), threading.Event()
        self._threads = [
            threading.Thread(target=self._trade, args=client, daemon=True)
            for client in zip(range(CLIENTS), cycle(routes))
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

    def all_answered_since(self, moment: float) -> bool:
        return all(told and told.answered > moment for told in self.latest)

    def _trade(self, client: int, route: Route) -> None:
        chance = random.Random(client)
        while not self._stopping.wait(chance.uniform(0, 0.8)):
            (price, body), sent = self._next(chance), time.time()
            while not (answer := self._attempt(route, body)):
                self.retries += 1
                time.sleep(0.2)
            stamp = datetime.fromisoformat(answer["receivedAt"])
            told = Told(answer["id"], answer["status"], price, stamp, route.port, sent, time.time())
            self.told.append(told)
            self.latest[client] = told

    def _next(self, chance: random.Random) -> tuple[str, bytes]:
        number, unit = next(self._numbers), workload.unit(chance.randrange(BUSY_UNITS))
        price = f"{number % 900_000 / 100:.2f}"
        if not (updating := self.updating):
            day = self.day + timedelta(days=number % 4 == 0)
            offer = workload.flat_day(unit, price, str(day))
            return price, request_body(workload.SUBMIT, input=offer, key=str(number))
        # Below zero, and so below every sealed price.
        price, (day, period) = f"-{price}", updating
        curve = {"direction": "UP", "fromPeriod": period, "quantities": ["400"], "prices": [price]}
        update = {"entity": unit, "day": str(day), "process": "MFRR", "curves": [curve]}
        return price, request_body(UPDATE, input=update, key=str(number))

    def _attempt(self, route: Route, body: bytes) -> Any:
        try:
            with Client(route.port, self.token, route.patience_seconds, route.tls) as client:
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
