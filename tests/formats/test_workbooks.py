"""What a workbook holds beyond its cached values."""

import io
import re
import struct

import openpyxl
import pytest
import xlwt

from tests.formats.tables import csv, curve_in, notes, read, refusal, table
from tests.formats.workbooks import (
    ERROR,
    WORKBOOKS,
    Formula,
    Hidden,
    Merged,
    ods,
    web_page,
    with_part,
    xls,
    xlsx,
)

SAVERS = WORKBOOKS | {"web page": web_page}
SECOND_STEP = {"level": None, "price": None, "level 1": 5, "price 1": 7}


def saved_by_a_spreadsheet(content):
    return with_part(
        content, "xl/workbook.xml", lambda xml: xml.replace(b'fullCalcOnLoad="1"', b"")
    )


def edited(change, rows=None):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows or table({}, {"level": 9, "price": 8}):
        book.active.append(row)
    change(book.active)
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize("form", WORKBOOKS)
@pytest.mark.parametrize("formula", ["E2+30", "MAX(E2,30)", "ROUND(E2*1.1,2)"])
def test_a_formula_that_was_never_calculated(form, formula):
    rows = table(**SECOND_STEP, **{"level 2": Formula(formula), "price 2": Formula(formula)})
    said = refusal(WORKBOOKS[form](rows))
    assert "row 2, column G (level 2): G2: the formula" in said
    assert "was never calculated" in said


def test_a_formula_with_no_value_in_a_row_of_nothing_else():
    content = edited(lambda sheet: sheet.append(["=A2", "=B2", "=C2", "=D2", "=E3+1", "=F3"]))
    assert "row 4, column A (entity): the formula '=A2' was never calculated" in refusal(content)


@pytest.mark.parametrize("formula", ["E2-5", "0*$E$2", "SUM(E2,-5)", "0"])
def test_a_formula_that_truly_gives_0(formula):
    rows = table(price=Formula(formula, 0))
    for content in (xlsx(S=rows), ods(rows)):
        assert (curve_in(content).prices, notes(content)) == ((0,), "")


def test_a_0_that_we_cannot_work_out_is_believed_of_a_program_that_has_calculated():
    zero, result = {"price": Formula("IF(E2,0,1)", 0)}, {"level": Formula("E2+4", 9)}
    assert "never calculated" in refusal(xlsx(S=table(zero)))
    for doubtful in saved_by_a_spreadsheet(xlsx(S=table(zero))), xlsx(S=table(zero, result)):
        assert curve_in(doubtful).prices[0] == 0
        assert "F2: read as 0" in notes(doubtful)
    believed = saved_by_a_spreadsheet(xlsx(S=table(zero, result)))
    assert (curve_in(believed).prices, notes(believed)) == ((0, 7), "")


def test_a_librarys_0_is_found_after_a_program_has_saved_it_again():
    content = saved_by_a_spreadsheet(xlsx(S=table(price=Formula("ROUND(E2*1.1,2)"))))
    assert "never calculated" in refusal(content)


def struck_xls():
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("S")
    for r, row in enumerate(table({}, {"level": 9})):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, xlwt.easyxf(f"font: struck_out {r == 2}"))
    book.save(output)
    return output.getvalue()


def struck_ods():
    style = (
        b'<office:automatic-styles><style:style style:name="x"><style:text-properties '
        b'style:text-line-through-style="solid"/></style:style>'
    )
    return with_part(
        ods(table({}, {"level": 9})),
        "content.xml",
        lambda xml: xml.replace(b"<office:automatic-styles>", style).replace(
            b'office:value="9"', b'office:value="9" table:style-name="x"'
        ),
    )


def page_with(head="", row="<tr>", level="9"):
    header, first = ("<tr><td>" + "<td>".join(map(str, cells)) for cells in table())
    last = f"{row}<td>A<td>2026-06-10<td>33<td>up<td>{level}<td>8"
    return f"<html><head>{head}</head><table>{header}{first}{last}</table>"


@pytest.mark.parametrize(
    "content",
    [
        edited(lambda sheet: setattr(sheet["E3"], "font", openpyxl.styles.Font(strike=True))),
        struck_xls(),
        struck_ods(),
        page_with(level="<s>9</s>"),
        page_with("<style>.old {text-decoration: line-through}</style>", '<tr class="a old">'),
    ],
    ids=["xlsx", "xls", "ods", "a tag", "a class"],
)
def test_what_is_struck_through_is_not_taken(content):
    assert re.search("row 3, .*struck through", refusal(content))


