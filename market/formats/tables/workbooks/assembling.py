"""Join a workbook's values with what its inspector found."""

import io
import zipfile
from importlib import import_module

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from market.errors import BadInput
from market.formats.faults import quoted
from market.formats.readings import Reading
from market.formats.tables.cells import (
    MAX_CELLS,
    MAX_ROWS,
    STRUCK,
    TOO_MANY_ROWS,
    TOO_WIDE,
    Position,
    Sheet,
    Unread,
    put,
    spread,
)
from market.formats.tables.workbooks.arithmetic import result_of
from market.formats.tables.workbooks.findings import Findings, SheetFindings

Rows = list[list[object]]

NOISE = 1e-9


def sheets_of(content: bytes) -> tuple[list[Sheet], Reading]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    values: dict[str, Rows | None] = {
        sheet.name: workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)  # type: ignore[misc]
        if sheet.visible == SheetVisibleEnum.Visible
        else None
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }
    workbook.close()
    findings = _inspect(content)
    sheets = [
        Sheet(name=name, rows=[], hidden=True) if rows is None else _sheet(name, rows, findings)
        for name, rows in values.items()
    ]
    if sum(len(sheet.rows) for sheet in sheets) > MAX_ROWS + 1:
        raise BadInput(TOO_MANY_ROWS)
    if sum(len(row) for sheet in sheets for row in sheet.rows) > MAX_CELLS:
        raise BadInput(TOO_WIDE)
    reading = Reading()
    reading.tell(f"read as an {findings.format} workbook")
    if findings.calculates_by_hand and findings.has_results:
        reading.note("the workbook calculates only on request, so its formulas may be out of date")
    return sheets, reading


def _inspect(content: bytes) -> Findings:
    """Only the inspector that is needed is imported, since each upload starts a process."""
    format = "xls"
    if content.startswith(b"PK"):
        names = {name.lower() for name in zipfile.ZipFile(io.BytesIO(content)).namelist()}
        if "xl/workbook.bin" in names:
            raise BadInput("This is a binary workbook (.xlsb). Save it as .xlsx or CSV.")
        format = "xlsx" if "xl/workbook.xml" in names else "ods"
    findings: Findings = import_module(f"{__package__}.{format}").inspect(content)
    return findings


def _sheet(name: str, rows: Rows, findings: Findings) -> Sheet:
    found = findings.sheets[name]
    for position, error in found.errors.items():
        put(rows, position, Unread(f"the cell holds the error {error[:20]}"))
    uncalculated, unconfirmed = dict(found.valueless), set()
    is_unproven = not (findings.was_calculated or findings.has_results)
    # Even a program that calculates may keep the 0 that a library left.
    for position, result in _results(rows, found).items():
        if is_unproven if result is None else abs(result) > NOISE:
            uncalculated[position] = found.zeros[position]
        elif result is None and not (findings.was_calculated and findings.has_results):
            unconfirmed.add(position)
    if is_unproven:
        uncalculated |= found.blanks
    for position, formula in uncalculated.items():
        shown = f" {quoted('=' + formula.lstrip('='))}" if formula else ""
        advice = "open the workbook in a spreadsheet program, recalculate, and save it"
        put(rows, position, Unread(f"the formula{shown} was never calculated; {advice}"))
    for row, column in found.struck:
        if row < len(rows) and rows[row][column : column + 1] not in ([], [""]):
            rows[row][column] = STRUCK
    copies = spread(rows, found.merges)
    for source, copy in copies:
        found.suffixes.pop(copy, None)
        if source in found.suffixes:
            found.suffixes[copy] = found.suffixes[source]
    return Sheet(
        name=name,
        rows=rows,
        hidden_rows=found.hidden_rows,
        hidden_columns=found.hidden_columns,
        suffixes=found.suffixes,
        unconfirmed=unconfirmed,
        merged=len(copies),
    )


def _results(rows: Rows, found: SheetFindings) -> dict[Position, float | None]:
    """What each formula that is stored as 0 truly gives, where that is plain."""
    results: dict[Position, float | None] = {}

    def value_at(position: Position) -> float:
        row, column = position
        cell = results.get(position) if position in found.zeros else rows[row][column]
        if not isinstance(cell, int | float):
            raise LookupError(position)
        return cell

    for position, formula in found.zeros.items():
        results[position] = result_of(formula, value_at)
    return results
