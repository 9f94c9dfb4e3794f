"""Fuzz one reader with atheris. Anything but a result or a refusal is a finding.

`make fuzz ARGS=tables` runs for ten minutes, within 1 GB and 10 s for each input. Further arguments
go to libFuzzer, which leaves a finding in the current folder.
"""

import gzip
import json
import os
import random
import re
import sys
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path
from tempfile import mkdtemp

import atheris
import django

os.environ["DJANGO_SETTINGS_MODULE"] = "market.settings.offline"
with atheris.instrument_imports(include=["market"], enable_loader_override=False):
    from market.errors import BadInput
    from market.formats.entsoe.codes import Party, Reason
    from market.formats.entsoe.reading import read_bid_document
    from market.formats.entsoe.writing import acknowledgement
    from market.formats.market_file import read_market_file
    from market.formats.semo import read_ranked_set, read_report
    from market.formats.tables import sheets
    from market.formats.tables.cells import Sheet, Unread
    from market.formats.tables.offers import read_offer_table
    from market.formats.tables.registry import read_registry_table

django.setup()
from tests import kit  # noqa: E402
from tests.formats import tables, test_dress, test_entsoe, test_entsoe_elements  # noqa: E402

EDGES = [
    text.encode()
    for text in (
        *(
            "",
            "0",
            "-1",
            "9" * 40,
            "1e999",
            "NaN",
            "²",
            "٣",
            " kW",
            "€",
            "%",
            "24:00",
            "-08:00",
            "+23:59",
        ),
        *(
            "9999-12-31T23:59Z",
            "0001-01-01T00:00+14:00",
            "2099-12-31",
            "2000-01-01",
            "P99999D",
            "\\ud800",
        ),
    )
]
TYPES = {
    "n": float,
    "d": date.fromisoformat,
    "m": datetime.fromisoformat,
    "t": time.fromisoformat,
    "l": lambda text: timedelta(hours=float(text)),
    "b": bool,
    "u": Unread,
}


def typed_cells(content, reading):
    """In place of the workbook's process, which gives cells or a refusal whatever befalls it."""

    def cell(text):
        with suppress(LookupError, ValueError, OverflowError):
            value = TYPES[text[0]](text[2:]) if text[1] == "=" else text
            return text if getattr(value, "tzinfo", None) else value
        return text

    def sheet(text):
        name, suffix, *lines = [*text.split("\n"), "", ""]
        rows = [list(map(cell, line.split(";"))) for line in lines]
        return Sheet(
            name=name, rows=rows, suffixes={(1, 4): suffix, (2, 5): suffix}, hidden_rows=[4]
        )

    return list(map(sheet, content[4:].decode(errors="ignore").split("\f")))


def read_tables(content):
    with suppress(BadInput):
        read_offer_table(content, tables.DIRECTORY)
    with suppress(BadInput):
        read_registry_table(content)


def table_seeds():
    for seed in range(60):
        rng = random.Random(seed)
        yield test_dress.dressed(rng, *test_dress.any_offer(rng))
    yield tables.csv(
        {}, {"direction": "dec"}, **tables.IRISH, hot_start=9, data="day", valid_from=""
    ).encode()
    yield b"entity,participant,kind,valid from,capacity kW,afrr up\nA,P,load portfolio,1/1/26,5,1"
    for period in ("t=08:00", "l=24", "m=2026-06-10T08:00", "d=2026-06-10", "n=33"):
        cells = tables.csv(
            {},
            {"price": "u=x"},
            day="d=2026-06-10",
            period=period,
            level="n=5",
            zone="CET",
            end="l=9",
            x="b=1",
        )
        yield sheets.COMPOUND_FILE + f"June\nkW\n{cells}\fNotes\n\nup;1;2".encode()


def read_xml(content):
    document = read_bid_document(content, tables.DIRECTORY)
    assert document.offers or document.objections
    now = datetime(2026, 1, 1, tzinfo=UTC)
    acknowledgement(
        document,
        Reason.REJECTED,
        document.objections,
        summary=document.reading.notes,
        operator=Party("A"),
        now=now,
    )
    for read in (read_report, read_ranked_set):
        with suppress(BadInput):
            read(content)


def xml_seeds():
    start, end = test_entsoe.START, test_entsoe.HOUR_LATER
    extra = (
        test_entsoe_elements.interval("validity_Period.timeInterval", start, end)
        + "<priority>1</priority>"
    )
    series = test_entsoe.series(
        "a", "A01", [(1, 5, 7), (3, ".5", 9)], end=end, extra=extra, resolution="P0DT14M60.0S"
    )
    bids = test_entsoe.document(test_entsoe_elements.within(start, end), series)
    yield from (bids, gzip.compress(bids), b'<?xml version="1.0" encoding="windows-1253"?>' + bids)
    times = " ".join(
        f'{name}="2026-06-10T09:05:00"'
        for name in ("StartTime", "EndTime", "EffTime", "InstrIssueTime")
    )
    figures = "StartMW EndMW DispatchInstructionMW RampUpRate PBOA QBOA Rank SoFlag NonMarginalFlag NetImbalanceVolume MarketBackupPrice"
    row = f"""<R {times} ResourceName="A" InstructionCode="MWOF" DefaultPriceUsage="Y" {" ".join(f'{n}="1"' for n in figures.split())}/>"""
    for name in (
        "DailyDispatchInstr",
        "DailyFinalPhysicalNotifications",
        "5MinImbalPrcSuppInfo",
        "5MinImbalPrc",
    ):
        yield f'<OutboundData DatasetName="PUB_{name}">{row}</OutboundData>'.encode()


def read_market(content):
    with suppress(BadInput):
        read_market_file(content)


def market_seeds():
    dated = {"valid_from": "2026-01-01"}
    more = {
        "calendar": [dated | {"isp2_at": "01:00:00"}],
        "irish_parameters": [dated | {"par_mwh": 1.5e1}],
    }
    return (json.dumps({name: records}).encode() for name, records in (kit.MARKET | more).items())


def mutate(content, most, seed):
    """Mostly within one value, since a broken frame is refused before any value is looked at."""
    rng = random.Random(seed)
    values = list(re.finditer(rb'[^<>",;|\t\r\n{}\[\]]+', content))
    if not values or rng.random() < 0.25:
        return atheris.Mutate(content, most)
    value = rng.choice(values)
    others = rng.choice(values)[0], value[0] + rng.choice(EDGES), rng.choice(EDGES)
    new = rng.choice([atheris.Mutate(value[0], 120)] * 3 + [*others])
    return (content[: value.start()] + new + content[value.end() :])[:most]


READERS = {
    "tables": (read_tables, table_seeds),
    "xml": (read_xml, xml_seeds),
    "market": (read_market, market_seeds),
}

if __name__ == "__main__":
    if sys.argv[1:2] not in ([name] for name in READERS):
        sys.exit(f"Name a reader: {', '.join(READERS)}.")
    read, seeds = READERS[sys.argv[1]]
    sheets.read_workbook = typed_cells
    corpus = Path(mkdtemp())
    for number, content in enumerate(seeds()):
        (corpus / str(number)).write_bytes(content)
    limits = ["-max_total_time=600", "-rss_limit_mb=1024", "-timeout=10", "-max_len=4096"]
    atheris.Setup([sys.argv[0], *limits, *sys.argv[2:], str(corpus)], read, custom_mutator=mutate)
    atheris.Fuzz()
