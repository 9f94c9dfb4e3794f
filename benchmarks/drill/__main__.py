"""Kill workers and servers, crash PostgreSQL and fill SQLite's disk under load; then audit."""

import argparse
import random
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import workload
from benchmarks.drill import audit, faults, period_gates
from benchmarks.drill.clients import Load
from benchmarks.postgres import Postgres
from benchmarks.site import Site

UNITS = 150
KILLS_FOR_EACH_SEAL = 10


def drill(folder: Path, kills: int, postgres: Postgres | None) -> list[str]:
    chance, done = random.Random(1), Counter[str]()
    with ExitStack() as stack:
        site = Site(folder / "home", postgres.new_database() if postgres else None)
        own_disk = not postgres and stack.enter_context(faults.small_disk(site.home))
        _open(site)
        servers = [
            stack.enter_context(site.serve("--workers", 2)) for _ in range(2 if postgres else 1)
        ]
        operator, found = site.token(), list[str]()
        with Load([server.port for server in servers], site.token("P0")) as load:
            for turn in range(kills):
                faults.wait_for_answers(servers, load)
                time.sleep(chance.uniform(0.3, 0.5))
                faults.wait_for_answers(servers, load)
                if turn % KILLS_FOR_EACH_SEAL == 0:
                    interrupted = faults.kill_while_sealing(servers, load)
                    done[
                        "servers killed " + ("while sealing" if interrupted else "as a seal ended")
                    ] += 1
                    faults.wait_for_answers(servers, load)
                    found += period_gates.race(servers, load, operator, chance)
                    done["workers killed at a period's gate"] += 1
                    faults.wait_for_answers(servers, load)
                    if postgres:
                        postgres.crash()
                        postgres.start()
                        done["PostgreSQL crashes"] += 1
                    else:
                        faults.fill_the_disk(servers[0], load, really=own_disk)
                        done[
                            "full disks" if own_disk else "times that no file could be written"
                        ] += 1
                elif turn % 3 == 2:
                    faults.kill_a_server(chance.choice(servers))
                    done["servers killed"] += 1
                else:
                    faults.kill_a_worker(chance.choice(servers), chance)
                    done["workers killed"] += 1
            faults.wait_for_answers(servers, load)
        found += [*load.surprises, *audit.faults(site, load.told, UNITS)]
    late = sum(answer.status == "REJECTED" for answer in load.told)
    print(
        "PostgreSQL, two servers:" if postgres else "SQLite:",
        ", ".join(f"{n} {what}" for what, n in done.items()),
    )
    print(
        f"  {len(load.told):,} offers answered ({late:,} as late), "
        f"{load.retries:,} retries, {len(found)} faults"
    )
    return found


def _open(site: Site) -> None:
    """Every unit has an offer on the first day, so that each later seal has them all to copy."""
    site.open_market(workload.market(UNITS), "2026-06-08T10:00+03:00")
    lines = [
        f"{workload.unit(n)},2026-06-09,all,{side},400,50"
        for n in range(UNITS)
        for side in ("up", "down")
    ]
    (site.home / "first.csv").write_text(
        "\n".join(["entity,day,period,direction,level,price", *lines])
    )
    site.run("submit_offers", site.home / "first.csv")
    site.run("set_clock", workload.OPEN)
    site.run("close_gates")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.drill", description=__doc__)
    parser.add_argument("--kills", type=int, default=100, help="in all; half on each database")
    kills = max(parser.parse_args().kills // 2, 1)
    with TemporaryDirectory() as one, TemporaryDirectory() as other, Postgres() as postgres:
        runs = ThreadPoolExecutor().map(
            drill, [Path(one), Path(other)], [kills] * 2, [None, postgres]
        )
        found = [fault for run in runs for fault in run]
    sys.exit("\n".join(found) or None)


main()
