"""Pasted text is read as a file is, and the editor's place supplies what it leaves out."""

import pytest

from tests.kit import DAY, DAY_BEFORE

READ = """query ($text: String!, $into: PasteTargetInput!) { readPasted(text: $text, into: $into) {
  notes block { column step values } offerData { inc { prices } dec { prices } noLoadCost }
  offer { curves { direction fromPeriod toPeriod quantities prices } } } }"""
INTO = {
    "entity": "GAS",
    "day": DAY,
    "kind": "ENERGY",
    "direction": "UP",
    "fromPeriod": 5,
    "toPeriod": 8,
    "headings": ["MW", "Price"],
}


def read(api, text, **into):
    return api.ask(READ, text=text, into=INTO | into)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("200\t10.5\n400\t1234.5\n", None),
        ("MW1\tPrice1\r\n200\t10,5\r\n400\t1.234,5 €\r\n", None),
        ("price (ct/kWh);level kW\n1,05;200000\n123,45;400000", None),
        ("200 MW\t10.5\t7\n400 MW\t1234.5\t", "Row 1: what stands right of column B"),
        ("MW\tPrice\tHeat rate\n200\t10.5\t7.1\n400\t1234.5\t7.3", "Column C (Heat rate)"),
    ],
)
def test_a_block_of_steps(viewer, text, note):
    found = read(viewer, text)
    columns = {one["column"]: list(map(float, one["values"])) for one in found["block"]}
    assert columns == {"QUANTITY": [200, 400], "PRICE": [10.5, 1234.5]}
    assert [told[: len(note or "")] for told in found["notes"]] == ([note] if note else [])


def test_a_bare_block_takes_the_headings_of_its_place_and_keeps_its_gaps(viewer):
    found = read(viewer, "10,5\t\n\t400\n", headings=["Price 1", "MW 2", "Price 2"])
    assert found["block"] == [
        {"column": "PRICE", "step": 1, "values": ["10.5", None]},
        {"column": "QUANTITY", "step": 2, "values": [None, "400"]},
    ]


def test_a_table_names_its_own_periods_and_directions(viewer):
    text = (
        "time\tdirection\tMW\tprice\n08:00-09:00 CET\tup\t400\t90\n09:00-10:00 CET\tdown\t400\t50"
    )
    assert [list(one.values()) for one in read(viewer, text)["offer"]["curves"]] == [
        ["UP", 33, 36, ["400"], ["90"]],
        ["DOWN", 37, 40, ["400"], ["50"]],
    ]
    [curve] = read(viewer, "step\tMW\tprice\n2\t400\t90\n1\t200\t80")["offer"]["curves"]
    assert list(curve.values()) == ["UP", 5, 8, ["200", "400"], ["80", "90"]]


def test_of_a_portfolio_only_the_editors_offer_is_taken(viewer):
    rows = [
        f"{entity},{DAY_BEFORE},all,up,90,{price}" for entity, price in (("WIND", 1), ("gas", 2))
    ]
    found = read(viewer, "\n".join(["entity,day,period,direction,level_mw,price", *rows]))
    assert found["offer"]["curves"][0]["prices"] == ["2"]
    assert ["left aside" in found["notes"][0], DAY_BEFORE in found["notes"][1]] == [True, True]


def test_irish_data(viewer):
    text = "direction\tMW\tprice\tno load cost\ninc\t100\t70\t400\ndec\t100\t50\t"
    found = read(viewer, text, entity="GU_1", kind="DAY_COMPLEX")["offerData"]
    assert found == {"inc": {"prices": ["70"]}, "dec": {"prices": ["50"]}, "noLoadCost": "400"}


@pytest.mark.parametrize(
    ("text", "into", "cause"),
    [
        ("200\tten", {}, "row 1, column B (Price): 'ten' is not a number"),
        ("200\t1,234", {}, "ambiguous"),
        ("MW\tPrice ($)\n200\t10", {}, "never converted"),
        ("MW\tPrice\n", {}, "no figures"),
        ("", {}, "no figures"),
        ("1\t2", {"headings": []}, "headings"),
        ("1\t2", {"kind": "NON_AVAILABILITY"}, "kind"),
        ("MW\tPrice\tDirecton\n200\t10\tdown", {}, None),
        ("cumulative_mw\tprice\n200\t10", {"direction": "DOWN"}, "basis cumulative"),
        ("product\tMW\tprice\nFCR\t20\t10", {}, "just one offer of this kind"),
        ("hour\tMW\tprice\n1\t400\t10\n2\t400\t11", {}, "may be hours or periods"),
    ],
)
def test_what_is_in_doubt_is_refused_or_noted(viewer, text, into, cause):
    if cause is None:
        assert "nearest known heading is direction" in read(viewer, text)["notes"][0]
    else:
        code, message = viewer.error(READ, text=text, into=INTO | into)
        assert (code, cause in message) == ("BAD_INPUT", True), message
