"""The real nginx, run from the manual's own file, and the real PgBouncer."""

import os
import re
import shutil
import socket
import ssl
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.postgres import Postgres, free_port
from benchmarks.site import ROOT

TEMPORARY = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"


class Nginx(NamedTuple):
    port: int
    certificate: Path

    @property
    def tls(self) -> ssl.SSLContext:
        return ssl.create_default_context(cafile=self.certificate)


def program(name: str) -> str | None:
    return shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin")


@contextmanager
def nginx(upstreams: Sequence[int]) -> Iterator[Nginx]:
    """Only its addresses and the certificate's place are changed."""
    with TemporaryDirectory(prefix="offerbook-nginx-") as name:
        folder, port = Path(name), free_port()
        folder.chmod(0o755)
        subprocess.run(
            [
                *("openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=local"),
                *("-addext", "subjectAltName=IP:127.0.0.1"),
                *("-keyout", f"{folder}/offerbook.key", "-out", f"{folder}/offerbook.crt"),
            ],
            check=True,
            capture_output=True,
        )
        site = (ROOT / "deploy/offerbook.nginx").read_text()
        site = re.sub("/etc/ssl(/private)?", name, site).replace("443", f"127.0.0.1:{port}")
        site = re.sub(
            ".*:8000 .*\n",
            lambda line: "".join(line[0].replace("8000", str(one)) for one in upstreams),
            site,
        )
        paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in TEMPORARY)
        (folder / "nginx.conf").write_text(
            f"daemon off; pid {folder}/pid; events {{ worker_connections 4096; }}\n"
            f"http {{ {paths}\n{site} }}"
        )
        with _running("nginx", ["-c", f"{folder}/nginx.conf", "-e", f"{folder}/log"], port):
            yield Nginx(port, folder / "offerbook.crt")


@contextmanager
def pgbouncer(postgres: Postgres) -> Iterator[int]:
    """In session mode, and otherwise as it comes."""
    port, folder = free_port(), postgres.folder
    (folder / "users").write_text('"offerbook" ""\n')
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        f"auth_type = trust\nauth_file = {folder}/users\npool_mode = session\n"
    )
    with _running("pgbouncer", ["--quiet", f"{folder}/pgbouncer.ini"], port, postgres.user):
        yield port


@contextmanager
def _running(name: str, arguments: list[str], port: int, user: str | None = None) -> Iterator[None]:
    with subprocess.Popen([program(name) or name, *arguments], user=user) as process:
        try:
            while not _listens(port):
                if process.poll() is not None:
                    raise RuntimeError(f"{name} did not start.")
                time.sleep(0.05)
            yield
        finally:
            process.terminate()


def _listens(port: int) -> bool:
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False
