"""The ways in which the drill breaks a market."""

import os
import random
import resource
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date, datetime, timedelta
from pathlib import Path

from benchmarks import workload
from benchmarks.drill.audit import rows
from benchmarks.drill.clients import Load
from benchmarks.site import Server


def wait_for(condition: Callable[[], object], what: str) -> None:
    give_up_at = time.monotonic() + 120
    while not condition():
        if time.monotonic() > give_up_at:
            raise TimeoutError(f"Gave up waiting for {what}.")
        time.sleep(0.01)


def wait_for_answers(servers: list[Server], load: Load) -> None:
    """A server gives up when one worker dies twice in seconds; as systemd would, we restart it."""
    enough = len(load.told) + 15

    def is_back() -> bool:
        for server in servers:
            if server.process.poll() is not None:
                server.kill()
                server.start()
        return len(load.told) > enough and all(len(server.workers()) == 2 for server in servers)

    wait_for(is_back, "clients to be answered")


def kill_a_worker(server: Server, chance: random.Random) -> None:
    wait_for(server.workers, "a worker")
    with suppress(ProcessLookupError):
        os.kill(chance.choice(server.workers()), signal.SIGKILL)


def kill_a_server(server: Server) -> None:
    server.kill()
    server.start()


def kill_while_sealing(servers: list[Server], load: Load) -> bool:
    """Run into a deadline under load, and kill whoever seals. True if it had not finished."""
    day, site = date.fromisoformat(load.day), servers[0].site
    deadline = datetime.fromisoformat(workload.DEADLINE) + (day - date.fromisoformat(workload.DAY))
    site.run("set_clock", (deadline - timedelta(seconds=2)).isoformat())

    def logged(server: Server, word: str) -> bool:
        with server.log.open("rb") as log:
            log.seek(starts[server])
            return any(f'"{word}"'.encode() in line for line in log)

    starts = {server: server.log.stat().st_size for server in servers}
    wait_for(lambda: any(logged(server, "sealing") for server in servers), "sealing to begin")
    sealer = next(server for server in servers if logged(server, "sealing"))
    sealer.kill()
    interrupted = not logged(sealer, "sealed")
    sealer.start()
    load.day = str(day + timedelta(days=1))
    wait_for(lambda: rows(site, f"SELECT 1 FROM market_book WHERE day = '{day}'"), "the seal")
    return interrupted


@contextmanager
def small_disk(folder: Path) -> Iterator[bool]:
    """Whether the folder became a file system of its own, which only root can arrange."""
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=400m", "tmpfs", str(folder)]
    mounted = os.geteuid() == 0 and not subprocess.run(command, capture_output=True).returncode
    try:
        yield mounted
    finally:
        if mounted:
            subprocess.run(["umount", "--lazy", str(folder)], check=True)


def fill_the_disk(server: Server, load: Load, *, really: bool) -> None:
    """Until clients have been refused. With no disk to fill, the workers may write no file."""
    ballast, refused = server.site.home / "ballast", load.refusals
    unlimited = resource.RLIM_INFINITY
    if really:
        rows(server.site, "PRAGMA wal_checkpoint(TRUNCATE)")
        with suppress(OSError), ballast.open("wb", buffering=0) as file:
            while True:
                file.write(bytes(1 << 20))
    limited = [] if really else server.workers()
    for worker in limited:
        resource.prlimit(worker, resource.RLIMIT_FSIZE, (0, unlimited))
    wait_for(lambda: load.refusals > refused + 20, "the full disk to refuse offers")
    ballast.unlink(missing_ok=True)
    for worker in limited:
        resource.prlimit(worker, resource.RLIMIT_FSIZE, (unlimited, unlimited))
