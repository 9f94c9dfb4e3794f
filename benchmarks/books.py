"""Sealing a large book, a feed, and the real day."""

import json
import time
from collections.abc import Callable
from datetime import datetime
from functools import partial
from statistics import mean, median

from benchmarks import workload
from benchmarks.report import megabytes, report, timed
from benchmarks.site import ROOT, Client, Site

REAL_DAY = ROOT.parent / "shared/data/ipto-2022-04-29"
FEED_FORMS = {
    "as CSV": "file { content }",
    "as fields": """offers(first: 1000) { edges { node {
      entity mode curves { direction origin quantities prices indivisible availableMw } } } }""",
}


def populated(site: Site, modes: int, days: int = 0) -> Site:
    site.open_market(workload.market(0), workload.OPEN)
    site.run("shell", "--command", f"from benchmarks.populate import *; populate({modes}, {days})")
    site.run("close_gates")
    return site


def sealing(new_site: Callable[[], Site]) -> None:
    """A short run feels the machine's drift, so there are two before the long one and two after."""
    sites = [populated(new_site(), modes) for modes in (1_000, 1_000, 10_000, 1_000, 1_000)]
    runs = [_seal(site) for site in sites]
    large, memory = runs.pop(2)
    times = [seconds for seconds, _ in runs]
    small = mean(times)
    figure = f"{small:.2f} s, from {min(times):.2f} to {max(times):.2f}"
    report("Sealing 1,000 modes, half automatic", figure, "5 s", small < 5)
    figure = f"{large:.1f} s, {large / small:.1f} times that; {memory:.0f} MB"
    report("Sealing 10,000", figure, "11 times, 500 MB", large <= 11 * small and memory <= 500)


def _seal(site: Site) -> tuple[float, float]:
    """By the server's own log, from taking the lock to the commit."""
    with site.serve("--workers", 1) as server:
        site.run("set_clock", workload.DEADLINE)
        while '"sealed"' not in server.log.read_text():
            time.sleep(0.2)
        memory = megabytes(server.workers()[0], peak=True)
    lines = [json.loads(line) for line in server.log.read_text().splitlines() if '"seal' in line]
    start, end = (datetime.fromisoformat(line["time"]) for line in lines)
    return (end - start).total_seconds(), memory


def period_feed(site: Site) -> None:
    populated(site, 1_000).run("set_clock", workload.DEADLINE)
    site.run("close_gates")
    site.run("shell", "--command", "from benchmarks.populate import *; update(1000, 10)")
    with site.serve("--workers", 1) as server, Client(server.port, site.token()) as client:
        for name, fields in FEED_FORMS.items():
            feed = f'balancingFeed(day: "{workload.DAY}", process: MFRR, period: $period)'
            query = f"query ($period: Int) {{ {feed} {{ {fields} }} }}"
            taken = median(timed(partial(client.ask, query, period=p)) for p in range(1, 97, 8))
            report(f"One period of 1,000 updated modes, {name}", f"{taken:.2f} s", "1 s", taken < 1)


def real_day(site: Site) -> None:
    if not REAL_DAY.is_dir():
        report("The real day", "not run: its data is not in ../shared")
        return
    site.open_market(json.loads((REAL_DAY / "market.json").read_text()), "2022-04-28T12:00+03:00")
    taken = [timed(lambda: site.run("submit_offers", REAL_DAY / "offers.csv"))]
    site.run("set_clock", "2022-04-28T16:45+03:00")
    taken.append(timed(lambda: site.run("close_gates")))
    export = ("export_offers", "2022-04-29", "--layout", "ipto", "--output", site.home / "ipto.csv")
    taken.append(timed(lambda: site.run(*export)))
    parts = " + ".join(f"{seconds:.2f}" for seconds in taken)
    report(
        "The real day: submit, close, export",
        f"{parts} = {sum(taken):.2f} s",
        "5 s",
        sum(taken) < 5,
    )
