"""Inspect an .ods workbook, by OpenDocument 1.3."""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import product

from lxml import etree

from market.formats.tables.cells import MAX_ROWS, Merge, Position
from market.formats.tables.workbooks.findings import SCALED, Findings

Element = etree._Element

_OFFICE, _TABLE, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "datastyle")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_CALCULATING_PROGRAMS = re.compile(rb"generator>[^<]*Office")
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:[0-9]+")
MOST_COLUMNS = 16_384


def inspect(content: bytes) -> Findings:
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = {
        name: archive.read(name)
        for name in ("meta.xml", "styles.xml", "content.xml")
        if name in archive.namelist()
    }
    findings = Findings(".ods")
    findings.was_calculated = bool(_CALCULATING_PROGRAMS.search(parts.pop("meta.xml", b"")))
    styles = _Styles()
    tags = [f"{_TABLE}table{part}" for part in ("", "-column", "-row")]
    tags += [
        f"{_STYLE}style",
        *(f"{_NUMBER}{n}-style" for n in ("number", "currency", "percentage")),
    ]
    sheet = None
    for part in parts.values():
        for _, element in etree.iterparse(io.BytesIO(part), tag=tags, resolve_entities=False):
            if not element.tag.startswith(_TABLE):
                styles.add(element)
            elif element.tag == f"{_TABLE}table":
                sheet = None
            else:
                table = next(element.iterancestors(f"{_TABLE}table"))
                sheet = sheet or _Walk(table.get(f"{_TABLE}name", ""), findings, styles)
                (sheet.add_row if element.tag.endswith("row") else sheet.add_column)(element)
                element.clear()
    return findings


class _Styles:
    """A cell's style leads to its number's, directly or through the style that it is based on."""

    def __init__(self) -> None:
        self.shown: dict[str | None, str] = {}
        self.leads_to: dict[str | None, str | None] = {}
        self.struck: set[str | None] = set()

    def add(self, style: Element) -> None:
        name = style.get(f"{_STYLE}name")
        if style.tag == f"{_STYLE}style":
            number, parent = (style.get(f"{_STYLE}{n}-style-name") for n in ("data", "parent"))
            self.leads_to[name] = number or parent
            if any(
                part.get(f"{_STYLE}text-line-through-style", "none") != "none" for part in style
            ):
                self.struck.add(name)
        elif any(part.get(f"{_NUMBER}display-factor", "1") != "1" for part in style):
            self.shown[name] = SCALED
        else:
            self.shown[name] = "".join(part.text or "" for part in style).strip(" \xa0-+()/")

    def suffix_of(self, name: str | None) -> str:
        for _ in range(10):
            if name is None or name in self.shown:
                break
            name = self.leads_to.get(name)
        return self.shown.get(name, "")


class _Walk:
    """Through one sheet, whose rows, columns and cells may each stand for many."""

    def __init__(self, name: str, findings: Findings, styles: _Styles) -> None:
        self.name, self.findings, self.styles = name, findings, styles
        self.found = findings.sheets[name]
        self.column_styles: list[str | None] = []
        self.next_row = 0

    def add_column(self, column: Element) -> None:
        columns = _run(column, "columns", len(self.column_styles), MOST_COLUMNS)
        if _is_hidden(column):
            self.found.hidden_columns.update(columns)
        self.column_styles += [column.get(f"{_TABLE}default-cell-style-name")] * len(columns)

    def add_row(self, row: Element) -> None:
        rows = _run(row, "rows", self.next_row, MAX_ROWS + 1)
        self.next_row = rows.stop
        filled = False
        for cell, columns in _cells(row):
            if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
                filled = True
                for position in product(rows, columns):
                    self._add_cell(cell, position)
        if filled and _is_hidden(row):
            self.found.hidden_rows.update(rows)

    def _add_cell(self, cell: Element, position: Position) -> None:
        row, column = position
        height, width = (
            int(cell.get(f"{_TABLE}number-{n}-spanned", 1)) for n in ("rows", "columns")
        )
        if height * width > 1:
            self.found.merges.append(Merge(row, column, row + height - 1, column + width - 1))
        kind, formula = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_TABLE}formula")
        names = cell.get(f"{_TABLE}style-name"), *self.column_styles[column : column + 1]
        style = next(filter(None, names), None)
        if style in self.styles.struck:
            self.found.struck.add(position)
        if kind in ("float", "currency", "percentage"):
            implied = "%" if kind == "percentage" else cell.get(f"{_OFFICE}currency")
            if suffix := self.styles.suffix_of(style) or implied:
                self.found.suffixes[position] = suffix
        if formula is None:
            return
        shown = "".join(
            text for line in cell.iterchildren("{*}p") for text in map(str, line.itertext())
        )
        if cell.get(_CALC_TYPE) == "error" or _ERROR.fullmatch(shown):
            self.found.errors[position] = shown or "value"
            return
        value: object = float(number) if (number := cell.get(f"{_OFFICE}value")) else shown
        if kind is None and not self.findings.was_calculated:
            value = None
        elif kind in ("date", "time", "boolean"):
            value = True
        plain = re.sub(r"^\w+:=|\[\.|\]", "", formula).replace(";", ",")
        self.findings.add_formula(self.name, position, plain, value)


def _cells(row: Element) -> Iterator[tuple[Element, range]]:
    columns = range(0)
    for cell in row:
        columns = _run(cell, "columns", columns.stop, MOST_COLUMNS)
        yield cell, columns


def _run(element: Element, kind: str, start: int, limit: int) -> range:
    count = int(element.get(f"{_TABLE}number-{kind}-repeated", 1))
    return range(start, min(start + count, limit))


def _is_hidden(line: Element) -> bool:
    """By itself, by a filter, or in a collapsed group."""
    collapsed = any(group.get(f"{_TABLE}display") == "false" for group in line.iterancestors())
    return collapsed or line.get(f"{_TABLE}visibility", "visible") != "visible"
