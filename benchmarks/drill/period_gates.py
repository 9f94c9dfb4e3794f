"""Race updates against a period's gate, while its feed is read without pause and a worker dies."""

import http.client
import json
import random
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

from benchmarks.drill import faults
from benchmarks.drill.audit import rows
from benchmarks.drill.clients import Load
from benchmarks.site import Client, Server, Site

PERIOD, LEAD_SECONDS, FINAL_READINGS = 5, 3, 5
FEED = """query ($day: Date!, $period: Int) {
  balancingFeed(day: $day, process: MFRR, period: $period) {
    closedPeriods offers(first: 1000) { edges { node { entity curves { origin prices } } } }
  }
}"""

Prices = dict[str, str]


def race(servers: list[Server], load: Load, token: str, chance: random.Random) -> list[str]:
    """On the day that was last sealed. Every final reading must hold each unit's last word."""
    day, site = date.fromisoformat(load.day) - timedelta(days=1), servers[0].site
    gate = datetime.fromisoformat(f"{day}T00:00+02:00") + timedelta(minutes=15 * (PERIOD - 2))
    load.updating = str(day), PERIOD
    site.run("set_clock", (gate - timedelta(seconds=LEAD_SECONDS)).isoformat())
    with ThreadPoolExecutor() as pool:
        reading = pool.map(lambda server: _final_readings(server, token, day), servers)
        time.sleep(LEAD_SECONDS - chance.uniform(0.3, 0.8))
        faults.kill_a_worker(chance.choice(servers), chance)
        faults.wait_for_answers(servers, load)
        readings = [prices for own in reading for prices in own]
    load.updating = None
    return list(_faults(site, day, gate, readings))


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

    faults.wait_for(has_enough, "the period's gate")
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
