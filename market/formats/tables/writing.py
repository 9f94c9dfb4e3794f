"""Rows to a CSV file or a workbook, in which text stays text and numbers stay numbers."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal

import xlsxwriter

from market.errors import BadInput
from market.rulebooks.numbers import plain

Cell = str | int | Decimal | date | None
_LOOKS_LIKE_A_FORMULA = re.compile(r"'*[=+\-@\t\r]")
SHEET_ROWS = 1_048_576


def write_table(
    name: str, header: Sequence[str], rows: Iterable[Sequence[Cell]], sheet_name: str = "Offers"
) -> bytes:
    if name.lower().endswith(".csv"):
        return _csv(header, rows)
    if name.lower().endswith(".xlsx"):
        return _xlsx(header, rows, sheet_name)
    raise BadInput(f"{name}: a table is written as .csv or .xlsx.")


def _csv(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    def text(cell: Cell) -> object:
        if isinstance(cell, Decimal):
            return plain(cell)
        return f"'{cell}" if isinstance(cell, str) and _LOOKS_LIKE_A_FORMULA.match(cell) else cell

    output = io.StringIO(newline="")
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(text, row) for row in rows)
    written = output.getvalue()
    # Without the mark, Excel takes Greek letters for its own code page.
    return written.encode("utf-8" if written.isascii() else "utf-8-sig")


def _xlsx(header: Sequence[str], rows: Iterable[Sequence[Cell]], sheet_name: str) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet(sheet_name)
        as_day, as_time, as_text = (
            workbook.add_format({"num_format": form})
            for form in ("yyyy-mm-dd", "yyyy-mm-dd hh:mm", "@")
        )
        sheet.freeze_panes(1, 0)
        for column, title in enumerate(header):
            # As text, so that a range typed as 1-12 does not turn into a date.
            form = as_text if title == "period" else None
            sheet.set_column(column, column, max(len(title) + 2, 17 if column < 3 else 12), form)
        sheet.write_row(0, 0, header, workbook.add_format({"bold": True, "bottom": 1}))
        for number, row in enumerate(rows, 1):
            if number == SHEET_ROWS:
                raise BadInput("A sheet cannot hold this many rows. Write a .csv file instead.")
            for column, cell in enumerate(row):
                if isinstance(cell, date):
                    form = as_time if isinstance(cell, datetime) else as_day
                    sheet.write_datetime(number, column, cell, form)
                elif isinstance(cell, str) and cell:
                    quote = "'" if cell[0] == "'" and _LOOKS_LIKE_A_FORMULA.match(cell) else ""
                    sheet.write_string(number, column, quote + cell)
                elif isinstance(cell, int | Decimal):
                    sheet.write_number(number, column, cell)
    return output.getvalue()
