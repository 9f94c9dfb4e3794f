"""A sheet with its header found: cells by the meaning of their column, and their places."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from xlsxwriter.utility import xl_col_to_name

from market.errors import BadInput
from market.formats.faults import Faults, quoted, rows_in_words
from market.formats.readings import Reading
from market.formats.tables.cells import HEADER_WITHIN_ROWS, Row, Sheet, Unread
from market.formats.tables.sheets import read_sheets
from market.formats.tables.words import chosen, vocabulary, words
from market.progress import counted

__all__ = [
    "Grid", "Heading", "T", "Unreadable", "as_text", "chosen", "every", "find_grids", "headings_in",
    "read_grids", "vocabulary", "words",
]  # fmt: skip

T = TypeVar("T")
# A column's meaning, and its step in the wide form or else 0.
Heading = tuple[str, int]

MOST_HEADINGS = 500
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))
_PROTECTED = re.compile(r"'+[=+\-@]")


def as_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    text = str(cell)
    return text[1:] if _PROTECTED.match(text) else text


class Unreadable(Exception):
    """A fault that has been recorded, and that makes the rest of its row pointless."""


@dataclass
class Grid:
    sheet: Sheet
    header_row: int
    columns: dict[Heading, int]
    faults: Faults
    _read: dict[tuple[object, ...], object] = field(default_factory=dict)
    reading: Reading = field(default_factory=Reading)

    @property
    def header(self) -> Row:
        return self.sheet.rows[self.header_row - 1]

    @property
    def body(self) -> list[Row]:
        header = self.header
        return [row for row in self.sheet.rows[self.header_row :] if row != header]

    def assign(self, key: Heading, index: int) -> None:
        if self.columns.setdefault(key, index) != index:
            twin = f"{self.column_name(index)} means the same; keep one"
            self.fault(self.header_row, key[0], twin, key[1])

    def has(self, name: str) -> bool:
        return any(meaning == name for meaning, _ in self.columns)

    def title(self, name: str, step: int = 0) -> str:
        return self.title_at(self.columns[name, step])

    def title_at(self, index: int) -> str:
        cell = self.header[index] if index < len(self.header) else ""
        return "" if isinstance(cell, Unread) else " ".join(as_text(cell)[:80].split())

    def column_name(self, index: int) -> str:
        letter = xl_col_to_name(index) if index < 16_384 else index + 1
        return f"column {letter} ({self.title_at(index) or 'no heading'})"

    def values_at(self, index: int) -> list[object]:
        """The different ones, in the order in which they first come."""
        cells = dict.fromkeys(row[index] for row in self.body if index < len(row))
        stripped = (cell.strip() if isinstance(cell, str) else cell for cell in cells)
        return [cell for cell in stripped if cell != ""]

    def values(self, name: str) -> list[object]:
        return self.values_at(self.columns[name, 0]) if (name, 0) in self.columns else []

    def place(self, row: int, name: str | None = None, step: int = 0) -> str:
        place = f"{self.prefix}row {row}"
        if name is None or (name, step) not in self.columns:
            return place
        return f"{place}, {self.column_name(self.columns[name, step])}"

    @property
    def prefix(self) -> str:
        return f"sheet {quoted(self.sheet.name)}, " if self.sheet.name else ""

    def row_numbers(self) -> Iterator[int]:
        """Those with something in a known column. A repeat of the header is passed over."""
        header, hidden = self.header, []
        for number in counted("Reading rows", range(self.header_row + 1, len(self.sheet.rows) + 1)):
            row = self.sheet.rows[number - 1]
            if len(row) > len(header) and self.sheet.delimiter and self._is_split(number):
                cause = "there are more cells than headings; is a decimal comma without quotes?"
                self.faults.add(self.place(number), cause)
            elif row != header and any(self.cell(number, *key) != "" for key in self.columns):
                if number - 1 in self.sheet.hidden_rows:
                    hidden.append(number)
                else:
                    yield number
        if hidden:
            cause = "hidden, filtered out or collapsed; show what you mean, and delete the rest"
            self.faults.add(self.prefix + rows_in_words(hidden), cause)

    def _is_split(self, number: int) -> bool:
        """An empty cell too many is harmless, unless a neighbouring row does without it."""
        rows, width = self.sheet.rows, len(self.header)
        row = [str(cell).strip() for cell in rows[number - 1]]
        if any(row[width:]):
            return True
        neighbours = rows[max(number - 2, self.header_row) : number + 1]
        return (
            self.sheet.delimiter == ","
            and any(len(other) == width for other in neighbours)
            and any(
                row[index].lstrip("-").isdigit() and row[index + 1].isdigit()
                for index in self.columns.values()
            )
        )

    def cell(self, row: int, name: str, step: int = 0) -> object:
        try:
            cell = self.sheet.rows[row - 1][self.columns[name, step]]
        except LookupError:
            return ""
        if isinstance(cell, str):
            return cell.strip() if cell.isascii() else cell.translate(_INVISIBLE).strip()
        return cell

    def optional(
        self, row: int, name: str, parse: Callable[[object], T], step: int = 0
    ) -> T | None:
        cell = self.cell(row, name, step)
        if cell == "":
            return None
        key = name, type(cell), cell
        if key not in self._read:
            if isinstance(cell, Unread):
                raise self.fault(row, name, cell.cause, step)
            try:
                self._read[key] = parse(cell)
            except ValueError as error:
                raise self.fault(row, name, error, step) from None
        return self._read[key]  # type: ignore[return-value]

    def required(self, row: int, name: str, parse: Callable[[object], T], step: int = 0) -> T:
        value = self.optional(row, name, parse, step)
        if value is None:
            raise self.fault(row, name, f"the {name.replace('_', ' ')} is missing", step)
        return value

    def fault(self, row: int, name: str | None, cause: object, step: int = 0) -> Unreadable:
        self.faults.add(self.place(row, name, step), cause)
        return Unreadable()


def every(*reads: Callable[[], object]) -> None:
    """After one unreadable cell, look at the row's others too, so that all are reported."""
    for read in reads:
        try:
            read()
        except Unreadable:
            continue


