"""Find a file's offer tables, and settle what each sheet, title and column of it is."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, zip_longest

from market.formats.faults import Faults, quoted, rows_in_words
from market.formats.readings import Reading
from market.formats.tables import declarations
from market.formats.tables import offer_columns as columns
from market.formats.tables.accounting import Expected, Stray, account_for_columns
from market.formats.tables.cells import Row, Sheet
from market.formats.tables.grid import Grid, Heading, as_text, find_grids, headings_in
from market.formats.tables.numbers import is_number
from market.formats.tables.offer_titles import check_titles
from market.formats.tables.units import unit_in
from market.formats.tables.value_kinds import Kind
from market.formats.tables.words import word_set
from market.rulebooks.ireland.offer_data import COSTS

_OF_BOTH = "entity", "day", "period", "end", "direction", "price", "level", "currency", "zone"
_GREEK = "mode", "product", "indivisible", "minutes"
_IRISH = "data", "valid_from", "cost_reflective", *COSTS
# A table needs at most one of each of these.
_ALIKE = {"quantity": "level", "cumulative": "level", "last_period": "end"}
_PERIOD_NUMBER = re.compile(r"(?i)(?:(?:t|i?s)?p ?)?[0-9]{1,2}")
_ADVICE = {
    **{name: f"{name}_mw" for name in (*columns.QUANTITIES, "indivisible")},
    **{"last_period": "to_period", "end": "period_end", "any_unit": "quantity_unit"},
}


def offer_grids(content: bytes, faults: Faults, reading: Reading) -> list[Grid]:
    grids, others = find_grids(content, any_heading, faults, columns.EXAMPLE, reading)
    for grid in grids:
        assign_columns(grid)
        declarations.claim(grid)
    # Beside a sheet of offers, one that lacks half of what they need is something else.
    tables = [
        g
        for g in grids
        if declarations.is_of_declarations(g)
        or len(columns.lacking_columns(g)) < 2
        or _has_offers(g.sheet)
    ] or grids
    for grid in grids:
        if all(grid is not table for table in tables):
            lacking = " or ".join(columns.lacking_columns(grid))
            reading.note(f"sheet {quoted(grid.sheet.name)} was passed over: it has no {lacking}")
    for sheet in filter(_has_offers, others):
        faults.add(f"sheet {quoted(sheet.name)}", "it seems to hold offers, and has no header")
    for grid in tables:
        take_in_the_row_of_units(grid)
        (declarations.check if declarations.is_of_declarations(grid) else _check)(grid)
    return tables


def any_heading(title: str) -> Heading | None:
    return columns.heading(title) or columns.second_choice(title) or declarations.heading(title)


def assign_columns(grid: Grid) -> None:
    first = headings_in(grid.header, columns.heading)
    for key, index in first:
        # "Unit" may head the entities, or the units of the column before it.
        values = grid.values_at(index) if key[0] == "entity" else []
        grid.assign(_of_units(values) if values and all(map(unit_in, values)) else key, index)
    taken = {(_ALIKE.get(name, name), step) for name, step in grid.columns}
    numbered = {name for name, step in taken if step}
    for (name, step), index in headings_in(grid.header, columns.second_choice):
        alike = _ALIKE.get(name, name)
        is_free = not {(alike, step), (alike, 0)} & taken and (step or alike not in numbered)
        if is_free and index not in dict(first).values():
            grid.assign(
                _of_units(grid.values_at(index)) if name == "any_unit" else (name, step), index
            )


def _of_units(values: Sequence[object]) -> Heading:
    units = filter(None, map(unit_in, values))
    return "price_unit" if any(unit.money is not None for unit in units) else "quantity_unit", 0


def _is_an_offer(row: Row) -> bool:
    for cell in row[:100]:
        with suppress(ValueError):
            columns.parse_direction(cell)
            return sum(map(is_number, row[:100])) >= 2 and sum(c != "" for c in row[:100]) >= 4
    return False


def _has_offers(sheet: Sheet) -> bool:
    return any(map(_is_an_offer, islice((row for row in sheet.rows if any(row)), 200)))


def take_in_the_row_of_units(grid: Grid) -> None:
    """Units under the headings belong to them."""
    rows, header = grid.sheet.rows, grid.header
    below = rows[grid.header_row] if grid.header_row < len(rows) else ()
    pairs = [
        (title, "" if cell == title else cell)
        for title, cell in zip_longest(header, below, fillvalue="")
    ]
    stated = [cell for _, cell in pairs if str(cell).strip()]
    if stated and all(map(unit_in, stated)):
        joined = [f"{title} {cell}".strip() for title, cell in pairs]
        above, rest = rows[: grid.header_row - 1], rows[grid.header_row + 1 :]
        grid.sheet = replace(grid.sheet, rows=[*above, joined, [], *rest])


def _check(grid: Grid) -> None:
    columns.check_header(grid)
    markets = set()
    for value in grid.values("direction"):
        with suppress(ValueError):
            markets.add("Irish" if columns.parse_direction(value)[1] else "Greek")
    if "Greek" in markets and not grid.has("period"):
        cause = "the header has no period column; add one, with all for the whole day"
        grid.fault(grid.header_row, None, cause)
    above = grid.sheet.rows[: grid.header_row - 1]
    if offers := [number for number, row in enumerate(above, 1) if _is_an_offer(row)]:
        cause = f"this looks like an offer, and stands above the header in row {grid.header_row}"
        grid.faults.add(grid.prefix + rows_in_words(offers), cause)
    account_for_the_rest(grid, markets)


def account_for_the_rest(grid: Grid, markets: set[str]) -> None:
    """Its titles, and the columns that have no meaning yet."""
    check_titles(grid, markets)
    possible = {*_OF_BOTH, *_GREEK * ("Greek" in markets), *_IRISH * ("Irish" in markets)}
    absent = possible - {_ALIKE.get(name, name) for name, _ in grid.columns}
    absent -= set() if grid.has("period") else {"minutes"}
    absent |= {name for name, alike in _ALIKE.items() if alike in absent}
    expected = Expected(
        spellings=columns.SPELLINGS,
        absent=absent,
        advice=_ADVICE,
        worded=("product", "mode", "currency", "zone", "data"),
        betrayed=partial(_betrayed, grid, absent),
    )
    account_for_columns(grid, expected)


def _betrayed(grid: Grid, absent: set[str], stray: Stray) -> str | None:
    """The meaning of a column whose values say what would otherwise be left to a default."""
    kinds, title = stray.kinds, word_set(stray.title)
    if Kind.PRODUCT in kinds and "product" in absent:
        return "product"
    if Kind.UNIT in kinds:
        for unit in filter(None, map(unit_in, stray.values)):
            if unit.scales or unit.is_odd or unit.currencies - {"EUR"}:
                return _of_units([unit.text])[0] if unit.scales else "currency"
    if Kind.DATE in kinds and {"day", "valid_from"} <= absent:
        return "day"
    if "period" in absent:
        counts = all(_PERIOD_NUMBER.fullmatch(as_text(value)) for value in stray.values)
        if counts or Kind.TIME in kinds or "isp" in title:
            return "period"
    if "mode" in absent and title & word_set("mode configuration config διάταξη"):
        return "mode"
    return None
