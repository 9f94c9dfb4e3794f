"""Race updates against a period's gate, while its feed is read without pause."""

import http.client
import json
import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import nullcontext, suppress
from datetime import UTC, date, datetime, timedelta

from benchmarks.drill.audit import rows
from benchmarks.drill.faults import Fault
from benchmarks.drill.moments import LONG_SECONDS, Blow, at_a_deadline
from benchmarks.drill.rig import Rig
from benchmarks.drill.waiting import wait_for
from benchmarks.site import Client, Server, Site

PERIOD, LEAD_SECONDS, FINAL_READINGS = 5, 3, 5
FEED = """query ($day: Date!, $period: Int) {
  balancingFeed(day: $day, process: MFRR, period: $period) {
    closedPeriods offers(first: 1000) { edges { node { entity curves { origin prices } } } }
  }
}"""

Prices = dict[str, str]


def at_a_periods_gate(rig: Rig, fault: Fault) -> Blow:
    """Of a day that is sealed for this. Every final reading must hold each unit's last word."""
    day = rig.load.day
    at_a_deadline(rig, lambda *_: nullcontext())
    gate = datetime.fromisoformat(f"{day}T00:00+02:00") + timedelta(minutes=15 * (PERIOD - 2))
    rig.load.updating = day, PERIOD
    closes_at = rig.set_clock(gate, LEAD_SECONDS)
    with ThreadPoolExecutor() as pool:
        reading = [pool.submit(_final_readings, one, rig.operator, day) for one in rig.servers]
        time.sleep(max(closes_at - rig.chance.uniform(0.3, 0.8) - time.time(), 0))
        blow = Blow(rig.chance.choice(rig.servers), time.time())
        with fault(rig, blow.victim):
            wait(reading, LONG_SECONDS, FIRST_COMPLETED)
        rig.recover()
        readings = [prices for own in reading for prices in own.result()]
    rig.load.updating = None
    blow.found += _faults(rig.site, day, gate, readings)
    return blow


def _final_readings(server: Server, token: str, day: date) -> list[Prices]:
    found: list[Prices] = []

    def has_enough() -> bool:
        lost = OSError, http.client.HTTPException, ValueError, RuntimeError
        with suppress(*lost), Client(server.port, token, timeout=40) as client:
            feed = client.ask(FEED, day=str(day), period=PERIOD)["balancingFeed"]
            if feed["closedPeriods"] >= PERIOD:
                offers = (edge["node"] for edge in feed["offers"]["edges"])
                found.append(
                    {
                        offer["entity"]: curve["prices"][0]
                        for offer in offers
                        for curve in offer["curves"]
                        if curve["origin"] == "UPDATED"
                    }
                )
        return len(found) == FINAL_READINGS

    wait_for(has_enough, "the period's gate")
    return found


def _faults(site: Site, day: date, gate: datetime, readings: list[Prices]) -> Iterator[str]:
    latest, statuses = {}, set()
    for key, status, entity, received, sent in rows(
        site,
        "SELECT id, status, entity, received_at, proposal_json FROM market_submission "
        f"WHERE kind = 'MFRR_UPDATE' AND day = '{day}' ORDER BY received_at, id",
    ):
        at = datetime.fromisoformat(str(received))
        statuses.add(status)
        if (status == "VALIDATED") != (at.replace(tzinfo=at.tzinfo or UTC) < gate):
            yield f"Wrong side of a period's gate: submission {key}"
        if status == "VALIDATED":
            latest[entity] = json.loads(sent)["curves"][0]["prices"][0]
    if len(statuses) < 2:
        yield f"The updates of {day} did not fall on both sides of the gate."
    yield from (f"A final feed of {day} differs: {one}" for one in readings if one != latest)
