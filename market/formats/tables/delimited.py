"""Text whose cells are separated by commas or the like."""

import csv
import io
import re
from collections.abc import Callable
from itertools import islice

from market.errors import BadInput
from market.formats.faults import quoted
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
from market.formats.text import decode_as, encoding_in_words, encoding_of

_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
DELIMITERS = "".join(_NAMES)
_SEPARATOR_LINE = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)


def read_delimited(
    content: bytes, header_score: Callable[[Row], int], reading: Reading, among: str = DELIMITERS
) -> Sheet:
    """Of separators that give the same header, the first holds."""

    def score(text: str, delimiter: str) -> int:
        return max(map(header_score, _head(text, delimiter)), default=0)

    if max(content.count(b"\n"), content.count(b"\r")) > MAX_ROWS + 1:
        raise BadInput(TOO_MANY_ROWS)
    encoding = encoding_of(content, lambda text: max(score(text, d) for d in DELIMITERS))
    text = decode_as(content, encoding)
    declared = _SEPARATOR_LINE.match(text)
    delimiter = declared[1] if declared else max(among, key=lambda d: score(text, d))
    if text.count(delimiter) > MAX_CELLS:
        raise BadInput(TOO_WIDE)
    rows = _rows("\n" + text[declared.end() :] if declared else text, delimiter)
    separators = _NAMES.get(delimiter, quoted(delimiter))
    reading.tell(f"read as text in {encoding_in_words(encoding)}, separated by {separators}")
    return Sheet(rows=rows, delimiter=delimiter)


def _rows(text: str, delimiter: str) -> list[list[str]]:
    spaced = delimiter != " "
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=spaced)
    try:
        rows = list(reader)
    except csv.Error as error:
        raise BadInput(f"line {reader.line_num}: {error}; is a quotation mark left open?") from None
    if reader.line_num > len(rows):
        _check_quotes(rows, delimiter, unpaired=bool(text.count('"') % 2))
    return rows


def _check_quotes(rows: list[list[str]], delimiter: str, *, unpaired: bool) -> None:
    """A stray quotation mark swallows the rows up to the next one, as if they were a remark."""
    for number, row in enumerate(rows, 1):
        for cell in row:
            _, *lines = re.split("[\r\n]", cell.strip())
            most = max((line.count(delimiter) for line in lines), default=0)
            if most >= (1 if unpaired else max(4, len(row) - 2)):
                raise BadInput(f"row {number}: a quotation mark is left open.")


def _head(text: str, delimiter: str) -> list[list[str]]:
    lines = io.StringIO(text[:50_000], newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    return list(islice(reader, HEADER_WITHIN_ROWS))
