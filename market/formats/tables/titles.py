"""What stands around a table: its sheet's name, and the rows above its header."""

import re

from market.formats.faults import quoted
from market.formats.tables.grid import Grid
from market.formats.tables.units import Unit, split_unit

# In running text, only what can hardly be anything else.
_CURRENCY = re.compile(
    r"(?i)[€£$]|\b(?:eur|euros?|ευρώ|gbp|sterling|pounds|λίρες|usd|dollars|δολάρια|chf|"
    r"bgn|czk|dkk|huf|jpy|pln|rsd|(?-i:NOK|RON|SEK))\b"
)
_SCALED_POWER = re.compile(r"(?i)(?<![/a-z])[kg]w\b")
_SCALED_PRICE = re.compile(r"(?i)(?:\b\w+|\W)? ?/ ?[kg]wh?\b|\b(?:[kg]wh|cents?|pence)\b")


def titles(grid: Grid) -> list[str]:
    rows = grid.sheet.rows[: grid.header_row - 1]
    lines = (" ".join(str(cell)[:200] for cell in row[:50] if cell != "") for row in rows)
    return [text for text in (grid.sheet.name, grid.sheet.caption, *lines) if text.strip()]


def currencies_in_titles(grid: Grid) -> list[Unit]:
    named = dict.fromkeys(name for title in titles(grid) for name in _CURRENCY.findall(title))
    return [split_unit(" ".join(named))[1]] if named else []


def check_units_in_titles(grid: Grid, powers: tuple[str, ...]) -> None:
    """A title's unit may hold for the table, or for something else. Only a heading can tell."""
    for pattern, names, own_column in [
        (_SCALED_POWER, powers, "quantity_unit"),
        (_SCALED_PRICE, ("price",), "price_unit"),
    ]:
        found = next(filter(None, map(pattern.search, titles(grid))), None)
        for name, step in grid.columns if found and not grid.has(own_column) else ():
            if found and name in names and split_unit(grid.title(name, step))[1].power is None:
                cause = f"the sheet's title speaks of {quoted(found[0].strip())}"
                grid.fault(grid.header_row, name, f"{cause}; put the unit in this heading", step)
