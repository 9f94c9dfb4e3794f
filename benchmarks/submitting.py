"""One full day, and the rush before the deadline, against the two yardsticks."""

import json
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from functools import partial
from statistics import median
from threading import Barrier
from typing import Any

from benchmarks import workload
from benchmarks.report import megabytes, report, timed
from benchmarks.site import ROOT, Client, Server, Site, request_body

ROUNDS, WARM_UP = 60, 10
RUSH, CLIENTS, UNITS = 1_000, 50, 100
# Enough to tell its rate, where a thousand would take minutes.
STOCK_RUSH = 100
STOCK = """mutation ($entity: String!, $day: Date!, $steps: [StepInput!]!) {
  submit(entity: $entity, day: $day, steps: $steps)
}"""
Bodies = Callable[[int], bytes]


def ours(seed: int, day: str = workload.DAY) -> bytes:
    offer = workload.full_day(workload.unit(seed % UNITS), seed, day)
    return request_body(workload.SUBMIT, input=offer, key=f"{day} {seed}")


def stock(seed: int) -> bytes:
    offer = workload.full_day(workload.unit(seed % UNITS), seed)
    steps = [
        {
            "direction": c["direction"],
            "period": c["fromPeriod"],
            "step": n,
            "quantity": mw,
            "price": price,
        }
        for c in offer["curves"]
        for n, (mw, price) in enumerate(zip(c["quantities"], c["prices"], strict=True), 1)
    ]
    return request_body(STOCK, entity=offer["entity"], day=offer["day"], steps=steps)


def send(client: Client, path: str, body: bytes) -> None:
    status, answer = client.request("POST", path, body)
    if status != 200 or b"VALIDATED" not in answer:
        raise RuntimeError(f"{path} answered {status} {answer[:300]!r}")


def serving(site: Site) -> tuple[Server, str]:
    """Each unit has a full offer for the day before, as in life, for the warnings to compare."""
    site.program = [sys.executable, "-m", "benchmarks.yardsticks"]
    site.variables["PYTHONPATH"] = str(ROOT)
    site.open_market(workload.market(UNITS), "2026-06-08T10:00:00+03:00")
    site.run("migrate", "--run-syncdb")
    token = site.token("P0")
    with site.serve() as server, Client(server.port, token) as client:
        for seed in range(UNITS):
            send(client, "/graphql", ours(seed + 50 * RUSH, "2026-06-09"))
    site.run("set_clock", workload.OPEN)
    site.run("close_gates")
    return site.serve("--workers", 2), token


def one_day(site: Site) -> None:
    server, token = serving(site)
    paths: dict[str, Bodies] = {"/graphql": ours, "/stock": stock, "/floor": ours}
    times: dict[str, list[float]] = {path: [] for path in paths}
    with server, Client(server.port, token) as client:
        for seed in range(WARM_UP + ROUNDS):
            for path, body in paths.items():
                times[path].append(timed(partial(send, client, path, body(seed))))
    mine, theirs, floor = (median(taken[WARM_UP:]) * 1000 for taken in times.values())
    report("One full day", f"{mine:.1f} ms; stock {theirs:.1f} ms; floor {floor:.1f} ms")
    report("  against stock", f"{theirs / mine:.1f} times as fast", "8 times", theirs / mine >= 8)
    report(
        "  against the floor", f"{mine / floor:.1f} times its time", "aim for 2", mine / floor <= 2
    )


def rush(site: Site) -> None:
    server, token = serving(site)
    stock_bodies = [stock(n) for n in range(STOCK_RUSH)]
    # Stock gets a server of its own, so that its memory is not counted as ours.
    with server, site.serve("--workers", 2) as other:
        rates, stock_rates, memory = [], [], []
        for turn in range(3):
            rates.append(
                _throughput(server, token, "/graphql", [ours(turn * RUSH + n) for n in range(RUSH)])
            )
            memory.append(max(map(megabytes, server.workers())))
            stock_rates.append(_throughput(other, token, "/stock", stock_bodies))
        late = _last_second(site, server, token)
    mine, theirs = median(rates), median(stock_rates)
    report("Rush", f"{mine:.0f} a second, no error; stock {theirs:.1f}")
    report("  against stock", f"{mine / theirs:.1f} times", "8 times", mine / theirs >= 8)
    report("  50 at once, half a second before the gate", late[0], "none late", late[1])
    levels = ", ".join(f"{used:.0f}" for used in memory)
    report(
        "  a worker's memory after each of 3 rushes", f"{levels} MB", "200 MB", max(memory) < 200
    )


def _throughput(server: Server, token: str, path: str, bodies: list[bytes]) -> float:
    def work(share: list[bytes]) -> None:
        with Client(server.port, token) as client:
            for body in share:
                send(client, path, body)

    with ThreadPoolExecutor(CLIENTS) as pool:
        return len(bodies) / timed(
            lambda: list(pool.map(work, (bodies[n::CLIENTS] for n in range(CLIENTS))))
        )


def _last_second(site: Site, server: Server, token: str) -> tuple[str, bool]:
    bodies = [ours(10 * RUSH + n) for n in range(CLIENTS)]
    deadline, barrier = datetime.fromisoformat(workload.DEADLINE), Barrier(CLIENTS)

    def work(body: bytes) -> Any:
        with Client(server.port, token) as client:
            barrier.wait()
            return json.loads(client.request("POST", "/graphql", body)[1])["data"][
                "submitEnergyOffer"
            ]

    with Client(server.port, site.token()) as operator, ThreadPoolExecutor(CLIENTS) as pool:
        operator.ask(
            "mutation ($to: DateTime!) { setClock(to: $to) }",
            to=(deadline - timedelta(seconds=0.5)).isoformat(),
        )
        started = time.perf_counter()
        answers = list(pool.map(work, bodies))
    late = sum(answer["status"] != "VALIDATED" for answer in answers)
    return f"{late} late; all answered in {time.perf_counter() - started:.2f} s", not late