def test_a_web_pages_classes_and_title_count():
    hidden = page_with("<style><!-- tr.off, p {display: none} --></style>", "<tr class=off>")
    assert "row 3: hidden" in refusal(hidden)
    assert "names a reserve" in refusal(page_with("<title>aFRR offers</title>"))
    assert len(curve_in(page_with("<style>.off {display: none}</style>")).prices) == 2


def test_a_wrong_0_is_found_beside_right_results():
    assert "F3: the formula '=F2+1'" in refusal(
        xlsx(S=table({"price": Formula("3+4", 7)}, {"price": Formula("F2+1")}))
    )


def test_nor_is_it_believed_of_a_program_that_only_saved_it_again():
    assert "never calculated" in refusal(
        saved_by_a_spreadsheet(xlsx(S=table(price=Formula("3+4"))))
    )


def test_a_stored_0_in_an_xls_file_is_worked_out_too():
    def stored_as_0(formula):
        empty_text = struct.pack("<Q", 0xFFFF000000000003)
        return xls(table(price=Formula(formula))).replace(empty_text, bytes(8))

    assert curve_in(stored_as_0("(E2-5)*2.5")).prices == (0,)
    assert "never calculated" in refusal(stored_as_0("-E2*2.5"))


def test_a_formula_that_gives_empty_text_is_an_empty_cell():
    unused = Formula('IF(1,"","")', "none")
    content = xlsx(S=table(**SECOND_STEP, **{"level 2": unused, "price 2": unused}))
    content = with_part(
        content, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b">none<", b"><")
    )
    assert curve_in(saved_by_a_spreadsheet(content)).prices == (7,)


def test_a_workbook_that_calculates_only_on_request():
    content = with_part(
        xlsx(S=table(price=Formula("3+4", 7))),
        "xl/workbook.xml",
        lambda xml: xml.replace(b"<calcPr", b'<calcPr calcMode="manual"'),
    )
    assert "may be out of date" in notes(content)


@pytest.mark.parametrize("form", WORKBOOKS)
def test_an_error_value(form):
    save = WORKBOOKS[form]
    rows = table(**SECOND_STEP, **{"level 2": ERROR, "price 2": ERROR})
    assert "column H (price 2): H2: the cell holds the error #N/A" in refusal(save(rows))
    assert "(product): the cell holds the error #N/A" in refusal(save(table(product=ERROR)))
    assert read(save(table(comment=ERROR))) == read(csv())


@pytest.mark.parametrize("form", SAVERS)
def test_a_merged_cell_holds_for_each_row_that_it_spans(form):
    merged = {
        "entity": Merged("A", 3),
        "day": Merged("2026-06-10", 3),
        "product": Merged("aFRR", 3),
    }
    second = dict.fromkeys(merged, "") | {"level": 9, "price": 8}
    empty = dict.fromkeys([*merged, "period", "direction", "level", "price"], "")
    content = SAVERS[form](table(merged, second, empty))
    assert read(content) == read(csv({}, {"level": 9, "price": 8}, product="aFRR"))


def test_what_lies_under_a_merged_cell_is_not_read():
    content = ods(table({"product": Merged("aFRR", 2)}, {"product": "FCR", "level": 9}))
    assert [offer.product for offer in read(content)] == ["AFRR"]


@pytest.mark.parametrize("form", SAVERS)
def test_a_hidden_row(form):
    header, *rows = table({}, {"entity": "B"}, {"entity": "C"})
    said = refusal(SAVERS[form]([header, rows[0], *map(Hidden, rows[1:])]))
    assert "rows 3–4: hidden, filtered out or collapsed" in said
    assert read(SAVERS[form]([Hidden(["Old title"]), header, rows[0]])) == read(csv())


def test_a_row_that_is_collapsed_or_has_no_height():
    collapsed = edited(lambda sheet: sheet.row_dimensions.group(3, 3, hidden=True))
    flat = with_part(
        collapsed, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b'hidden="1"', b'ht="0"')
    )
    assert "row 3: hidden" in refusal(collapsed) == refusal(flat)


def test_a_hidden_column_is_read_with_a_note():
    content = edited(
        lambda sheet: sheet.column_dimensions.group("G", hidden=True), table(product="aFRR")
    )
    assert read(content)[0].product == "AFRR"
    assert "column G (product) is hidden, and was read" in notes(content)


def test_cells_that_do_not_say_where_they_are():
    def unplaced(xml):
        return xml.replace(b' r="F2"', b"").replace(b' r="E2"', b"").replace(b'<row r="2"', b"<row")

    content = with_part(xlsx(S=table(price=ERROR)), "xl/worksheets/sheet1.xml", unplaced)
    assert "F2: the cell holds the error" in refusal(content)
