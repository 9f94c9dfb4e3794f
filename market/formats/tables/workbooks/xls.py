"""Inspect an .xls workbook. xlrd sees all but its formulas, whose records MS-XLS describes."""

import io
import struct
from collections.abc import Iterator

import olefile
import xlrd

from market.formats.tables.cells import Merge
from market.formats.tables.workbooks.findings import Findings, SheetFindings, suffix_of

_FORMULA, _CALC_MODE, _SHEET, _BEGIN, _END = 0x06, 0x0D, 0x85, 0x809, 0x0A
# The built-in formats of these numbers show whatever currency is local.
_LOCAL_CURRENCY = 5, 6, 7, 8, 42, 44
# Only a program that calculates writes this, to say which of its versions did.
_RECALCULATED_BY = 0x1C1


def inspect(content: bytes) -> Findings:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    formats = {key: found.format_str or "" for key, found in book.format_map.items()}
    suffixes = [
        "" if style.format_key in _LOCAL_CURRENCY else suffix_of(formats.get(style.format_key, ""))
        for style in book.xf_list
    ]
    struck = {
        n for n, style in enumerate(book.xf_list) if book.font_list[style.font_index].struck_out
    }
    findings = Findings(".xls")
    for sheet in book.sheets():
        findings.sheets[sheet.name] = _sheet(sheet, suffixes, struck)
    file = olefile.OleFileIO(io.BytesIO(content))
    stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    heading = list(_records(stream, 0))
    findings.was_calculated = any(kind == _RECALCULATED_BY for kind, _ in heading)
    starts = [
        struct.unpack_from("<I", data)[0]
        for kind, data in heading
        if kind == _SHEET and not data[5]
    ]
    for name, start in zip(book.sheet_names(), starts, strict=True):
        for kind, data in _records(stream, start):
            if kind == _CALC_MODE:
                findings.calculates_by_hand |= data == b"\0\0"
            elif kind == _FORMULA:
                row, column = struct.unpack_from("<HH", data)
                findings.add_formula(name, (row, column), *_formula(data))
    return findings


def _sheet(sheet: xlrd.sheet.Sheet, suffixes: list[str], struck: set[int]) -> SheetFindings:
    found = SheetFindings(
        merges=[
            Merge(top, left, below - 1, right - 1) for top, below, left, right in sheet.merged_cells
        ],
        hidden_rows={n for n, row in sheet.rowinfo_map.items() if row.hidden},
        hidden_columns={n for n, c in sheet.colinfo_map.items() if c.hidden or not c.width},
    )
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if struck and sheet.cell_xf_index(row, column) in struck:
                found.struck.add((row, column))
            if kind == xlrd.XL_CELL_ERROR:
                code = int(sheet.cell_value(row, column))
                found.errors[row, column] = xlrd.error_text_from_code.get(code, "value")
            elif kind == xlrd.XL_CELL_NUMBER and (
                suffix := suffixes[sheet.cell_xf_index(row, column)]
            ):
                found.suffixes[row, column] = suffix
    return found


def _records(stream: bytes, offset: int) -> Iterator[tuple[int, bytes]]:
    """Those of one part, without those of the charts in it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, offset)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[offset + 4 : offset + 4 + size]
        offset += 4 + size


def _formula(record: bytes) -> tuple[str, object]:
    """Its text if it is plain arithmetic, and its stored value."""
    stored = record[6:14]
    text = _arithmetic(record[22:])
    if stored[6:] != b"\xff\xff":
        return text, struct.unpack("<d", stored)[0]
    if stored[0] != 3:
        return text, True
    # Empty text is what libraries store, and what no arithmetic gives.
    return text, None if text.startswith("(") or text[:1].isdigit() else ""


def _arithmetic(tokens: bytes) -> str:
    """A formula is stored with each operator after its operands."""
    stack: list[str] = []
    stream = io.BytesIO(tokens[:200])
    try:
        while token := stream.read(1):
            match token[0]:
                case 0x03 | 0x04 | 0x05 | 0x06:
                    stack[-2:] = [f"({stack[-2]}{'+-*/'[token[0] - 3]}{stack[-1]})"]
                case 0x13:
                    stack[-1] = f"(-{stack[-1]})"
                case 0x1E:
                    stack += map(str, struct.unpack("<H", stream.read(2)))
                case 0x1F:
                    stack += map(str, struct.unpack("<d", stream.read(8)))
                case 0x24 | 0x44 | 0x64:
                    row, column = struct.unpack("<HH", stream.read(4))
                    stack.append(xlrd.cellname(row, column & 0xFF))
                case 0x12 | 0x15:
                    continue
                case _:
                    return ""
    except (IndexError, struct.error):
        return ""
    return stack[0] if len(stack) == 1 and len(tokens) <= 200 else ""
