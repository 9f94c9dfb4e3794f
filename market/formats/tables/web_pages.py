"""The tables of a web page, which is what many a program's "export to Excel" writes."""

import re
from collections.abc import Callable

from lxml import etree

from market.errors import BadInput
from market.formats.readings import Reading
from market.formats.tables.cells import MAX_CELLS, STRUCK, TOO_WIDE, Merge, Sheet, put, spread
from market.formats.text import beginning, decode_as, encoding_in_words, encoding_of
from market.formats.xml_documents import Element, check_tags

_OPENING = re.compile(
    r"(?is)(?:<\?xml[^>]*>\s*|<!--(?:(?!-->).)*-->\s*)*"
    r"<(?:!doctype html|html|head|meta|title|style|link|body|div|p|br|h[1-6]|center|table)[\s/>]"
)
_HIDING = re.compile(r"(?i)display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)")
_STRIKING = re.compile("(?i)(?<![-a-z])line-through")
# These stand apart from their neighbours, so that 20<br>50 does not become 2050.
_APART = "br", "p", "div", "li", "sup", "sub", "del", "s", "strike", "table", "td", "th"
MOST_TABLES = 200


def is_web_page(content: bytes) -> bool:
    return bool(_OPENING.match(beginning(content)))


def read_web_page(content: bytes, reading: Reading) -> list[Sheet]:
    check_tags(content)
    encoding = encoding_of(content)
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    page = etree.fromstring(decode_as(content, encoding).encode(), parser)
    if fatal := parser.error_log.filter_from_fatals():
        raise BadInput(f"line {fatal[0].line}: the web page cannot be read beyond here.")
    tables = [] if page is None else list(page.iter("table"))
    if not 0 < len(tables) <= MOST_TABLES:
        raise BadInput(f"This is a web page with {len(tables)} tables. Send the offers as a file.")
    reading.tell(f"read as a web page in {encoding_in_words(encoding)}")
    _apply_classes(page)
    # A table that holds another only lays the page out.
    layout = {outer for table in tables for outer in table.iterancestors("table")}
    around = _text(page, leaving=lambda row: next(row.iterancestors("table"), None) not in layout)
    caption = " ".join(f"{page.findtext('.//title', '')} {around}".split())[:2000]
    names = [f"table {n}" for n in range(1, len(tables) + 1)] if len(tables) > 1 else [""]
    sheets: list[Sheet] = []
    room = MAX_CELLS
    for name, table in zip(names, tables, strict=True):
        sheets.append(_sheet(name, table, caption, room))
        room -= sum(map(len, sheets[-1].rows))
    return sheets


def _apply_classes(page: Element) -> None:
    """Copy to each element what the page's plain class rules say of hiding or striking it."""
    rules: dict[str, str] = {}
    for sheet in page.iter("style"):
        for rule in re.sub(r"(?s)/\*.*?(?:\*/|$)", "", sheet.text or "").split("}"):
            selectors, _, style = rule.rpartition("{")
            if found := _HIDING.search(style) or _STRIKING.search(style):
                plain = (
                    re.fullmatch(r"\w*\.([-\w]+)", s.strip(" \t\r\n<!-"))
                    for s in selectors.split(",")
                )
                rules |= {match[1]: found[0] for match in plain if match}
    for element in page.iterfind(".//*[@class]") if rules else ():
        styles = (rules.get(name, "") for name in element.get("class", "").split())
        element.set("style", ";".join([element.get("style", ""), *styles]))


def _sheet(name: str, table: Element, caption: str, room: int) -> Sheet:
    lines = [row for row in table.iter("tr") if next(row.iterancestors("table")) is table]
    rows: list[list[object]] = [[] for _ in lines]
    merges, hidden_columns = [], set()
    # The last row that a cell from above covers, for each column.
    covered: dict[int, int] = {}
    for number, line in enumerate(lines):
        column = 0
        for cell in line.iterchildren("td", "th"):
            while covered.get(column, -1) >= number:
                column += 1
            height, width = _span(cell, "rowspan"), _span(cell, "colspan")
            if column + width > room:
                raise BadInput(TOO_WIDE)
            text = _text(cell, leaving=lambda row: True).strip()
            put(rows, (number, column), STRUCK if text and _is_struck(cell, line) else text)
            if _is_hidden(cell):
                hidden_columns.add(column)
            if height > 1:
                merges.append(Merge(number, column, number + height - 1, column))
                covered |= dict.fromkeys(range(column, column + width), number + height - 1)
            column += width
        room -= max(column, len(covered))
    hidden_rows = {
        number
        for number, line in enumerate(lines)
        if any(map(_is_hidden, [line, *line.iterancestors("thead", "tbody", "tfoot")]))
    }
    return Sheet(
        name=name,
        merged=len(spread(rows, merges)),
        rows=rows,
        hidden=any(map(_is_hidden, [table, *table.iterancestors()])),
        caption=caption,
        hidden_rows=hidden_rows,
        hidden_columns=hidden_columns,
    )


def _span(cell: Element, name: str) -> int:
    match = re.match(r"\s*([1-9][0-9]{0,5})", cell.get(name, ""))
    return min(int(match[1]), 1000 if name == "colspan" else 65_534) if match else 1


def _is_hidden(element: Element) -> bool:
    return element.get("hidden") is not None or bool(_HIDING.search(element.get("style", "")))


def _is_struck(cell: Element, row: Element) -> bool:
    return any(
        part.tag in ("s", "del", "strike") or _STRIKING.search(part.get("style", ""))
        for part in (row, *cell.iter())
    )


def _text(element: Element, leaving: Callable[[Element], bool]) -> str:
    """As a browser shows it, leaving out some rows of tables."""
    pieces = [element.text or ""]
    for child in element:
        is_unseen = child.tag in ("head", "style", "script") or _is_hidden(child)
        if not (is_unseen or (child.tag == "tr" and leaving(child))):
            gap = "\n" if child.tag in _APART else ""
            pieces += gap, _text(child, leaving), gap
        pieces.append(child.tail or "")
    return "".join(pieces)
