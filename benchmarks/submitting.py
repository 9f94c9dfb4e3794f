"""One full day, and the rush before the deadline, against the yardsticks and the release."""

import json
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from functools import partial
from statistics import median
from threading import Barrier
from typing import Any

from benchmarks import released, workload
from benchmarks.report import megabytes, report, timed
from benchmarks.site import ROOT, Client, Server, Site, request_body

ROUNDS, WARM_UP = 60, 10
RUSH, CLIENTS, UNITS = 1_000, 50, 100
# Enough to tell its rate, where a thousand would take minutes.
STOCK_RUSH = 100
STOCK = """mutation ($entity: String!, $day: Date!, $steps: [StepInput!]!) {
  submit(entity: $entity, day: $day, steps: $steps)
}"""
WITH_YARDSTICKS = sys.executable, "-m", "benchmarks.yardsticks"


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


def serving(site: Site, program: Sequence[str] = WITH_YARDSTICKS) -> tuple[Server, str]:
    """Each unit has a full offer for the day before, as in life, for the warnings to compare."""
    site.program = program
    site.variables |= {"PYTHONPATH": str(ROOT)} if program is WITH_YARDSTICKS else {}
    site.open_market(workload.market(UNITS), "2026-06-08T10:00:00+03:00")
    if program is WITH_YARDSTICKS:
        site.run("migrate", "--run-syncdb")
    token = site.token("P0")
    with site.serve() as server, Client(server.port, token) as client:
        for seed in range(UNITS):
            send(client, "/graphql", ours(seed + 50 * RUSH, "2026-06-09"))
    site.run("set_clock", workload.OPEN)
    site.run("close_gates")
    return site.serve("--workers", 2), token


def one_day(site: Site, old_site: Site) -> None:
    server, token = serving(site)
    old, old_token = serving(old_site, released.installed(released.COMMITS[0]).program)
    with server, old, Client(server.port, token) as client, Client(old.port, old_token) as to_old:
        turns = [
            (client, "/graphql", ours),
            (client, "/stock", stock),
            (client, "/floor", ours),
            (to_old, "/graphql", ours),
        ]
        rounds = [
            [timed(partial(send, by, path, body(seed))) for by, path, body in turns]
            for seed in range(WARM_UP + ROUNDS)
        ]
    mine, theirs, floor, before = (median(t) * 1000 for t in zip(*rounds[WARM_UP:], strict=True))
    others = f"stock {theirs:.1f} ms; floor {floor:.1f} ms; release {before:.1f} ms"
    report("One full day", f"{mine:.1f} ms; {others}")
    _against("stock", theirs / mine, 8)
    _against("the release", before / mine, 1.5)
    report(
        "  against the floor", f"{mine / floor:.1f} times its time", "aim for 2", mine / floor <= 2
    )


def rush(site: Site, old_site: Site) -> None:
    server, token = serving(site)
    old, old_token = serving(old_site, released.installed(released.COMMITS[0]).program)
    stock_bodies = [stock(n) for n in range(STOCK_RUSH)]
    # Stock gets a server of its own, so that its memory is not counted as ours.
    with server, old, site.serve("--workers", 2) as other:
        rates, old_rates, stock_rates, memory = [], [], [], []
        for turn in range(3):
            bodies = [ours(turn * RUSH + n) for n in range(RUSH)]
            rates.append(_throughput(server, token, "/graphql", bodies))
            memory.append(max(map(megabytes, server.workers())))
            old_rates.append(_throughput(old, old_token, "/graphql", bodies))
            stock_rates.append(_throughput(other, token, "/stock", stock_bodies))
        late = _last_second(site, server, token)
    mine, before, theirs = map(median, (rates, old_rates, stock_rates))
    report("Rush", f"{mine:.0f} a second, no error; stock {theirs:.1f}; release {before:.0f}")
    _against("stock", mine / theirs, 8)
    _against("the release", mine / before, 1.5)
    report("  50 at once, half a second before the gate", late[0], "none late", late[1])
    levels = ", ".join(f"{used:.0f}" for used in memory)
    report(
        "  a worker's memory after each of 3 rushes", f"{levels} MB", "200 MB", max(memory) < 200
    )


def _against(name: str, ratio: float, target: float) -> None:
    report(f"  against {name}", f"{ratio:.2f} times as fast", f"{target} times", ratio >= target)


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
