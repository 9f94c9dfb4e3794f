from contextlib import suppress
from datetime import datetime, time
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market.errors import BadInput
from market.formats.entsoe.reading import read_bid_document
from market.formats.files import ExportedOffer
from market.formats.tables import layouts
from market.formats.tables.sheets import read_sheets
from market.rulebooks.greece.curves import Product, by_slot
from tests.formats.tables import CURVES, DIRECTORY, HEADER, ROWS, one_row, read, refusal, text
from tests.formats.workbooks import ods, xls, xlsx, zipped
from tests.rulebooks.greek import CALENDAR, DAY, DOWN, any_terms, curve, numbers, valid_curves

GREEK_WINDOWS = """Προσφορές Ιουνίου;;;;;;\r\n;;;;;;\r
Τιμή (€/MWh);Σχόλιο;Μονάδα;Ημερομηνία;Περίοδος;Κατεύθυνση;Level (MW)\r
85,5;"πρώτο; βήμα";ΜΟΝΑΔΑ-1;10/6/2026;όλες;Άνω;200\r\n;;;;;;\r
1.234,56 €;;  μοναδα-1 ;10 Ιουνίου 2026;1–96;ΑΝΩ;400,1\r
-7;;ΜΟΝΑΔΑ-1;10.06.26;1 to 96;κάτω;400,1\r\n"""
WIDE = [
    [
        "Unit",
        "Date",
        "Periods",
        "Dir",
        "Level 1 (MW)",
        "Price 1",
        "Step 2 level",
        "Step 2 price (EUR)",
    ],
    ["ΜΟΝΑΔΑ-1", DAY, "all", "Upward", 200, 85.5, 400.1, 1234.56],
    ["ΜΟΝΑΔΑ-1", 46183, "all", "downward", 400.1, -7],
]
SAME_OFFER = {
    "plain": text().encode(),
    **{
        encoding: text().encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1253")
    },
    "tabs and CRLF": text(separator="\t", end="\r\n").encode("utf-16"),
    "carriage returns": text(end="\r").encode(),
    "sep= line": f"sep=|\n{text(separator='|')}".encode(),
    "spaces after commas": text(separator=", ").encode(),
    "Greek Windows": GREEK_WINDOWS.encode("cp1253"),
    "xlsx": xlsx(
        Notes=[["About"]], Offers=[["June"], [], HEADER, *ROWS], Old=[HEADER, *ROWS], hidden=["Old"]
    ),
    "xls": xls([HEADER, *ROWS]),
    "ods": ods([HEADER, *ROWS]),
    "wide": xlsx(Offers=WIDE),
}


@pytest.mark.parametrize("form", SAME_OFFER)
def test_one_offer_however_it_is_saved(form):
    [offer] = read(SAME_OFFER[form])
    assert (offer.entity, offer.day, offer.curves) == ("ΜΟΝΑΔΑ-1", DAY, CURVES)


def test_a_western_code_page_is_told_from_the_greek_one():
    assert read(text(one_row(entity="Société")).encode("cp1252"))[0].entity == "Société"


@pytest.mark.parametrize(
    ("typed", "clue", "value"),
    [
        ("85,5", "5", "85.5"),
        ("1.234,56", "5", "1234.56"),
        ("1,234.56", "5", "1234.56"),
        ("1\u202f234,5", "5", "1234.5"),
        ("1'234.5", "5", "1234.5"),
        ("\u221212.5", "5", "-12.5"),
        ("-€ 12", "5", "-12"),
        ("(12.50)", "5", "-12.5"),
        ("12,5\xa0EUR/MWh", "5", "12.5"),
        ("1.234", "5,5", "1234"),
        ("1.234", "5.5", "1.234"),
        ("0,125", "5", "0.125"),
        ("1.23E+03", "5", "1230"),
        ("-8,551e1", "5", "-85.51"),
        ("5E-2", "5", "0.05"),
        ("45.300000000000004", "5", "45.3"),
        ("-85,09999999999999", "5", "-85.1"),
        ("45.3000001", "5", "45.3000001"),
    ],
)
def test_numbers(typed, clue, value):
    assert read(text(one_row(level=clue, price=typed), ";"))[0].curves[0].prices == (
        Decimal(value),
    )


@pytest.mark.parametrize(
    ("typed", "clue", "cause"),
    [
        ("1.234", "5", "is ambiguous: it may be 1.234 or 1234"),
        ("1,234", "5", "is ambiguous"),
        ("85,5", "5.5", "another decimal mark"),
        *(
            (bad, "5", "is not a number")
            for bad in ("NaN", "1_0", "12,34,5", "#N/A", "1 2", "٣", "45€50")
        ),
        ("", "5", "the price is missing"),
        ("1E+400", "5", "is not a number"),
    ],
)
def test_a_price_is_never_guessed(typed, clue, cause):
    assert cause in refusal(text(one_row(level=clue, price=typed), ";"))


