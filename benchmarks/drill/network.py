"""A network of the drill's own, in which it can make packets vanish and harm nobody else."""

import os
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from benchmarks.proxies import program

INSIDE = "DRILL_HAS_ITS_OWN_NETWORK"


def enter_own_network() -> None:
    """Start this program again in a new namespace, unless this is that start."""
    if not os.environ.get(INSIDE):
        rights = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
        command = ["unshare", "--net", *rights, sys.executable, *sys.orig_argv[1:]]
        os.execvpe(command[0], command, os.environ | {INSIDE: "yes"})
    if any(name.startswith(("eth", "en", "wl")) for _, name in socket.if_nameindex()):
        sys.exit(f"This is not a network of the drill's own. Unset {INSIDE}.")
    _run("ip", "link set lo up")


@contextmanager
def dropping(*matches: str) -> Iterator[None]:
    """On arrival, so that the sender hears nothing: no error, and no reset."""
    rules = "".join(f"{match} drop;" for match in matches)
    _run("nft", f"table ip cut {{ chain in {{ type filter hook input priority 0; {rules} }}; }}")
    try:
        yield
    finally:
        _run("nft", "delete table ip cut")


def _run(name: str, arguments: str) -> None:
    subprocess.run([program(name) or name, *arguments.split()], check=True)
