"""Each column and sheet is used, known to be harmless, or reported."""

import pytest

from market.errors import BadInput
from market.formats.readings import Reading
from market.formats.tables.registry import read_registry_table
from tests.formats.tables import (
    HEADER,
    IRISH,
    ROWS,
    csv,
    curve_in,
    notes,
    read,
    refusal,
    table,
    text,
    told,
)
from tests.formats.workbooks import xlsx


@pytest.mark.parametrize(
    ("other", "usual"),
    [
        ({"Reserve Type": "mFRR"}, {"product": "mFRR"}),
        ({"Τύπος εφεδρείας": "αΕΑΣ"}, {"product": "aFRR"}),
        ({"Min. quantity (MW)": 2}, {"indivisible": 2}),
        ({"Ελάχιστη ποσότητα": 2}, {"indivisible": 2}),
        ({"End period": 40}, {"period": "33-40"}),
        ({"period": None, "Από": 33, "Έως": 40}, {"period": "33-40"}),
        ({"day": None, "Delivery date": "2026-06-11"}, {"day": "2026-06-11"}),
        ({"price": None, "Offer price": 8}, {"price": 8}),
        ({"price": None, "€/MWh": 8}, {"price": 8}),
        ({"entity": None, "Resource Name": "B"}, {"entity": "B"}),
        (IRISH | {"day": None, "Trade Date": "2026-06-10"}, IRISH),
        (IRISH | {"Cold Start-up Cost (€)": 900}, IRISH | {"cold_start_cost": 900}),
        (IRISH | {"Settlement period": 23}, IRISH | {"period": 23}),
    ],
)
def test_the_usual_other_headings(other, usual):
    assert (read(csv(**other)), notes(csv(**other))) == (read(csv(**usual)), "")


@pytest.mark.parametrize(
    "columns", [{"trade date": "2026-06-09"}, {"bid price": 9}, {"power": 400}]
)
def test_such_a_heading_yields_to_the_usual_one_with_a_note(columns):
    assert read(csv(**columns)) == read(csv())
    assert f"({next(iter(columns))}): this heading is not known" in notes(csv(**columns))


@pytest.mark.parametrize(
    ("columns", "nearest"),
    [
        ({"service": "aFRR"}, "product"),
        ({"Market": "FCR capacity"}, "product"),
        ({"prodcut": "mFRR"}, "product"),
        ({"Indivisable": 2}, "indivisible_mw"),
        ({"divisible": "no"}, "indivisible_mw"),
        ({"last period of block": 36}, "to_period"),
        ({"Offer end": "09:00"}, "period_end"),
        ({"money": "GBP"}, "currency"),
        ({"measured": "kW"}, "quantity_unit"),
        ({"CCGT configuration": "2GT"}, "mode"),
        ({"": "aFRR"}, "product"),
        (IRISH | {"ISP": 23}, "period"),
        (IRISH | {"slot": 23}, "period"),
        (IRISH | {"when": "10:00"}, "period"),
        (IRISH | {"day": None, "for": "10/06/2026"}, "day"),
        (IRISH | {"warm startt cost": 9000}, "warm_start_cost"),
    ],
)
def test_an_unknown_column_that_would_change_the_offer_is_refused(columns, nearest):
    said = refusal(csv(**columns))
    assert f"({list(columns)[-1] or 'no heading'})" in said
    assert f"head it {nearest} " in said


@pytest.mark.parametrize("cells", [("active", "cancelled"), ("yes", "no"), ("", "ακύρωση")])
def test_a_column_that_holds_rows_back_is_refused(cells):
    assert "every row counts" in refusal(csv(*({"state": cell} for cell in cells)))


@pytest.mark.parametrize(
    "columns",
    [
        {"marginal cost": 61.5},
        {"checked on": "2026-06-01"},
        {"local": "09:00"},
        {"firm": "yes"},
        {"mdoe": "1GT"},
        {"comment": "5"},
    ],
)
def test_other_figures_dates_and_times_get_a_note(columns):
    assert read(csv(**columns)) == read(csv())
    assert "It was not read; the nearest known heading is" in notes(csv(**columns))


@pytest.mark.parametrize(
    "columns",
    [
        {"comment": "aFRR next week, at £80"},
        {"Παρατηρήσεις": "2026-06-01"},
        {"desk": "North"},
        {"type": "CCGT"},
        {"Last updated": "2026-06-09 10:00"},
        {"": "0"},
        {"Bid ID": "8812"},
        {"anything": ""},
    ],
)
def test_remarks_are_harmless(columns):
    assert (read(csv(**columns)), notes(csv(**columns))) == (read(csv()), "")


def test_the_reading_names_each_column():
    assert told(text([["June"], *table(desk="North")], ";")).account == [
        "Read as text in UTF-8, separated by semicolons.",
        "Row 2 is the header: A (entity) as entity, B (day) as day, C (period) as period, "
        "D (direction) as direction, E (level) as level, F (price) as price.",
        "Row 1: taken for a title, 'June'.",
        "Column G (desk) holds remarks, and was left aside.",
    ]


def test_a_known_column_that_this_kind_of_offer_has_no_use_for():
    assert "no meaning for an offer of energy" in notes(csv(no_load_cost=40))
    assert "no meaning for Irish simple data" in notes(
        csv(**IRISH | {"period": 3, "hot_start_cost": 9})
    )
    for columns in ({"product": "aFRR"}, {"indivisible": 2}, {"to period": 4}):
        assert "no meaning for Irish day complex data; clear it" in refusal(csv(**IRISH | columns))
    assert notes(csv(**IRISH, product="energy", indivisible=0)) == ""


