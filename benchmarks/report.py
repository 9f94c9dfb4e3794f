"""How figures are taken and printed."""

import re
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path


def timed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def megabytes(pid: int, *, peak: bool = False) -> float:
    """A process's resident memory, on Linux."""
    found = re.search(
        rf"{'VmHWM' if peak else 'VmRSS'}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()
    )
    assert found
    return int(found[1]) / 1024


def report(work: str, figure: str, target: str = "", met: bool = True) -> None:
    verdict = f"  [{'met' if met else 'MISSED'}: {target}]" if target else ""
    print(f"  {work:<46}{figure}{verdict}", flush=True)


def measured(
    command: Sequence[str], environment: Mapping[str, str] | None = None
) -> tuple[float, float, str]:
    """A command's seconds, the peak megabytes of it or any child of its, and its output.

    A small process stands between, because a child's peak starts from its parent's size.
    """
    between = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    started = time.perf_counter()
    output = subprocess.check_output(
        [sys.executable, "-c", between, *command], env=environment, text=True
    )
    *lines, kilobytes = output.splitlines()
    return time.perf_counter() - started, int(kilobytes) / 1024, "\n".join(lines)
