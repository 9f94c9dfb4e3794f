"""Kill, freeze and cut off servers under load, take their database away, and then audit."""

import argparse
import signal
import sys
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import takewhile
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from benchmarks.drill import audit, faults, network, plan
from benchmarks.drill.clients import Told
from benchmarks.drill.moments import Blow
from benchmarks.drill.plan import Step
from benchmarks.drill.rig import UNITS, Rig, running

# An offer that was sent this long before the deadline, on a sound route, must be in time.
MARGIN_SECONDS = 3
HEADINGS = "healthy server's silence", "wait through nginx", "seal after deadline", "first offer"

stopping = Event()


def drill(steps: Sequence[Step], on_postgresql: bool) -> list[str]:
    seen: dict[Step, list[list[float | None]]] = defaultdict(list)
    title = "PostgreSQL, two servers" if on_postgresql else "SQLite"
    with TemporaryDirectory() as name, running(Path(name), on_postgresql=on_postgresql) as rig:
        found: list[str] = []
        with rig.load as load:
            rig.recover()
            for done, step in enumerate(takewhile(lambda _: not stopping.is_set(), steps)):
                if done and not done % 50:
                    print(f"{title}: {done} of {len(steps)}", file=sys.stderr, flush=True)
                before = len(load.told)
                blow = step.moment(rig, step.fault)
                rig.recover()
                told = load.told[before:]
                seen[step].append(_seconds(rig, step, blow, told))
                found += [*blow.found, *_wrongly_late(rig, step, blow, told)]
        found += [*load.surprises, *audit.wrong_stamps(load.told, rig.offsets)]
        found += audit.faults(rig.site, load.told, UNITS)
    made = sum(map(len, seen.values()))
    late = sum(answer.status == "REJECTED" for answer in load.told)
    print(
        title,
        f"| Fault | Times | Longest, in seconds: {' | '.join(HEADINGS)} |",
        *sorted(_row(step, figures) for step, figures in seen.items()),
        f"{made:,} faults, {len(load.told):,} offers answered ({late:,} as late), "
        f"{load.retries:,} retries. Lost, doubled or wrong: {len(found)}.\n",
        sep="\n",
    )
    return found


def _healthy_ports(rig: Rig, step: Step, blow: Blow) -> set[int]:
    if step.fault is faults.database_down:
        return set()
    return {server.port for server in rig.servers if server is not blow.victim}


def _seconds(rig: Rig, step: Step, blow: Blow, told: Sequence[Told]) -> list[float | None]:
    def longest_wait(ports: set[int]) -> float | None:
        return max((one.answered - one.sent for one in told if one.port in ports), default=None)

    waits = map(longest_wait, (_healthy_ports(rig, step, blow), {rig.nginx_port}))
    is_outage = step.fault is faults.database_down
    return [*waits, blow.seal_seconds, blow.return_seconds if is_outage else None]


def _wrongly_late(rig: Rig, step: Step, blow: Blow, told: Sequence[Told]) -> list[str]:
    def had_a_sound_route(one: Told) -> bool:
        if one.port == rig.nginx_port:
            return step.fault is faults.powered_off and one.sent > blow.struck_at
        return one.port in _healthy_ports(rig, step, blow)

    return [
        f"Wrongly late, with {step}: {one}"
        for one in told
        if blow.deadline and one.sent < blow.deadline - MARGIN_SECONDS
        if one.status == "REJECTED" and had_a_sound_route(one)
    ]


def _row(step: Step, figures: list[list[float | None]]) -> str:
    columns = ([one for one in column if one is not None] for column in zip(*figures, strict=True))
    cells = (f"{max(column):.1f}" if column else "" for column in columns)
    return f"| {step} | {len(figures)} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.drill", description=__doc__)
    parser.add_argument(
        *("--faults", "--kills"),
        type=int,
        default=0,
        help="in all, half on each database; by default, one of each kind",
    )
    each = parser.parse_args().faults // 2
    network.enter_own_network()
    # A long drill that is told to end still audits what it has done.
    signal.signal(signal.SIGTERM, lambda *_: stopping.set())
    plans = [plan.steps(mix, each) for mix in (plan.ON_SQLITE, plan.ON_POSTGRESQL)]
    runs = ThreadPoolExecutor().map(drill, plans, [False, True])
    sys.exit("\n".join(fault for run in runs for fault in run) or None)


main()
