"""Bytes to sheets of cells. The format is told by the content, never by the file's name."""

from collections.abc import Callable

from market.errors import BadInput
from market.formats.archives import MAX_UNPACKED_BYTES, MEGABYTE, ZIP, unpacked
from market.formats.readings import Reading
from market.formats.tables.cells import (
    HEADER_WITHIN_ROWS,
    MAX_CELLS,
    MAX_ROWS,
    TOO_MANY_ROWS,
    TOO_WIDE,
    Row,
    Sheet,
)
from market.formats.tables.delimited import DELIMITERS, read_delimited
from market.formats.tables.web_pages import is_web_page, read_web_page
from market.formats.tables.workbooks.running import COMPOUND_FILE, READER_SECONDS, read_workbook
from market.formats.text import beginning

__all__ = [
    "COMPOUND_FILE",
    "DELIMITERS",
    "HEADER_WITHIN_ROWS",
    "MAX_CELLS",
    "MAX_ROWS",
    "MAX_UNPACKED_BYTES",
    "MEGABYTE",
    "READER_SECONDS",
    "TOO_MANY_ROWS",
    "TOO_WIDE",
    "ZIP",
    "Row",
    "Sheet",
    "is_table_in_markup",
    "read_sheets",
]  # fmt: skip

_NOT_READ = {
    "%PDF": "a PDF",
    "MIME-Version:": "a web archive or an e-mail",
    'progid="Excel.Sheet"': "an XML Spreadsheet 2003",
    "<Workbook": "an XML Spreadsheet 2003",
    "<office:document": "a flat OpenDocument file",
}


def is_table_in_markup(content: bytes) -> bool:
    return is_web_page(content) or _format_not_read(content) is not None


def read_sheets(
    content: bytes, header_score: Callable[[Row], int], reading: Reading | None = None
) -> list[Sheet]:
    """`header_score` counts a row's known headings, which tells what separates its cells."""
    reading = Reading() if reading is None else reading
    content = unpacked(content, reading)
    if content.startswith((ZIP, COMPOUND_FILE)):
        return read_workbook(content, reading)
    if name := _format_not_read(content):
        raise BadInput(f"This is {name}. Save the spreadsheet as .xlsx or CSV, and send that.")
    if is_web_page(content):
        return read_web_page(content, reading)
    return [read_delimited(content, header_score, reading)]


def _format_not_read(content: bytes) -> str | None:
    head = beginning(content)
    for mark, name in _NOT_READ.items():
        if head.startswith(mark) or (head.startswith("<?xml") and mark in head[:300]):
            return name
    return None
