"""A real installation to drive from outside: its commands, its server, and a client."""

import atexit
import http.client
import json
import os
import shutil
import signal
import ssl
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, Self
from urllib.parse import urlsplit

import psycopg

from benchmarks.postgres import SUPERUSER, free_port

ROOT = Path(__file__).parent.parent
OFFERBOOK = (sys.executable, str(ROOT / "manage.py"))
START_SECONDS = 120
SQLITE_FILE, TEMPLATE = "offerbook.sqlite3", "empty_market"


@dataclass
class Site:
    home: Path
    database_url: str | None = None
    variables: dict[str, str] = field(default_factory=dict)
    program: Sequence[str] = OFFERBOOK

    @property
    def environment(self) -> dict[str, str]:
        foreign = ("OFFERBOOK_", "DATABASE_URL", "DJANGO_")
        inherited = {
            name: value for name, value in os.environ.items() if not name.startswith(foreign)
        }
        own = {"OFFERBOOK_HOME": str(self.home), "DATABASE_URL": self.database_url or ""}
        return inherited | own | self.variables

    def attempt(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        command = [*self.program, *map(str, arguments)]
        return subprocess.run(
            command, env=self.environment, capture_output=True, text=True, cwd=self.home.parent
        )

    def run(self, *arguments: object) -> str:
        done = self.attempt(*arguments)
        if done.returncode:
            raise RuntimeError(f"{arguments} failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
        return done.stdout.strip()

    def open_market(self, market: dict[str, Any], at: str) -> Self:
        if self.program == OFFERBOOK:
            self._copy_the_empty_tables()
        self.run("init", "--sandbox")
        self.run("set_clock", at)
        (self.home / "market.json").write_text(json.dumps(market))
        self.run("load_market", self.home / "market.json")
        return self

    def _copy_the_empty_tables(self) -> None:
        """Migrating takes seconds, so it is done once for each database server."""
        server, _, name = (self.database_url or "").rpartition("/")
        if not server:
            self.home.mkdir(mode=0o700, exist_ok=True)
            shutil.copy(_migrated(server).home / SQLITE_FILE, self.home)
        elif urlsplit(server).username == SUPERUSER:
            _migrated(server)
            with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
                connection.execute(f"DROP DATABASE {name}")
                connection.execute(f"CREATE DATABASE {name} TEMPLATE {TEMPLATE}")

    def token(self, participant: str | None = None) -> str:
        return self.run(
            "create_token", *(["--participant", participant] if participant else ["--operator"])
        )

    def serve(self, *arguments: object, command: str = "serve") -> "Server":
        return Server(self, [command, *map(str, arguments)])


@cache
def _migrated(server: str) -> Site:
    folder = Path(mkdtemp(prefix="offerbook-template-"))
    atexit.register(shutil.rmtree, folder)
    if server:
        with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {TEMPLATE}")
    site = Site(folder / "home", f"{server}/{TEMPLATE}" if server else None)
    site.run("migrate")
    return site


class Server:
    def __init__(self, site: Site, arguments: list[str]) -> None:
        self.site, self.port = site, free_port()
        self.command = [*site.program, *arguments, "--port", str(self.port)]
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = site.home.parent / f"server-{self.port}.log"

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.signal(signal.SIGCONT)
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(40)
        self.kill()

    def start(self) -> None:
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                self.command,
                env=self.site.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        give_up_at = time.monotonic() + START_SECONDS
        while self.process.poll() is None and time.monotonic() < give_up_at:
            with (
                suppress(OSError, http.client.HTTPException),
                Client(self.port, timeout=20) as client,
            ):
                if client.request("GET", "/healthz")[0] == 200:
                    return
            time.sleep(0.1)
        raise RuntimeError(f"The server did not start:\n{self.log.read_text()[-3000:]}")

    def signal(self, number: int) -> None:
        """To the server and all its workers."""
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, number)

    def kill(self) -> None:
        self.signal(signal.SIGKILL)
        self.process.wait()

    def workers(self) -> list[int]:
        listed = subprocess.run(["ps", "-A", "-o", "pid=,ppid="], capture_output=True, text=True)
        pairs = (map(int, line.split()) for line in listed.stdout.splitlines())
        return [pid for pid, parent in pairs if parent == self.process.pid]


class Client:
    """One kept-alive connection, with as little work of its own as can be."""

    def __init__(
        self, port: int, token: str = "", timeout: float = 300, tls: ssl.SSLContext | None = None
    ) -> None:
        self.connection = (
            http.client.HTTPSConnection("127.0.0.1", port, timeout=timeout, context=tls)
            if tls
            else http.client.HTTPConnection("127.0.0.1", port, timeout=timeout)
        )
        self.headers = {"Content-Type": "application/json"}
        self.headers |= {"Authorization": f"Bearer {token}"} if token else {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()

    def request(self, method: str, path: str, body: bytes | None = None) -> tuple[int, bytes]:
        try:
            self.connection.request(method, path, body, self.headers)
            response = self.connection.getresponse()
            return response.status, response.read()
        except (OSError, http.client.HTTPException):
            self.connection.close()
            raise

    def ask(self, query: str, **variables: object) -> Any:
        body = request_body(query, **variables)
        text = self.request("POST", "/graphql", body)[1]
        # A worker that was slow to start takes no offer in its first second.
        if b"This server was stalled" in text:
            time.sleep(1.5)
            text = self.request("POST", "/graphql", body)[1]
        answer = json.loads(text)
        if "errors" in answer:
            raise RuntimeError(answer["errors"])
        return answer["data"]


def request_body(query: str, **variables: object) -> bytes:
    return json.dumps({"query": query, "variables": variables}).encode()
