"""Numbers as people type them. The decimal mark is settled from the whole file, or not at all."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal

from market.formats.faults import quoted
from market.formats.tables.grid import Grid
from market.formats.tables.units import NO_UNIT, Unit, split_unit
from market.rulebooks.numbers import parse_decimal, plain, trimmed

_PLAIN = re.compile(r"[-0-9.,]*")
_USUAL = re.compile(r"-?[0-9]{1,15}\.[0-9]{1,2}")
_SCIENTIFIC = re.compile(r"([-+]?[0-9]*)(?:([.,])([0-9]+))?[eE]([-+]?[0-9]{1,3})")
_SIGNS = str.maketrans("−–‑－\xa0\u202f\u2009\u2007’'", "----      ")
_MARK_NAMES = {".": "point", ",": "comma"}
# Beyond this many decimals, a spreadsheet's binary fraction holds only noise.
NOISE_DECIMALS = 9


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:(?:\{group}[0-9]{{3}})+|(?: [0-9]{{3}})+)"
    return re.compile(rf"([-+]?) ?({whole})(?:\{mark}([0-9]*))?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def without_unit(text: str) -> tuple[str, Unit]:
    """A unit between digits, as in 45€50, is no unit."""
    if len(text) > 200 or _PLAIN.fullmatch(text):
        return text, NO_UNIT
    rest, unit = split_unit(text)
    before, _, after = text.partition(unit.text or text)
    if all(re.search(r"\d", side) for side in (before, after)) or (
        re.search(r"\d", unit.text) and re.search(r"\d", before + after)
    ):
        return text, NO_UNIT
    return (re.sub(r"(?<=[-−(]) +", "", rest) if unit.text else rest).strip(), unit


def shifted(value: Decimal, exponent: int) -> Decimal:
    """Times a power of ten, exactly."""
    sign, digits, own = value.as_tuple()
    return trimmed(parse_decimal(plain(Decimal((sign, digits, int(own) + exponent)))))


def is_number(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(_readings(without_unit(cell)[0]))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that makes sense of the text."""
    if _USUAL.fullmatch(text):
        return {".": Decimal(text)}
    bare = text[:200].translate(_SIGNS).strip()
    if bare.startswith("(") and bare.endswith(")"):
        bare = f"-{bare[1:-1].strip()}"
    try:
        return dict(_under_each_mark(bare)) if len(text) <= 200 else {}
    except ValueError:
        return {}


def _under_each_mark(text: str) -> Iterator[tuple[str, Decimal]]:
    if (match := _SCIENTIFIC.fullmatch(text)) and (match[1].strip("+-") or match[3]):
        value = shifted(Decimal(f"{match[1]}.{match[3] or 0}"), int(match[4]))
        yield from ((mark, value) for mark in match[2] or _PATTERNS)
    for mark, pattern in _PATTERNS.items():
        if (match := pattern.fullmatch(text)) and (match[2] or match[3]):
            digits = re.sub(r"\D", "", match[2]) or "0"
            yield mark, parse_decimal(f"{match[1]}{digits}.{match[3] or ''}".rstrip("."))


class NumberReader:
    def __init__(self, grids: Iterable[Grid], numeric: Collection[str]) -> None:
        texts: set[str] = set()
        comma_separated = False
        for grid in grids:
            comma_separated = grid.sheet.delimiter == ","
            indexes = [index for (name, _), index in grid.columns.items() if name in numeric]
            for row in grid.sheet.rows[grid.header_row :]:
                texts.update(c for i in indexes if i < len(row) and isinstance(c := row[i], str))
        readings = ((text, _readings(without_unit(text)[0])) for text in sorted(texts))
        clues = {text: next(iter(found)) for text, found in readings if len(found) == 1}
        self.mark = next((mark for mark, _ in Counter(clues.values()).most_common(1)), None)
        self.clue = next((text for text, mark in clues.items() if mark == self.mark), "")
        self.mixed = len(set(clues.values())) > 1
        # Spreadsheets separate cells by commas only where the decimal mark is a point.
        if not clues and comma_separated and not any("," in text for text in texts):
            self.mark = "."

    @property
    def mark_in_words(self) -> str | None:
        return f"numbers have a decimal {_MARK_NAMES[self.mark]}" if self.mark else None

    def __call__(self, cell: object) -> Decimal:
        if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
            return _without_noise(cell)
        value = self._typed(cell)
        # A program that writes out a binary fraction gives 16 or 17 digits; no person does.
        return _without_noise(float(value)) if len(value.as_tuple().digits) in (16, 17) else value

    def _typed(self, cell: object) -> Decimal:
        text, unit = without_unit(cell) if isinstance(cell, str) else ("", NO_UNIT)
        readings = {} if unit.scales or unit.is_odd else _readings(text)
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
