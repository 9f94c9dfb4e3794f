"""A sheet of cells, with what its values alone do not show, and the limits on its size."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from market.errors import BadInput

Row = Sequence[object]
# A row and a column, each counted from 0.
Position = tuple[int, int]

MAX_ROWS = 500_000
MAX_CELLS = 6_000_000
HEADER_WITHIN_ROWS = 50
TOO_MANY_ROWS = f"The file has more than the limit of {MAX_ROWS:,} rows."
TOO_WIDE = f"The file has more than the limit of {MAX_CELLS:,} cells, empty ones included."


@dataclass(frozen=True)
class Unread:
    """In the place of a cell that holds something, and no value."""

    cause: str


STRUCK = Unread("the cell is struck through; delete what you do not mean")


@dataclass(frozen=True, kw_only=True)
class Sheet:
    name: str = ""
    rows: Sequence[Row]
    hidden: bool = False
    delimiter: str | None = None
    # Text that stands outside its cells, as around a table on a web page.
    caption: str = ""
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    # What a number's format shows beside it, such as £ or kW.
    suffixes: Mapping[Position, str] = field(default_factory=dict)
    # Formulas whose stored 0 may or may not have been calculated.
    unconfirmed: Collection[Position] = ()
    # How many cells took their value from a merged one above them.
    merged: int = 0


class Merge(NamedTuple):
    """Its edges are inside it."""

    top: int
    left: int
    bottom: int
    right: int


def put(rows: list[list[object]], position: Position, cell: object) -> None:
    row, column = position
    if row > MAX_ROWS:
        raise BadInput(TOO_MANY_ROWS)
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = cell


def spread(rows: list[list[object]], merges: Sequence[Merge]) -> list[tuple[Position, Position]]:
    """Give each row that a merged cell spans its value, and say where each value went.

    What lies under a merged cell is never seen, so it goes. A row with nothing of its own only
    makes the row above it taller, and stays empty.
    """
    spans = [(merge, range(merge.top, min(merge.bottom + 1, len(rows)))) for merge in merges]
    if sum(len(span) for _, span in spans) > MAX_CELLS:
        raise BadInput(TOO_WIDE)
    for merge, span in spans:
        for row in span:
            covered = slice(merge.left + (row == merge.top), merge.right + 1)
            rows[row][covered] = [""] * len(rows[row][covered])
    spanned = {row for _, span in spans for row in span}
    in_use = {row for row in spanned if any(cell != "" for cell in rows[row])}
    copies = [
        ((merge.top, merge.left), (row, merge.left))
        for merge, span in spans
        for row in span[1:]
        if row in in_use and rows[merge.top][merge.left : merge.left + 1] not in ([], [""])
    ]
    for (top, left), position in copies:
        put(rows, position, rows[top][left])
    return copies
