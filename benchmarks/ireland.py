"""A Trading Day of 500 units and 10,000 instructions."""

import random
from datetime import datetime, timedelta

from benchmarks import workload
from benchmarks.report import measured, report, timed
from benchmarks.site import Client, Site

UNITS, INSTRUCTIONS = 500, 10_000
START = datetime.fromisoformat("2026-06-09T22:00Z")
RECORD = """mutation ($i: [InstructionInput!], $n: [PhysicalNotificationInput!], $f: [FlagInput!]) {
  recordDispatchData(instructions: $i, notifications: $n, flags: $f) { changed }
}"""


def _at(minutes: int) -> str:
    return (START + timedelta(minutes=minutes)).isoformat()


def trading_day(site: Site) -> None:
    chance, units = random.Random(1), [f"GU_{number}" for number in range(UNITS)]
    limits = {"in_force_from": "2020-01-01T00:00:00Z", "minimum": "-1000", "maximum": "18577"}
    market = {
        "irish_units": [{"code": u, "participant": "P0"} for u in units],
        "irish_price_limits": [limits],
    }
    site.open_market(workload.market(0) | market, workload.OPEN)
    rows = [
        f"{unit},{workload.DAY},{period},{side},{step * 40},{base + step * 10 + n % 10},yes"
        for n, unit in enumerate(units)
        for period in ("", "all")
        for side, base in (("inc", 100), ("dec", 0))
        for step in range(1, 11)
    ]
    (site.home / "data.csv").write_text(
        "\n".join(["unit,day,period,direction,mw,price,cost reflective", *rows])
    )
    site.run("submit_offers", site.home / "data.csv")
    instructions = [
        {
            "unit": units[number % UNITS],
            "effectiveAt": _at(minute := chance.randrange(1440)),
            "issuedAt": _at(minute - 5 - number // UNITS * 6),
            "targetMw": chance.randrange(400),
            "rampUp": 20,
            "rampDown": 20,
        }
        for number in range(INSTRUCTIONS)
    ]
    notifications = [
        {
            "unit": unit,
            "startsAt": _at(m),
            "endsAt": _at(m + 30),
            "startMw": 200,
            "endMw": chance.randrange(400),
        }
        for unit in units
        for m in range(0, 1440, 30)
    ]
    flags = [
        {"unit": chance.choice(units), "startsAt": _at(m), "soFlagged": True}
        for m in range(0, 1440, 5)
        for _ in range(9)
    ]
    with site.serve() as server, Client(server.port, site.token()) as client:
        loading = timed(lambda: client.ask(RECORD, i=instructions, n=notifications, f=flags))
    seconds, memory, _ = measured(
        [*site.program, "calculate_trading_day", workload.DAY], site.environment
    )
    figure = f"{loading:.1f} s to load and {seconds:.1f} s to calculate, {memory:.0f} MB"
    met = loading + seconds < 30 and memory < 1024
    report("Irish day: 500 units, 10,000 instructions", figure, "30 s, 1 GB", met)
