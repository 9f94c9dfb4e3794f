"""When a fault strikes, how long it lasts, and what was seen meanwhile."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from benchmarks import workload
from benchmarks.drill import faults
from benchmarks.drill.audit import rows
from benchmarks.drill.faults import Fault
from benchmarks.drill.rig import Rig
from benchmarks.drill.waiting import wait_for
from benchmarks.site import Server

LEAD_SECONDS = 5
# Enough for the others to take a process for dead.
LONG_SECONDS = 16


@dataclass
class Blow:
    """Times are by the true clock."""

    victim: Server
    struck_at: float
    deadline: float | None = None
    seal_seconds: float | None = None
    # From the end of the fault until an offer was taken.
    return_seconds: float | None = None
    found: list[str] = field(default_factory=list)


Moment = Callable[[Rig, Fault], Blow]


def lasting(least: float, most: float) -> Moment:
    def strike(rig: Rig, fault: Fault) -> Blow:
        blow = Blow(rig.chance.choice(rig.servers), time.time())
        with fault(rig, blow.victim):
            time.sleep(rig.chance.uniform(least, most))
        ended_at, answered = time.time(), len(rig.load.told)
        rig.recover()
        blow.return_seconds = rig.load.told[answered].answered - ended_at
        return blow

    return strike


def at_a_deadline(rig: Rig, fault: Fault) -> Blow:
    deadline = _approach_the_deadline(rig)
    # A machine is off well before, so that nginx has to pass offers by it.
    lead = LEAD_SECONDS if fault is faults.powered_off else rig.chance.uniform(0.5, LEAD_SECONDS)
    time.sleep(max(deadline - lead - time.time(), 0))
    return _until_sealed(rig, fault, rig.chance.choice(rig.servers), deadline)


def while_sealing(rig: Rig, fault: Fault) -> Blow:
    def is_sealing(server: Server) -> bool:
        with server.log.open("rb") as log:
            log.seek(starts[server])
            return b'"sealing"' in log.read()

    starts = {server: server.log.stat().st_size for server in rig.servers}
    deadline = _approach_the_deadline(rig)
    wait_for(lambda: any(map(is_sealing, rig.servers)), "sealing to begin")
    return _until_sealed(rig, fault, next(filter(is_sealing, rig.servers)), deadline)


def _approach_the_deadline(rig: Rig) -> float:
    days = rig.load.day - date.fromisoformat(workload.DAY)
    return rig.set_clock(datetime.fromisoformat(workload.DEADLINE) + days, LEAD_SECONDS)


def _until_sealed(rig: Rig, fault: Fault, victim: Server, deadline: float) -> Blow:
    def is_sealed() -> bool:
        if fault in (faults.worker_killed, faults.worker_frozen):
            rig.supervise()
        return bool(rows(rig.site, f"SELECT 1 FROM market_book WHERE day = '{rig.load.day}'"))

    with fault(rig, victim):
        blow = Blow(victim, time.time(), deadline)
        if fault is faults.server_frozen and len(rig.servers) == 1:
            time.sleep(LONG_SECONDS)
        else:
            wait_for(is_sealed, "the seal")
            blow.seal_seconds = time.time() - deadline
    wait_for(is_sealed, "the seal")
    rig.load.day += timedelta(days=1)
    return blow
