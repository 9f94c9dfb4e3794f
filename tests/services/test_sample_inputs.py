"""Sample files that the first release misread or wrongly refused, each with its right result."""

import json

import pytest

from market import models
from market.errors import BadInput
from market.formats.files import File
from market.plumbing import clock
from market.rulebooks.greece.curves import Offer, by_slot
from market.services.offers.offer_files import OfferFile
from market.services.operating.installation import initialise
from tests import kit

SAME_AS = {
    "clean.csv": [
        *("clean-bids.xml", "clean-calculated.xlsx", "02-period-as-clock-range.csv"),
        *("03-column-period-end.csv", "03-column-end.csv", "05-merged-entity-and-day.xlsx"),
        *("08-kw-in-heading.csv", "08-cents-per-kwh-in-heading.csv", "10-second-sheet.xlsx"),
        *("14-long-resolution.xml", "15-says-utf-16-is-utf-8.xml", "17-zipped.zip"),
        *("17-gzipped.csv.gz", "18-html-table.xls"),
    ],
    "clean-afrr.csv": ["03-column-reserve-type.csv", "05-merged-product.xlsx"],
    "clean-indivisible.csv": ["03-column-min-quantity.csv"],
    "clean-irish-complex.csv": ["03-column-trade-date.csv", "03-column-hot-startup-cost.csv"],
    "clean-irish-simple.csv": ["21-bst.csv"],
    "clean-irish-pounds.csv": [],
}
REFUSED = {
    "01-formula-stored-as-zero.xlsx": "'=80+5.5' was never calculated",
    "01-formula-stored-as-nothing.xlsx": "'=E2+30' was never calculated",
    "03-column-isp.csv": "column C (ISP)",
    "04-error-value.xlsx": "G2: the cell holds the error #N/A",
    "06-hours-under-ora.csv": "may be hours or periods",
    "08-pounds-in-heading.csv": "means GBP",
    "08-pounds-in-cell.csv": "means GBP",
    "09-filtered-row.xlsx": "row 4: hidden",
    "11-time-24-00.xlsx": "24:00 is where a day ends",
    "12-series-outside-document.xml": "outside the document's interval",
    "12-validity-period.xml": "validity_Period",
    "19-range-became-date.xlsx": "turns a range such as 1-4 into a date",
    "20-no-period-column.csv": "no period column",
}


@pytest.fixture
def inputs(db, shared):
    initialise(sandbox=True)
    kit.set_time("2027-06-15T10:00+03:00")
    kit.load(json.loads((shared / "inputs/market.json").read_text()))
    return shared / "inputs"


def validated(path):
    actor = models.Actor.command_line()
    file = OfferFile.read(File(path.name, path.read_bytes()), actor)
    [verdict] = file.check(actor=actor, at=clock.read().market)
    assert verdict.grounds == []
    if not isinstance(offer := verdict.proposal, Offer):
        return offer
    steps = {
        slot: (c.quantities, c.prices, c.indivisible) for slot, c in by_slot(offer.curves).items()
    }
    return offer.entity, offer.day, offer.product, steps


@pytest.mark.parametrize("clean", SAME_AS)
def test_read_as_meant(inputs, clean):
    meant = validated(inputs / clean)
    assert {name: validated(inputs / name) for name in SAME_AS[clean]} == dict.fromkeys(
        SAME_AS[clean], meant
    )


def test_refused_with_the_cause(inputs):
    for name, cause in REFUSED.items():
        with pytest.raises(BadInput) as raised:
            validated(inputs / name)
        assert cause in str(raised.value), name


def test_by_command(inputs):
    assert kit.run("submit_offers", inputs / "07-two-bids.xml").status == 0
    assert (
        "would withdraw the whole" in kit.run("submit_offers", inputs / "07-cancel-one-bid.xml").out
    )
    repeated = kit.run("load_market", inputs / "13-market-repeated-key.json")
    assert (repeated.status, "'capacity_mw' is repeated" in repeated.err) == (2, True)
    for name in ("clean-semo-price.xml", "16-semo-default-price.xml"):
        assert kit.run("load_semo_report", inputs / name).status == 0
    prices = models.PublishedPrice.objects.order_by("starts_at")
    assert [f"{p.starts_at:%H:%M} {p.backup_price}" for p in prices] == ["09:00 91.3", "09:05 88.4"]
