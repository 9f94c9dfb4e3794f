"""A unit is converted exactly where it is certain, and otherwise refused by name."""

from decimal import Decimal

import pytest

from tests.formats.tables import IRISH, csv, curve_in, read, refusal, table, text, told
from tests.formats.workbooks import WORKBOOKS, Shown


def level(title, cell):
    return {"level": None, title: cell}


def price(title, cell):
    return {"price": None, title: cell}


@pytest.mark.parametrize(
    ("columns", "mw", "euro"),
    [
        (level("Level [kW]", 20500), "20.5", "7"),
        (level("level_gw", "0,0205"), "20.5", "7"),
        (level("Επίπεδο σε kW", 1), "0.001", "7"),
        (level("kW", 20500), "20.5", "7"),
        (level("level_mw", "20 500 kW"), "20.5", "7"),
        ({"level": 20500, "unit": "kW"}, "20.5", "7"),
        ({"level": 20500, "UoM": "kW", "price": "8.55", "Price unit": "ct/kWh"}, "20.5", "85.5"),
        (price("Price (c/kWh)", "11.025") | {"level": "5.5"}, "5.5", "110.25"),
        (price("price in cents per kWh", "8,55"), "5", "85.5"),
        (price("Τιμή (€/kWh)", "0,0855"), "5", "85.5"),
        (price("Price (ct/kWh)", "8.55") | {"currency": "EUR"}, "5", "85.5"),
        (price("price_eur", "-8.55 ct/kWh"), "5", "-85.5"),
        (price("Price (€/MW-h)", 7), "5", "7"),
        (price("Price (€/£)", 7) | {"Currency": "euro"}, "5", "7"),
    ],
)
def test_converted(columns, mw, euro):
    found = curve_in(csv(**columns))
    assert (found.quantities, found.prices) == ((Decimal(mw),), (Decimal(euro),))


def test_units_in_a_row_under_the_headings():
    header, row = table(level=20500, price=8)
    content = text([header, ["", "", "", "", "kW", "(ct/kWh)"], row])
    assert curve_in(content) == curve_in(csv(level="20.5", price=80))
    assert "Column E (level kW): kW was converted, exactly." in told(content).account


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (price("price_gbp", 7), "'gbp' means GBP, and this offer's currency is EUR"),
        (price("Price ($/MWh)", 7), "means USD"),
        (price("Price (p/kWh)", 7), "means GBP"),
        ({"price": "7 CHF"}, "means CHF"),
        ({"price": "¥7"}, "'¥' is not a unit for this column"),
        ({"currency": "GBP"}, "means GBP"),
        ({"Νόμισμα": "XTS"}, "'XTS' is no unit or currency that we know"),
        (price("Price (€/MW/day)", 7), "(Price (€/MW/day))"),
        (price("Price (ct)", 7), "'ct' is half a unit"),
        (price("Price per kWh", 7), "half a unit"),
        ({"price": "7 MW"}, "is a quantity"),
        (level("Level (MWh)", 5), "'MWh' measures energy"),
        (level("Level (%)", 5), "'%' is not a unit for this column"),
        ({"level": "5 €"}, "'€' is not a unit for this column"),
        (level("level_mw", 5) | {"unit": "kW"}, "'mw' and 'kW' contradict each other"),
        (level("level_kw", 5000) | {"indivisible": 2}, "others of their kind have no unit"),
        (IRISH | {"entity": "GU_NI"} | price("price_eur", 7), "this offer's currency is GBP"),
        (IRISH | {"hot start cost (£)": 9}, "this offer's currency is EUR"),
        (IRISH | {"no load cost (€/MWh)": 9}, "takes a sum of money"),
    ],
)
def test_refused_by_name(columns, cause):
    assert cause in refusal(csv(**columns))


def test_a_unit_in_one_cell_says_nothing_of_the_next():
    assert "have no unit" in refusal(csv({"price": "8.55 ct/kWh"}, {"level": 9, "price": "11.02"}))


def test_an_irish_unit_offers_in_its_own_currency():
    columns = IRISH | {"entity": "gu_ni", "hot start (k£)": 9} | price("Price (p/kWh)", 7)
    [data] = read(csv(**columns))
    assert (data.inc.prices, data.hot_start_cost) == ((70,), 9000)


@pytest.mark.parametrize(
    ("title", "cause"),
    [
        ("All prices in £", "'£', in the sheet's title, means GBP"),
        ("In kW", "speaks of 'kW'"),
        ("Prices in ct/kWh", "speaks of 'ct/kWh'"),
    ],
)
def test_a_unit_in_a_title_must_be_borne_out_by_the_headings(title, cause):
    assert cause in refusal(text([[title], *table()]))
    assert curve_in(
        text([[title], *table(**level("level_mw", 5), **price("€/MWh", 7))])
    ).prices == (7,)


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_unit_in_a_cells_format(form):
    def saved(**cells):
        return WORKBOOKS[form](table(**cells))

    found = curve_in(saved(level=Shown(20500, " kW"), price=Shown(7, " €")))
    assert (found.quantities, found.prices) == ((Decimal("20.5"),), (7,))
    assert "'£' means GBP" in refusal(saved(price=Shown(7, "£")))
    assert "format shows it as '%'" in refusal(saved(level=Shown(0.5, "%")))


def test_irish_dec_quantities_that_are_headed_cumulative_get_a_note():
    [note] = told(csv(**IRISH | level("cumulative_mw", 30) | {"direction": "dec"})).notes
    assert "read as output levels" in note
