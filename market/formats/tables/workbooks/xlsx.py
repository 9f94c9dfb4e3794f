"""Inspect an .xlsx workbook, by ECMA-376."""

import io
import posixpath
import re
import zipfile
from typing import NamedTuple

from lxml import etree

from market.formats.tables.cells import Merge, Position
from market.formats.tables.workbooks.arithmetic import position_of
from market.formats.tables.workbooks.findings import Findings, SheetFindings, suffix_of

Element = etree._Element

# Most sheets have none of these, and need not be parsed a second time.
_OF_INTEREST = b"<f", b":f", b"hidden", b"mergeCell", b'"e"', b"'e'"
_OF_NO_SIZE = re.compile(rb"""(?:ht|width)=["']0\.?0*["']""")
_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}
_YES = "1", "true"


class _Styles(NamedTuple):
    """By their numbers."""

    suffixes: dict[str, str]
    struck: set[str]


def inspect(content: bytes) -> Findings:
    archive = zipfile.ZipFile(io.BytesIO(content))
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def read(name: str) -> bytes:
        return archive.read(parts[posixpath.join("/xl", name).lower().lstrip("/")])

    def parsed(name: str) -> Element:
        return etree.fromstring(read(name), etree.XMLParser(resolve_entities=False))

    book, findings = parsed("workbook.xml"), Findings(".xlsx")
    for settings in book.iter("{*}calcPr"):
        findings.calculates_by_hand = settings.get("calcMode") == "manual"
    findings.was_calculated = any(
        settings.get("fullCalcOnLoad") not in _YES
        and settings.get("calcOnSave") not in ("0", "false")
        for settings in book.iter("{*}calcPr")
    )
    styles = _styles(parsed("styles.xml")) if "xl/styles.xml" in parts else _Styles({}, set())
    targets = {link.get("Id"): link.get("Target", "") for link in parsed("_rels/workbook.xml.rels")}
    for sheet in book.iter("{*}sheet"):
        [link] = (value for key, value in sheet.items() if str(key).endswith("}id"))
        cells = read(targets[str(link)])
        if any(styles) or any(mark in cells for mark in _OF_INTEREST) or _OF_NO_SIZE.search(cells):
            _walk(cells, sheet.get("name", ""), styles, findings)
    return findings


def _styles(styles: Element) -> _Styles:
    """The built-in currency formats show whatever currency is local."""
    formats = _PERCENT_FORMATS | {
        entry.get("numFmtId", ""): entry.get("formatCode", "")
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    fonts = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val", "1") in _YES for strike in font.iterfind("{*}strike"))
    }
    found = _Styles({}, set())
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        if suffix := suffix_of(formats.get(style.get("numFmtId", ""), "")):
            found.suffixes[str(number)] = suffix
        if style.get("fontId") in fonts:
            found.struck.add(str(number))
    return found


def _walk(cells: bytes, name: str, styles: _Styles, findings: Findings) -> None:
    found, row = findings.sheets[name], -1
    tags = "{*}row", "{*}col", "{*}mergeCell"
    for _, element in etree.iterparse(io.BytesIO(cells), tag=tags, resolve_entities=False):
        if element.tag.endswith("mergeCell"):
            first, _, last = element.get("ref").partition(":")
            found.merges.append(Merge(*position_of(first), *position_of(last or first)))
        elif element.tag.endswith("col"):
            if element.get("min") and _is_hidden(element, "width"):
                columns = range(int(element.get("min")) - 1, min(int(element.get("max")), 16_384))
                found.hidden_columns.update(columns)
        elif element.getparent().tag.endswith("sheetData"):
            row = int(element.get("r", row + 2)) - 1
            if len(element) and _is_hidden(element, "ht"):
                found.hidden_rows.add(row)
            _row(element, row, name, styles, findings)
            element.clear()


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in _YES or float(element.get(size, 1)) == 0


def _row(cells: Element, row: int, name: str, styles: _Styles, findings: Findings) -> None:
    found: SheetFindings = findings.sheets[name]
    namespace = cells.tag.removesuffix("row")
    for cell in cells:
        if len(cell) == 0:
            continue
        kind, style = cell.get("t", "n"), cell.get("s", "0")
        if kind == "e":
            found.errors[_position(cell, row)] = cell.findtext("{*}v") or "value"
        elif cell[0].tag == f"{namespace}f":
            findings.add_formula(name, _position(cell, row), cell[0].text or "", _value(cell, kind))
        if kind == "n" and style in styles.suffixes:
            found.suffixes[_position(cell, row)] = styles.suffixes[style]
        if style in styles.struck:
            found.struck.add(_position(cell, row))


def _position(cell: Element, row: int) -> Position:
    """A cell need not say where it is, and then follows the one before."""
    for distance, placed in enumerate(
        [cell] if cell.get("r") else [cell, *cell.itersiblings(preceding=True)]
    ):
        if reference := placed.get("r"):
            row, column = position_of(reference)
            return row, column + distance
    return row, distance


def _value(cell: Element, kind: str) -> object:
    stored = cell.findtext("{*}v")
    if kind == "inlineStr":
        return "".join(text.text or "" for text in cell.iter("{*}t"))
    if kind == "n":
        return 0 if re.fullmatch(r"-?0(\.0*)?", stored or "") else stored or None
    return 0 if (kind, stored) == ("str", "0") else stored
