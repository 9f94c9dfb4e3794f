"""A PostgreSQL of our own, in a temporary folder and on loopback.

`python -m benchmarks.postgres COMMAND…` runs a command with DATABASE_URL set to it.
"""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path
from tempfile import mkdtemp
from typing import Self
from uuid import uuid4

import psycopg

SUPERUSER = "offerbook"


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def programs() -> Path | None:
    """Debian keeps the server's programs off the PATH."""
    found = shutil.which("pg_ctl") or max(
        Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None
    )
    return Path(found).resolve().parent if found else None


class Postgres:
    def __init__(self, addresses: str = "127.0.0.1") -> None:
        self.addresses = addresses

    def __enter__(self) -> Self:
        self.port = free_port()
        self.folder = Path(mkdtemp(prefix="offerbook-postgres-"))
        # PostgreSQL refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run(
            "initdb", f"--username={SUPERUSER}", "--auth=trust", "--encoding=UTF8", "--no-sync"
        )
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.crash()
        shutil.rmtree(self.folder)

    def start(self) -> None:
        options = f"-p {self.port} -k {self.folder} -c listen_addresses={self.addresses}"
        self._run("pg_ctl", "start", "--wait", "-o", options, "-l", str(self.folder / "log"))

    def crash(self) -> None:
        """With no checkpoint, so that the next start recovers from the log."""
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def new_database(self) -> str:
        name, address = f"market_{uuid4().hex}", f"postgresql://{SUPERUSER}@127.0.0.1:{self.port}"
        with psycopg.connect(f"{address}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{address}/{name}"

    def _run(self, program: str, *arguments: str) -> None:
        folder = programs()
        if folder is None:
            raise SystemExit("PostgreSQL's server programs were not found. Install postgresql.")
        command = [str(folder / program), "-D", str(self.folder / "data"), *arguments]
        subprocess.run(
            command, check=True, stdout=subprocess.DEVNULL, user=self.user, cwd=self.folder
        )


if __name__ == "__main__":
    with Postgres() as postgres:
        sys.exit(
            subprocess.call(
                sys.argv[1:], env=os.environ | {"DATABASE_URL": postgres.new_database()}
            )
        )
