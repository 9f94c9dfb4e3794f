"""Workbooks for the readers to read."""

import io
import zipfile
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from html import escape

import xlsxwriter
import xlwt
from python_calamine import CalamineWorkbook

FORMS = {datetime: "yyyy-mm-dd hh:mm", date: "dd/mm/yyyy", time: "hh:mm", timedelta: "[h]:mm"}


@dataclass(frozen=True)
class Formula:
    """With no value, it is stored as each library stores one that it cannot calculate."""

    text: str
    value: object = None


@dataclass(frozen=True)
class Shown:
    """A number whose format shows a suffix."""

    value: float
    suffix: str


@dataclass(frozen=True)
class Merged:
    value: object
    rows: int


class Clock(float):
    """A number of days, shown as a time of day."""


class Hidden(list):
    """A row."""


ERROR = Formula("NA()", "#N/A")


def cells_of(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]


def placed(rows):
    for r, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
        for c, cell in row.items() if isinstance(row, dict) else enumerate(row):
            span, cell = (cell.rows, cell.value) if isinstance(cell, Merged) else (1, cell)
            if cell != "":
                yield r, c, span, cell, isinstance(row, Hidden)


def form_of(cell):
    if isinstance(cell, Clock):
        return FORMS[time]
    return f'0.00"{cell.suffix}"' if isinstance(cell, Shown) else FORMS.get(type(cell), "General")


def xlsx(hidden=(), **sheets):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if name in hidden:
                sheet.hide()
            for r, c, span, cell, is_hidden in placed(rows):
                form = book.add_format({"num_format": form_of(cell)})
                if span > 1:
                    sheet.merge_range(r, c, r + span - 1, c, "", form)
                if is_hidden:
                    sheet.set_row(r, None, None, {"hidden": True})
                if isinstance(cell, Formula):
                    sheet.write_formula(r, c, cell.text, form, cell.value or 0)
                else:
                    sheet.write(r, c, getattr(cell, "value", cell), form)
    return output.getvalue()


def xls(rows):
    book, output = xlwt.Workbook(style_compression=2), io.BytesIO()
    sheet = book.add_sheet("Offers", cell_overwrite_ok=True)
    for r, c, span, cell, is_hidden in placed(rows):
        style = xlwt.easyxf(num_format_str=form_of(cell))
        sheet.row(r).hidden = is_hidden
        if span > 1:
            sheet.merge(r, r + span - 1, c, c)
        if cell == ERROR:
            sheet.row(r).set_cell_error(c, "#N/A!")
        elif isinstance(cell, Formula):
            sheet.write(r, c, xlwt.Formula(cell.text))
        else:
            sheet.write(r, c, getattr(cell, "value", cell), style)
    book.save(output)
    return output.getvalue()


def ods(rows, repeated=1):
    styles = []

    def cell(value, more=""):
        if isinstance(value, Merged):
            return cell(value.value, f'table:number-rows-spanned="{value.rows}"')
        if isinstance(value, Formula):
            return cell(
                "" if value.value is None else value.value,
                f'table:formula="of:={escape(value.text)}"',
            )
        if isinstance(value, Shown):
            name = f"s{len(styles)}"
            styles.append(
                f'<number:number-style style:name="n{name}"><number:number/><number:text>{value.suffix}</number:text>'
                f'</number:number-style><style:style style:name="{name}" style:family="table-cell" style:data-style-name="n{name}"/>'
            )
            return cell(value.value, f'{more} table:style-name="{name}"')
        if isinstance(value, Clock):
            return f'<table:table-cell office:value-type="time" office:time-value="PT{value * 24:02.0f}H00M00S"/>'
        if value == "":
            return f"<table:table-cell {more}/>"
        if isinstance(value, str):
            return f'<table:table-cell {more} office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        if isinstance(value, date):
            return f'<table:table-cell {more} office:value-type="date" office:date-value="{value.isoformat()}"/>'
        if isinstance(value, time):
            return f'<table:table-cell {more} office:value-type="time" office:time-value="PT{value:%HH%MM%SS}"/>'
        return f'<table:table-cell {more} office:value-type="float" office:value="{value}"/>'

    names = {
        "office": "office",
        "table": "table",
        "text": "text",
        "style": "style",
        "number": "datastyle",
    }
    spaces = " ".join(
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for k, n in names.items()
    )
    lines = "".join(
        f'<table:table-row table:number-rows-repeated="{repeated}" table:visibility="{"filter" if isinstance(row, Hidden) else "visible"}">'
        f"{''.join(map(cell, row))}</table:table-row>"
        for row in rows
    )
    body = f'<office:body><office:spreadsheet><table:table table:name="Offers">{lines}</table:table></office:spreadsheet></office:body>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}><office:automatic-styles>{''.join(styles)}</office:automatic-styles>{body}</office:document-content>",
        }
    )


def web_page(rows):
    lines, covered = [], set()
    for r, row in enumerate(rows):
        cells = []
        for c, cell in enumerate(row):
            span, cell = (cell.rows, cell.value) if isinstance(cell, Merged) else (1, cell)
            if (r, c) not in covered:
                cells.append(f'<td rowspan="{span}">{escape(str(cell))}</td>')
            covered.update((r + n, c) for n in range(span))
        style = "display: none" if isinstance(row, Hidden) else ""
        lines.append(f'<tr style="{style}">{"".join(cells)}</tr>')
    return f"<!DOCTYPE html><html><body><table>{''.join(lines)}</table></body></html>".encode()


WORKBOOKS = {"xlsx": lambda rows: xlsx(Offers=rows), "xls": xls, "ods": ods}


def with_part(content, name, change):
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = {part: archive.read(part) for part in archive.namelist()}
    return zipped(parts | {name: change(parts.get(name, b""))})


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return output.getvalue()