def test_a_decimal_comma_that_splits_a_cell_is_refused():
    assert "row 2: there are more cells than headings" in refusal(text(one_row(price="85,5")))


def test_spreadsheet_noise():
    header = [*HEADER[:2], "Start (CET)", *HEADER[3:]]
    [offer] = read(
        xlsx(S=one_row(header, period=time(16, 14, 59, 999998), price=45.300000000000004))
    )
    assert (offer.curves[0].prices, offer.curves[0].from_period) == (numbers("45.30"), 66)
    assert read(xlsx(S=one_row(price=45.305)))[0].curves[0].prices == numbers("45.305")


@pytest.mark.parametrize(
    "typed",
    [
        "2026-06-10",
        "2026/6/10",
        "20260610",
        "10/06/2026",
        "10-Jun-26",
        "June 10, 2026",
        "Wednesday 10th June 2026",
        "10 Ιουν 2026",
        "2026-06-10 00:00:00",
        "46183",
    ],
)
def test_days(typed):
    assert read(text(one_row(day=typed), ";"))[0].day == DAY


@pytest.mark.parametrize(
    ("day", "start", "expected"),
    [
        ("2026-06-10", "16:15 CET", ("2026-06-10", 66)),
        ("2026-06-10", "4:15 PM Athens", ("2026-06-10", 62)),
        ("2026-06-30", "00:30 Athens", ("2026-06-30", 95)),
        ("", "2026-07-01T00:30+03:00", ("2026-06-30", 95)),
        ("", "2026-06-09T22:00:00Z", ("2026-06-10", 1)),
        ("2026-10-25", "02:15 CEST", ("2026-10-25", 10)),
        ("2026-10-25", "02:15+01:00", ("2026-10-25", 14)),
    ],
)
def test_periods_by_start_time(day, start, expected):
    [offer] = read(text(one_row(day=day, period=start)))
    assert (str(offer.day), offer.curves[0].from_period) == expected


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"day": "06/30/2026"}, "month first"),
        ({"day": "31/06/2026"}, "not a day of the calendar"),
        ({"period": "16:15"}, "needs its zone"),
        ({"period": "16:20 CET"}, "no period of 2026-06-10 starts at 16:20"),
        ({"period": "03:15 Athens", "day": "2026-10-25"}, "comes twice"),
        ({"period": "02:15 CET", "day": "2027-03-28"}, "no period"),
        ({"period": datetime.fromisoformat("2026-01-12")}, "needs its zone"),
        ({"direction": "sideways"}, "use up or down"),
    ],
)
def test_what_stays_ambiguous_is_refused_with_its_cause(cells, cause):
    assert cause in refusal(xlsx(S=one_row(**cells)))


def test_all_faults_come_at_once_with_sheet_row_and_column():
    rows = [HEADER, ["A", "soon", 1, "up", "x", 1], ROWS[0], ["", "2026-06-10", 1, "up", 1, "y"]]
    assert [line.partition(":")[0] for line in refusal(xlsx(June=rows)).splitlines()] == [
        "sheet 'June', row 2, column B (day)",
        "sheet 'June', row 2, column E (level_mw)",
        "sheet 'June', row 4, column A (entity)",
        "sheet 'June', row 4, column F (price_eur)",
    ]


@pytest.mark.parametrize("first", ["41", "10:00 CET", "41-60"])
def test_a_column_for_the_last_period(first):
    [found] = read(text(one_row([*HEADER, "To period"], period=first, last=60)))[0].curves
    assert (found.from_period, found.to_period) == (41, 60)
    assert "already ends" in refusal(text(one_row([*HEADER, "To period"], period="all", last=60)))


def test_the_basis_is_never_guessed():
    header = [*HEADER[:4], "Quantity (MW)", "price"]
    assert read(text(one_row(header)))[0].curves[0].quantities == (5,)
    assert "level_mw or cumulative_mw" in refusal(text(one_row(header, direction="down")))


def test_steps_are_ordered_by_their_numbers_and_a_gap_is_refused():
    def table(*steps):
        return text([[*HEADER, "step"], *(["A", DAY, 1, "up", step, step, step] for step in steps)])

    assert read(table(2, 1))[0].curves[0].prices == (1, 2)
    assert len(read(table(1, 2, 1, 2))[0].curves) == 2
    assert "no step 2" in refusal(table(1, 3))
    assert "also in row 3" in refusal(table(1, 2, 2))


