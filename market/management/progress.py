"""Show how far a command has come, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from market.progress import Watcher, watched_by

LINE_SECONDS = 2


@contextmanager
def progress(title: str) -> Iterator[Callable[[int, int], object]]:
    """The title stands until something inside is counted."""
    with (_bar if sys.stderr.isatty() else _lines)(title) as watcher, watched_by(watcher):
        yield partial(watcher, title)


@contextmanager
def _lines(title: str) -> Iterator[Watcher]:
    last = time.monotonic()

    def tell(title: str, done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > LINE_SECONDS:
            last = time.monotonic()
            print(f"{title}: {done:,} of {total:,}", file=sys.stderr)

    yield tell


@contextmanager
def _bar(title: str) -> Iterator[Watcher]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    columns = "{task.description}", BarColumn(), "{task.fields[count]}", TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None, count="")

        def tell(title: str, done: int, total: int) -> None:
            count = f"{done:,} of {total:,}"
            bar.update(
                task, description=title, completed=done, total=total, count=count, refresh=not done
            )

        yield tell
