"""A sheet with its header found: cells by the meaning of their column, and their places."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TypeVar

from xlsxwriter.utility import xl_col_to_name

from market.errors import BadInput
from market.formats.faults import Faults, quoted
from market.formats.tables.sheets import HEADER_WITHIN_ROWS, Row, Sheet, read_sheets

T = TypeVar("T")
# A column's meaning, and its step in the wide form or else 0.
Heading = tuple[str, int]

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))
_PROTECTED = re.compile(r"'+[=+\-@]")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Lower case, with no accents or punctuation: `Τιμή (€/MWh)` gives `τιμη mwh`."""
    bare = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|[0-9]+", "".join(bare).casefold()))


def vocabulary(meanings: Mapping[T, str]) -> dict[str, T]:
    """From each meaning's spellings, separated by commas, to a lookup by `words`."""
    return {words(name): key for key, names in meanings.items() for name in names.split(",")}


def chosen(choices: Mapping[str, T], advice: str) -> Callable[[object], T]:
    def choose(cell: object) -> T:
        if (key := words(str(cell)[:100])) not in choices:
            raise ValueError(f"{quoted(cell)} is not known; use {advice}")
        return choices[key]

    return choose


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

    def has(self, name: str) -> bool:
        return any(meaning == name for meaning, _ in self.columns)

    def title(self, name: str, step: int = 0) -> str:
        return str(self.sheet.rows[self.header_row - 1][self.columns[name, step]]).strip()

    def place(self, row: int, name: str | None = None, step: int = 0) -> str:
        place = f"{self.prefix}row {row}"
        if name is None or (name, step) not in self.columns:
            return place
        letter = xl_col_to_name(self.columns[name, step])
        return f"{place}, column {letter} ({' '.join(self.title(name, step).split())})"

    @property
    def prefix(self) -> str:
        return f"sheet {quoted(self.sheet.name)}, " if self.sheet.name else ""

    def row_numbers(self) -> Iterator[int]:
        """Those with something in a known column. A repeat of the header is passed over."""
        header = self.sheet.rows[self.header_row - 1]
        for number in range(self.header_row + 1, len(self.sheet.rows) + 1):
            row = self.sheet.rows[number - 1]
            if self.sheet.delimiter and any(str(cell).strip() for cell in row[len(header) :]):
                cause = "there are more cells than headings; is a decimal comma without quotes?"
                self.faults.add(self.place(number), cause)
            elif row != header and any(self.cell(number, *key) != "" for key in self.columns):
                yield number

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


def read_grids(
    content: bytes, heading: Callable[[str], Heading | None], faults: Faults, example: str
) -> tuple[list[Grid], list[str]]:
    """Each sheet that has a header, and a note for each that was passed over."""

    def headings(row: Row) -> list[tuple[Heading, int]]:
        found = (
            (heading(c), i) for i, c in enumerate(row[:500]) if isinstance(c, str) and len(c) < 80
        )
        return [(key, index) for key, index in found if key]

    def score(row: Row) -> int:
        return len({key for key, _ in headings(row)})

    grids, notes = [], []
    for sheet in read_sheets(content, score):
        head: Sequence[Row] = sheet.rows[:HEADER_WITHIN_ROWS]
        best = max(range(len(head)), key=lambda index: score(head[index]), default=None)
        if best is None or score(head[best]) < 3:
            if sheet.hidden or sheet.rows:
                why = "it is hidden" if sheet.hidden else "it has no header that we know"
                notes.append(f"Sheet {quoted(sheet.name)} was passed over: {why}.")
            continue
        grid = Grid(sheet, best + 1, {}, faults)
        for key, index in headings(head[best]):
            if key in grid.columns:
                twin = f"column {xl_col_to_name(index)} means the same; keep one"
                grid.fault(grid.header_row, key[0], twin, key[1])
            grid.columns.setdefault(key, index)
        grids.append(grid)
    if not grids:
        raise BadInput(f"No header was found in the first {HEADER_WITHIN_ROWS} rows; {example}.")
    return grids, notes
