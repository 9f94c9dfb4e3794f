"""IPTO's published offers for 29 April 2022, and its capacity offers for 11 November 2021."""

import csv
import io
import json
from collections import Counter
from decimal import Decimal

import pytest
from django.db import transaction
from lxml import etree
from python_calamine import CalamineWorkbook

from tests import kit
from tests.formats.workbooks import xlsx

DAY, CLOSED = "2022-04-29", "2022-04-28T16:45:00+03:00"


def steps_of(path):
    """The rows of an IPTO publication whose quantity is not zero."""
    if path.suffix == ".csv":
        rows = list(csv.reader(path.read_text().splitlines()))
    else:
        rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    steps = (
        (f"{at} 00:00:00"[:19], *words, *(Decimal(str(n)) for n in (mw, price, least)))
        for at, *words, mw, price, least in rows[1:]
    )
    return Counter(step for step in steps if step[-3])


def published(real_day):
    return steps_of(next(real_day.glob("*.xlsx")))


def replay(path, folder, *exports):
    """Submit, seal and export, and then take it all back."""
    with transaction.atomic():
        ran = kit.run("submit_offers", path, "--json")
        assert ran.status == 0, ran.err
        kit.set_time(CLOSED)
        assert "73 entries, 1 automatic, 0 in breach" in kit.run("close_gates").out
        for name in ("ipto.csv", *exports):
            layout = ["--layout", "ipto"] if name.startswith("ipto") else []
            assert kit.run("export_offers", DAY, "--output", folder / name, *layout).status == 0
        transaction.set_rollback(True)
    return json.loads(ran.out)["offers"]


def test_it_replays_to_iptos_own_rows(real_market, real_day, tmp_path):
    offers = replay(real_day / "offers.csv", tmp_path, "ipto.xlsx")
    assert [offer["status"] for offer in offers] == ["VALIDATED"] * 72
    assert sum(bool(offer["warnings"]) for offer in offers) == 2
    assert published(real_day).total() == 17_692
    assert (
        steps_of(tmp_path / "ipto.csv") == steps_of(tmp_path / "ipto.xlsx") == published(real_day)
    )


def greek_windows(rows):
    titles = [
        "Μονάδα",
        "Λειτουργία",
        "Ημέρα",
        "Περίοδος",
        "Κατεύθυνση",
        "Βήμα",
        "Αθροιστική (MW)",
        "Τιμή (€)",
        "Αδιαίρετη",
    ]
    output = io.StringIO(newline="")
    writer = csv.writer(output, delimiter=";")
    writer.writerows([["Προσφορές"], titles])
    for entity, mode, _, period, direction, step, *figures in rows[1:]:
        side = {"UP": "Άνω", "DOWN": "Κάτω"}[direction]
        writer.writerow(
            [entity, mode, "29/4/2022", period, side, step, *(n.replace(".", ",") for n in figures)]
        )
    return output.getvalue().encode("cp1253")


@pytest.mark.parametrize("name", ["theirs.xlsx", "greek.csv", "ours.csv", "ours.xlsx", "ours.xml"])
def test_every_format_gives_the_same_book(real_market, real_day, shared, tmp_path, name):
    replay(real_day / "offers.csv", tmp_path, "book.csv", *([name] if "ours" in name else []))
    book = (tmp_path / "book.csv").read_text()
    rows = list(csv.reader((real_day / "offers.csv").read_text().splitlines()))
    if name == "theirs.xlsx":
        (tmp_path / name).write_bytes(
            xlsx(Offers=[rows[0], *([*r[:6], *(n and float(n) for n in r[6:])] for r in rows[1:])])
        )
    elif name == "greek.csv":
        (tmp_path / name).write_bytes(greek_windows(rows))
    elif name == "ours.xml":
        schema = etree.XMLSchema(
            file=shared / "data/entsoe/xsd/iec62325-451-7-reservebiddocument_v7_4.xsd"
        )
        schema.assertValid(etree.parse(tmp_path / name))
    assert len(replay(tmp_path / name, tmp_path, "book.csv")) == 72
    assert (tmp_path / "book.csv").read_text() == book


def test_the_capacity_day_replays_to_iptos_own_rows(sandbox, shared, tmp_path):
    def export(layout):
        return kit.run("export_offers", "2021-11-11", "--layout", layout, "--output", output).out

    folder, output = shared / "data/ipto-capacity-2021-11-11", tmp_path / "ipto.csv"
    kit.set_time("2021-11-10T12:00+02:00")
    kit.run("load_market", folder / "market.json")
    assert "192 validated, 0 rejected" in kit.run("submit_offers", folder / "offers.csv").out
    kit.set_time("2021-11-10T16:45+02:00")
    export("ipto-capacity")
    header, *rows = output.read_text("utf-8-sig").splitlines()
    assert header == "ID_PERIOD,DIR,SERVICETYPE,QUANTITY_MW,PRICE,MINQUANTITY"
    assert (len(rows), steps_of(output)) == (25_344, published(folder))
    assert "Left out: 192 capacity offers, which the layout ipto-capacity holds." in export("ipto")


def test_the_capacity_layout_says_that_it_leaves_energy_out(trader, tmp_path):
    trader.submit(kit.offer())
    ran = kit.run(
        "export_offers", kit.DAY, "--layout", "ipto-capacity", "--output", tmp_path / "a.csv"
    )
    assert "Left out: 2 energy offers, which the layout ipto holds." in ran.out