def test_an_empty_product_under_a_filled_one_gets_a_note():
    said = notes(csv({"product": "aFRR"}, {"product": "", "level": 9}))
    assert said.startswith("Row 3, column G (product): empty, unlike the row above")


def test_a_missing_period_column_is_named_once():
    assert refusal(csv({}, {}, period=None)).splitlines() == [
        "row 1: the header has no period column; add one, with all for the whole day."
    ]


def test_a_decimal_comma_that_spills_into_an_empty_column():
    rows = [[*HEADER, "indivisible"], [*ROWS[0][:5], 80, ""], [*ROWS[1][:5], "85,5", ""]]
    assert "row 3: there are more cells than headings" in refusal(text(rows))


def test_stray_quotes_swallow_no_rows():
    rows = [[*HEADER, "note"], [*ROWS[0], '"one'], [*ROWS[1], ""], [*ROWS[2], 'two"']]
    assert "row 2: a quotation mark is left open" in refusal(text(rows))
    assert curve_in(csv(note='"one;\ntwo"')).prices == (7,)


@pytest.mark.parametrize(
    ("sheets", "cause"),
    [
        (
            {"Late": table(price=None, tariff=9)},
            "sheet 'Late', row 1: the header has no column for price",
        ),
        ({"Late": table()[1:]}, "sheet 'Late': it seems to hold offers, and has no header"),
        ({"aFRR": table()}, "the title 'aFRR' names a reserve"),
        ({"B": [["Product:", "mFRR"], *table()]}, "names a reserve"),
        (
            {"B": [*table(), [], *table(mode="2GT")]},
            "row 2: this looks like an offer, and stands above",
        ),
        ({"B": [["Data for 10/06/2026"], *table(**IRISH, day=None)]}, "names a day"),
    ],
)
def test_what_stands_outside_the_table(sheets, cause):
    assert cause in refusal(xlsx(First=table(), **sheets))


def test_other_sheets_are_read_too_or_named():
    units = [["entity", "mode", "day"], ["A", "2GT", "2026-06-10"]]
    content = xlsx(
        **{"mFRR energy": table()},
        Late=table(period=34, price=None, **{"bid price": 9}),
        Units=units,
    )
    assert [(c.from_period, c.prices) for c in read(content)[0].curves] == [(33, (7,)), (34, (9,))]
    assert notes(content).startswith("Sheet 'Units' was passed over: it has no direction or price")


def test_the_registrys_table_is_accounted_for_too():
    def registry(**more):
        row = {
            "entity": "A",
            "participant": "P",
            "kind": "load portfolio",
            "from": "2026-01-01",
            "capacity (kW)": 1500,
        } | more
        reading = Reading()
        market, _ = read_registry_table(text([row, row.values()]).encode(), reading)
        return market.entities[0].characteristics[0].capacity_mw, reading.notes

    assert registry(site="North") == (1.5, [])
    assert "column f (voltage)" in registry(voltage=150)[1][0].lower()
    with pytest.raises(BadInput, match="head it technical_minimum_mw"):
        registry(technical_min_mw=1)


@pytest.mark.parametrize(
    "title",
    [
        "Acme Energy aFRR",
        "Αιγαίο Ενέργεια: mFRR",
        "Capacity",
        "Reserve offers",
        "Εφεδρείες",
        "Προσφορές Ισχύος Εξισορρόπησης",
        "aFRRUp",
    ],
)
def test_a_title_of_capacity_over_energy_offers(title):
    assert "names a reserve" in refusal(f"{title}\n{csv()}")
    assert read(f"{title}\n{csv(product='aFRR')}")[0].product == "AFRR"


@pytest.mark.parametrize(
    "title", ["mFRR energy", "Προσφορές ενέργειας aFRR", "Acme Energy", "Capacity: 400 MW"]
)
def test_a_title_that_fits_energy_offers(title):
    assert notes(f"{title}\n{csv()}") == ""


@pytest.mark.parametrize("title", ["16th June 2027", "16-Jun-27", "June 16 2027", "COD 20270616"])
def test_a_day_in_the_title_of_irish_default_data(title):
    undated = csv(**IRISH, day=None)
    assert "names a day" in refusal(f"{title}\n{undated}")
    assert read(f"Exported on {title}\n{undated}") == read(undated)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([{"Product description": "aFRR"}], "head it product"),
        ([{"Market": "Balancing Capacity Market"}], "head it product"),
        ([{"Service": "Secondary reserve"}], "head it product"),
        ([IRISH | {"day": None, "Reference date": "2026-06-10"}], "head it day"),
        ([IRISH | {"Slot": "TP23"}], "head it period"),
        ([{"Submit": "x"}, {"level": 9}], "every row counts"),
        ([{"Send?": 1}, {"level": 9, "Send?": 0}], "every row counts"),
        ([{"Κατάσταση": "Ακυρωμένη"}], "every row counts"),
        ([{"State": "On hold"}], "every row counts"),
    ],
)
def test_a_column_whose_values_betray_it(changes, cause):
    assert cause in refusal(csv(*changes))


@pytest.mark.parametrize(
    "column",
    [
        {"businessType": "A96"},
        {"Service": "Upward aFRR product for the north"},
        {"Kind": "Non-divisible"},
        {"capacity_mw": 400},
        {"production": 250},
        {"max quantity": 400},
        {"model": 3},
        {"price": None, "Price (€/MW/h)": 7},
    ],
)
def test_a_column_that_gets_a_note_and_changes_nothing(column):
    assert f"({list(column)[-1]})" in notes(csv(**column))
    assert read(csv(**column)) == read(csv())


def test_a_sheet_to_look_things_up_in_is_no_table_of_offers():
    assert "'Limits' was passed over" in notes(xlsx(S=table(), Limits=[["up", 9999, -9999]]))
