"""A market under load, run as the manual says: by its unit file, and behind its nginx."""

import os
import random
import subprocess
import time
from collections.abc import Iterator
from configparser import ConfigParser
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from benchmarks import proxies, workload
from benchmarks.drill.audit import rows
from benchmarks.drill.clients import Load, Route
from benchmarks.drill.waiting import wait_for
from benchmarks.postgres import Postgres
from benchmarks.site import ROOT, Server, Site

UNITS = 150
# Each server reaches PostgreSQL at an address of its own, and has a clock this many seconds off.
LINKS = {"127.0.0.2": +47, "127.0.0.3": -83}
PATIENT_SECONDS, IMPATIENT_SECONDS = 60, 5

_units = ConfigParser()
_units.read(ROOT / "deploy/offerbook.service")
SERVICE = _units["Service"]
_, COMMAND, *ARGUMENTS = SERVICE["ExecStart"].split()
WORKERS = int(ARGUMENTS[ARGUMENTS.index("--workers") + 1])


@dataclass
class Rig:
    site: Site
    servers: list[Server]
    nginx_port: int
    postgres: Postgres | None
    has_own_disk: bool
    load: Load
    operator: str
    chance: random.Random = field(default_factory=lambda: random.Random(1))
    # Every lead that market time has had over the true clock.
    offsets: list[timedelta] = field(default_factory=list)

    def set_clock(self, instant: datetime, lead_seconds: float) -> float:
        """To just before the instant. Returns when it will come, by the true clock."""
        self.site.run("set_clock", (instant - timedelta(seconds=lead_seconds)).isoformat())
        [(lead,)] = rows(self.site, "SELECT clock_offset FROM market_installation")
        self.offsets.append(lead if self.postgres else timedelta(microseconds=lead))
        return (instant - self.offsets[-1]).timestamp()

    def supervise(self) -> None:
        """What systemd would do for a server that has exited."""
        for server in self.servers:
            if server.process.poll() is not None and SERVICE["Restart"] == "always":
                server.kill()
                time.sleep(float(SERVICE["RestartSec"]))
                server.start()

    def recover(self) -> None:
        def is_back() -> bool:
            self.supervise()
            return self.load.all_answered_since(now) and all(
                len(server.workers()) == WORKERS for server in self.servers
            )

        now = time.time()
        wait_for(is_back, "every client to be answered")


@contextmanager
def running(folder: Path, *, on_postgresql: bool) -> Iterator[Rig]:
    with ExitStack() as stack:
        addresses = ",".join(["127.0.0.1", *LINKS])
        postgres = stack.enter_context(Postgres(addresses)) if on_postgresql else None
        site = Site(folder / "home", postgres.new_database() if postgres else None)
        own_disk = not postgres and stack.enter_context(_small_disk(site.home))
        _open(site)
        machines = [_machine(site, address) for address in LINKS] if postgres else [site]
        servers = [stack.enter_context(m.serve(*ARGUMENTS, command=COMMAND)) for m in machines]
        if postgres and _clock_error(servers[0]) - _clock_error(servers[1]) < 60:
            raise RuntimeError("The servers' clocks do not differ.")
        nginx = stack.enter_context(proxies.nginx([server.port for server in servers]))
        routes = [Route(server.port, PATIENT_SECONDS) for server in servers]
        load = Load([*routes, Route(nginx.port, IMPATIENT_SECONDS, nginx.tls)], site.token("P0"))
        rig = Rig(site, servers, nginx.port, postgres, own_disk, load, site.token())
        rig.set_clock(datetime.fromisoformat(workload.OPEN), 0)
        yield rig


def _machine(site: Site, address: str) -> Site:
    return replace(
        site,
        database_url=str(site.database_url).replace("127.0.0.1", address),
        program=["datefudge", f"now {LINKS[address]:+} seconds", *site.program],
    )


def _clock_error(server: Server) -> float:
    with build_opener(ProxyHandler({})).open(f"{server.url}/healthz") as answer:
        return parsedate_to_datetime(answer.headers["Date"]).timestamp() - time.time()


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
    site.run("set_clock", "2026-06-09T09:00+03:00")
    site.run("close_gates")


@contextmanager
def _small_disk(folder: Path) -> Iterator[bool]:
    """Whether the folder became a file system of its own, which only root can arrange."""
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=1g", "tmpfs", str(folder)]
    mounted = os.geteuid() == 0 and not subprocess.run(command, capture_output=True).returncode
    try:
        yield mounted
    finally:
        if mounted:
            subprocess.run(["umount", "--lazy", str(folder)], check=True)
