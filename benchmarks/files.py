"""Reading files up to ten times the real day's size, and refusing those past a limit.

Run as a program, it reads the one file that it is given and prints what came of it.
"""

import sys
import zipfile
from contextlib import chdir
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from statistics import median

import xlsxwriter

from benchmarks import released, workload
from benchmarks.report import measured, report
from market.errors import BadInput
from market.formats.entsoe.codes import Party
from market.formats.entsoe.reading import read_bid_document
from market.formats.entsoe.writing import bid_document
from market.formats.files import Directory, ExportedOffer
from market.formats.tables.layouts import offer_table
from market.formats.tables.offers import read_offer_table
from market.formats.text import MAX_FILE_BYTES
from market.rulebooks.greece.curves import Product
from market.rulebooks.periods import MarketDay

START = datetime(2026, 6, 9, 22, tzinfo=UTC)
DAY = MarketDay(
    day=date(2026, 6, 10), starts_at=START, ends_at=START + timedelta(days=1), period_minutes=15
)
# The real day has 17,596 steps, which is about nine full days.
MODES_IN_A_REAL_DAY = 9.2


def read(path: Path) -> str:
    with path.open("rb") as stream:
        content = stream.read(MAX_FILE_BYTES + 1)
    directory = Directory(dispatch_day=lambda _: DAY, trading_day=lambda _: DAY)
    try:
        if path.suffix != ".xml":
            return f"{len(read_offer_table(content, directory)[0])} offers"
        document = read_bid_document(content, directory)
        return (
            document.objections[0].text if document.objections else f"{len(document.offers)} offers"
        )
    except BadInput as refusal:
        return str(refusal)


def reading(folder: Path) -> None:
    for suffix in (".csv", ".xlsx", ".xml"):
        for times in (1, 3, 8 if suffix == ".xml" else 10):
            path = folder / f"{times}{suffix}"
            path.write_bytes(_offers(path.name, round(times * MODES_IN_A_REAL_DAY)))
            seconds, memory, told = measured([sys.executable, "-m", __name__, str(path)])
            size = path.stat().st_size / 2**20
            report(
                f"{suffix}, {times} times the real day ({size:.1f} MB)",
                f"{seconds:.2f} s, {memory:.0f} MB, {told}",
            )
    for path in (folder / "1.csv", folder / "1.xlsx"):
        _against_the_first_release(path)
    for path in _past_the_limits(folder):
        seconds, memory, told = measured([sys.executable, "-m", __name__, str(path)])
        refused = seconds < 1 and memory < 200 and not told.endswith("offers")
        report(f"Refusing {path.name}", f"{seconds:.2f} s, {memory:.0f} MB", "1 s, 200 MB", refused)


def _against_the_first_release(path: Path) -> None:
    """Taking turns, each with its own copy of this program."""
    release = released.installed(released.COMMITS[0])
    runs: list[list[tuple[float, float]]] = [[], []]
    for _ in range(9):
        runs[0].append(measured([sys.executable, "-m", __name__, str(path)])[:2])
        with chdir(release.folder / "source"):
            runs[1].append(measured([release.python, "-m", __name__, str(path)])[:2])
    time, memory = (
        median(run[n] for run in runs[0]) / median(run[n] for run in runs[1]) for n in (0, 1)
    )
    figure = f"{time:.2f} times its time, {memory:.2f} times its memory"
    report(f"{path.suffix}, against the first release", figure, "1.5", max(time, memory) <= 1.5)


def _offers(name: str, modes: int) -> bytes:
    offers = [
        ExportedOffer(
            participant="P0",
            entity=workload.unit(number),
            mode="",
            product=Product.ENERGY,
            curves=workload.as_offer(workload.full_day("", number), DAY.day).curves,
        )
        for number in range(modes)
    ]
    if name.endswith(".xml"):
        return bid_document(
            DAY, offers, operator=Party("10XGR-HTSO-----B"), by_operator=True, now=START
        )
    return offer_table(name, DAY, offers)


def _past_the_limits(folder: Path) -> list[Path]:
    names = [
        "21-MB.csv",
        "500,002-rows.csv",
        "500,002-rows.xlsx",
        "1-GB-unpacked.xlsx",
        "far-corner.xlsx",
        "wide.xlsx",
    ]
    large, long, long_sheet, bomb, far, wide = paths = [folder / name for name in names]
    large.write_bytes(b"x" * 21 * 2**20)
    long.write_bytes(b"A,2026-06-10,1,UP,5,7\n" * 500_002)
    with (
        zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.xml", "w") as part,
    ):
        for _ in range(1024):
            part.write(b" " * 2**20)
    for path, cells in [
        (long_sheet, ((row, 0) for row in range(500_002))),
        (far, [(0, 0), (1_048_575, 16_383)]),
        (wide, [(0, 0), (400_000, 200)]),
    ]:
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
            sheet = workbook.add_worksheet()
            for row, column in cells:
                sheet.write_number(row, column, Decimal(1))
    return paths


if __name__ == "__main__":
    print(read(Path(sys.argv[1])))