def test_irish_curves():
    simple, default = read(
        """unit,day,period,direction,quantity,price,no-load cost,cost reflective
        GU_1,2026-06-10,3-4,inc,-5.125,10.00,,
        GU_1,2026-06-10,3-4,dec,100,5,,
        GU_1,,,inc,100,50,400,yes
        GU_1,,,dec,100,40,,"""
    )
    assert (simple.source, simple.from_period, simple.to_period, simple.inc.quantities) == (
        "SIMPLE",
        3,
        4,
        numbers("-5.125"),
    )
    assert (default.source, default.no_load_cost, default.cost_reflective) == (
        "DEFAULT_COMPLEX",
        400,
        True,
    )


def exported(curves, entity="A", mode=""):
    return [
        ExportedOffer(
            participant="P", entity=entity, mode=mode, product=Product.ENERGY, curves=curves
        )
    ]


@settings(max_examples=15)
@given(
    st.data(),
    st.sampled_from(["a.csv", "a.xlsx"]),
    st.sampled_from([layouts.offer_table, layouts.workbook_to_edit]),
)
def test_what_we_export_reads_back_the_same(data, name, layout):
    curves = data.draw(valid_curves(data.draw(any_terms())))
    [offer] = read(layout(name, CALENDAR.day(DAY), exported(curves)))
    steps = [
        {slot: (c.quantities, c.prices) for slot, c in by_slot(found).items()}
        for found in (offer.curves, curves)
    ]
    assert steps[0] == steps[1]


@pytest.mark.parametrize("code", ["=1+1", "+A", "-A", "@A", "'=A", "007"])
def test_text_never_becomes_a_formula_and_negative_prices_stay_numbers(code):
    for name in ("a.csv", "a.xlsx"):
        content = layouts.offer_table(
            name, CALENDAR.day(DAY), exported([curve(DOWN, "5", "-7.5", last=1)], code, code)
        )
        assert [(offer.entity, offer.mode) for offer in read(content)] == [(code, code)]
        row = read_sheets(content, len)[0].rows[1]
        if name == "a.csv":
            assert (row[0][0] in "=+-@", row[7]) == (False, "-7.50")
        else:
            assert (row[0].lstrip("'"), row[7]) == (code.lstrip("'"), -7.5)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: text().encode() + b"\xe9", "line 4: this is not readable text"),
        (lambda: b"x" * (20 * 1024 * 1024 + 1), "20 MB"),
        (lambda: b"a\n" * 500_002, "500,000 rows"),
        (lambda: zipped({"xl/worksheets/sheet1.xml": "<row/>" * 500_002}), "500,000 rows"),
        (lambda: zipped({"xl/sharedStrings.xml": " " * (101 * 1024 * 1024)}), "larger than 100 MB"),
        (lambda: xlsx(S={0: HEADER, 1_048_575: {16_383: 1}}), "far beyond its data"),
        (lambda: zipped({"word/document.xml": "<a/>"}), "no spreadsheet"),
        (lambda: SAME_OFFER["xlsx"][:900], "damaged"),
        (lambda: text([HEADER]), "no offers"),
        (lambda: text([HEADER[:-1]]), "no column for price"),
        (lambda: text([[*HEADER, "Price"]]), "means the same"),
        (
            lambda: text([[*HEADER, "note"], [*ROWS[0], '"open'], ROWS[1]]),
            "quotation mark is left open",
        ),
    ],
)
def test_files_past_a_limit_or_beyond_reading(make, cause):
    assert cause in refusal(make())


def mutated(original):
    edit = st.tuples(
        st.integers(0, len(original)),
        st.integers(0, 6),
        st.binary(max_size=4) | st.sampled_from([b",", b'"', b"-", b":", b"9999"]),
    )

    def apply(edits):
        content = original
        for at, cut, inserted in edits:
            content = content[:at] + inserted + content[at + cut :]
        return content

    return st.lists(edit, min_size=1, max_size=4).map(apply)


TIMED = text(one_row(day="10 June 2026", period="2026-06-10 16:15:00+02:00")).encode()


@settings(max_examples=1500)
@given(
    st.binary(max_size=200)
    | st.one_of(
        map(mutated, [TIMED, *(SAME_OFFER[n] for n in ("plain", "utf-16", "Greek Windows"))])
    )
)
def test_no_text_gives_anything_but_offers_or_a_refusal(content):
    with suppress(BadInput):
        assert read(content)
    assert read_bid_document(content, DIRECTORY).objections


@settings(max_examples=60)
@given(st.one_of(mutated(SAME_OFFER[name]) for name in ("xlsx", "xls", "ods")))
def test_no_workbook_gives_anything_but_offers_or_a_refusal(content):
    with suppress(BadInput):
        assert read(content)


def test_faults_beyond_the_list_are_each_counted_once():
    header, row = one_row(price="x")
    assert "and 100 more faults" in refusal(text([header, *[row] * 300]))