def headings_in(row: Row, heading: Callable[[str], Heading | None]) -> list[tuple[Heading, int]]:
    titles = enumerate(row[:MOST_HEADINGS])
    found = ((heading(c), index) for index, c in titles if isinstance(c, str) and 0 < len(c) < 80)
    return [(key, index) for key, index in found if key]


def find_grids(
    content: bytes,
    heading: Callable[[str], Heading | None],
    faults: Faults,
    example: str,
    reading: Reading,
) -> tuple[list[Grid], list[Sheet]]:
    """Each sheet that has a header, with no column assigned yet; and the others in view."""

    def score(row: Row) -> int:
        return len({key for key, _ in headings_in(row, heading)})

    grids, others = [], []
    for sheet in read_sheets(content, score, reading):
        scores = [score(row) for row in sheet.rows[:HEADER_WITHIN_ROWS]]
        if not sheet.hidden and max(scores, default=0) >= 3:
            grids.append(Grid(sheet, scores.index(max(scores)) + 1, {}, faults, reading=reading))
        elif sheet.hidden or sheet.rows:
            why = "it is hidden" if sheet.hidden else "it has no header that we know"
            reading.note(f"sheet {quoted(sheet.name)} was passed over: {why}")
            others += [] if sheet.hidden else [sheet]
    if not grids:
        raise BadInput(f"No header was found in the first {HEADER_WITHIN_ROWS} rows; {example}.")
    return grids, others


def read_grids(
    content: bytes,
    heading: Callable[[str], Heading | None],
    faults: Faults,
    example: str,
    reading: Reading | None = None,
) -> tuple[list[Grid], list[str]]:
    """Each sheet that has a header, and a note for each that was passed over."""
    reading = Reading() if reading is None else reading
    grids, _ = find_grids(content, heading, faults, example, reading)
    for grid in grids:
        for key, index in headings_in(grid.header, heading):
            grid.assign(key, index)
    return grids, reading.notes
