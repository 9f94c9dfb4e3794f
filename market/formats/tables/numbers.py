"""Numbers as people type them. The decimal mark is settled from the whole file, or not at all."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable
from decimal import Decimal

from market.formats.faults import quoted
from market.formats.tables.grid import Grid
from market.rulebooks.numbers import parse_decimal, trimmed

_UNITS = re.compile(r"(?i)[€£]|euro?|gbp|/ ?mwh?|mwh?")
_SIGNS = str.maketrans("−–‑－\xa0\u202f\u2009\u2007’'", "----      ")
_MARK_NAMES = {".": "point", ",": "comma"}
# Beyond this many decimals, a spreadsheet's binary fraction holds only noise.
NOISE_DECIMALS = 9


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:(?:\{group}[0-9]{{3}})+|(?: [0-9]{{3}})+)"
    return re.compile(rf"([-+]?) ?({whole})(?:\{mark}([0-9]*))?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def _unless_between_digits(unit: re.Match[str]) -> str:
    sides = unit.string[: unit.start()], unit.string[unit.end() :]
    return unit[0] if all(re.search(r"\d", side) for side in sides) else ""


def _readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that makes sense of the text."""
    bare = _UNITS.sub(_unless_between_digits, text[:200].translate(_SIGNS)).strip()
    if bare.startswith("(") and bare.endswith(")"):
        bare = f"-{bare[1:-1].strip()}"
    readings = {}
    for mark, pattern in _PATTERNS.items():
        if (match := pattern.fullmatch(bare)) and (match[2] or match[3]):
            digits = re.sub(r"\D", "", match[2]) or "0"
            try:
                readings[mark] = parse_decimal(f"{match[1]}{digits}.{match[3] or ''}".rstrip("."))
            except ValueError:
                return {}
    return readings


class NumberReader:
    def __init__(self, grids: Iterable[Grid], numeric: Collection[str]) -> None:
        texts: set[str] = set()
        comma_separated = False
        for grid in grids:
            comma_separated = grid.sheet.delimiter == ","
            indexes = [index for (name, _), index in grid.columns.items() if name in numeric]
            for row in grid.sheet.rows[grid.header_row :]:
                texts.update(c for i in indexes if i < len(row) and isinstance(c := row[i], str))
        clues = {text: next(iter(r)) for text in sorted(texts) if len(r := _readings(text)) == 1}
        self.mark = next((mark for mark, _ in Counter(clues.values()).most_common(1)), None)
        self.clue = next((text for text, mark in clues.items() if mark == self.mark), "")
        self.mixed = len(set(clues.values())) > 1
        # Spreadsheets separate cells by commas only where the decimal mark is a point.
        if not clues and comma_separated and not any("," in text for text in texts):
            self.mark = "."

    def __call__(self, cell: object) -> Decimal:
        if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
            return _without_noise(cell)
        value = self._typed(cell)
        # A program that writes out a binary fraction gives 16 or 17 digits; no person does.
        return _without_noise(float(value)) if len(value.as_tuple().digits) in (16, 17) else value

    def _typed(self, cell: object) -> Decimal:
        readings = _readings(cell) if isinstance(cell, str) else {}
        if not readings and re.fullmatch(r"[-0-9.,]+[eE][-+]?[0-9]+", str(cell)):
            raise ValueError(f"{quoted(cell)} is in scientific form, which may have dropped digits")
        if not readings:
            raise ValueError(f"{quoted(cell)} is not a number")
        if len(readings) == 2 and readings["."] == readings[","]:
            return readings["."]
        if len(readings) == 2 and (self.mark is None or self.mixed):
            small, large = sorted(readings.values(), key=abs)
            raise ValueError(
                f"{quoted(cell)} is ambiguous: it may be {small} or {large}, and the file's other "
                "numbers do not settle the decimal mark. Write some price with two decimals"
            )
        if self.mark not in readings:
            raise ValueError(
                f"{quoted(cell)} has another decimal mark than the {_MARK_NAMES[self.mark or '.']} "
                f"in {quoted(self.clue)}; use one throughout"
            )
        return readings[self.mark]


def _without_noise(number: float) -> Decimal:
    shown = Decimal(f"{number:.15g}")
    return trimmed(parse_decimal(f"{shown:.{NOISE_DECIMALS}f}")) + 0


def whole_number(cell: object) -> int:
    if match := re.fullmatch(r"([0-9]{1,6})(?:[.,]0{1,2})?", str(cell)):
        return int(match[1])
    raise ValueError(f"{quoted(cell)} is not a whole number")
