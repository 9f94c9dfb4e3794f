"""`make bench`: every benchmark, on SQLite and on PostgreSQL. Name some to run only those."""

import argparse
import platform
import shutil
from collections.abc import Callable
from itertools import count
from os import cpu_count
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import books, edits, events, files, history, ireland, portal, submitting
from benchmarks.postgres import Postgres
from benchmarks.site import Site

BENCHMARKS: dict[str, Callable[[Callable[[], Site]], None]] = {
    "day": lambda new_site: submitting.one_day(new_site(), new_site()),
    "rush": lambda new_site: submitting.rush(new_site(), new_site()),
    "events": lambda new_site: events.delays(new_site()),
    "edits": lambda new_site: edits.waits(new_site()),
    "sealing": books.sealing,
    "real-day": lambda new_site: books.real_day(new_site()),
    "feed": lambda new_site: books.period_feed(new_site()),
    "history": history.readings,
    "ireland": lambda new_site: ireland.trading_day(new_site()),
    "portal": lambda new_site: portal.views(new_site()),
}


def run(names: list[str], folder: Path, new_database: Callable[[], str | None]) -> None:
    numbers = count()
    for name in names:
        (folder / name).mkdir()
        BENCHMARKS[name](lambda name=name: Site(folder / name / str(next(numbers)), new_database()))  # type: ignore[misc]
        shutil.rmtree(folder / name)


def main() -> None:
    everything = [*BENCHMARKS, "files"]
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(everything))
    names = parser.parse_args().names or everything
    if unknown := set(names) - set(everything):
        parser.error(f"there is no benchmark {unknown.pop()}")
    print(f"Python {platform.python_version()}, {cpu_count()} cores")
    with TemporaryDirectory() as folder:
        if on_databases := [name for name in names if name in BENCHMARKS]:
            print("SQLite")
            run(on_databases, Path(folder), lambda: None)
            print("PostgreSQL")
            with Postgres() as postgres:
                run(on_databases, Path(folder), postgres.new_database)
        if "files" in names:
            print("Files")
            files.reading(Path(folder))


main()
