"""A table of non-availability declarations: a row for each mode and range of periods."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from market.formats.faults import quoted, rows_in_words
from market.formats.files import Directory, ReadOffer
from market.formats.tables import offer_columns
from market.formats.tables.accounting import Expected, account_for_columns
from market.formats.tables.dates import parse_day
from market.formats.tables.figures import Figures
from market.formats.tables.grid import Grid, Heading, Unreadable, as_text, every, headings_in
from market.formats.tables.numbers import NumberReader
from market.formats.tables.offer_periods import PeriodReader
from market.formats.tables.offer_rows import parse_code
from market.formats.tables.titles import check_units_in_titles, titles
from market.formats.tables.units import Measure, split_unit
from market.formats.tables.value_kinds import PRODUCT_WORD
from market.formats.tables.words import vocabulary, words
from market.rulebooks.codes import code_key
from market.rulebooks.greece.availability import Declaration, Outage
from market.rulebooks.grounds import Ground

MEASURES = {"unavailable": Measure.POWER}
_HEADINGS = vocabulary(
    {
        "unavailable": "unavailable, unavailable capacity, not available, non available, "
        "non availability, unavailability, μη διαθέσιμη, μη διαθέσιμη ισχύς, μη διαθεσιμότητα",
        "reason": "reason, technical reason, cause, αιτία, αιτιολογία, λόγος",
    }
)
# What it has in common with a table of offers.
_SHARED = (
    "entity",
    "mode",
    "day",
    "period",
    "last_period",
    "end",
    "minutes",
    "zone",
    "quantity_unit",
)
_NARROWING = "direction", "product", "process"
_WHOLE = "a declaration holds for both directions and all products"


class _Row(NamedTuple):
    grid: Grid
    number: int
    declaration: Declaration


def heading(title: str) -> Heading | None:
    name = _HEADINGS.get(words(split_unit(title)[0]))
    return (name, 0) if name else None


def is_of_declarations(grid: Grid) -> bool:
    return grid.has("unavailable")


def claim(grid: Grid) -> None:
    """Make it a table of declarations if it has their figure, and no prices."""
    own = headings_in(grid.header, heading)
    if ("unavailable", 0) in dict(own) and not grid.has("price"):
        grid.columns = {key: index for key, index in grid.columns.items() if key[0] in _SHARED}
        for key, index in own:
            grid.assign(key, index)


def check(grid: Grid) -> None:
    if lacking := [name for name in ("entity", "period") if not grid.has(name)]:
        grid.fault(grid.header_row, None, f"the header has no column for {', '.join(lacking)}")
    check_units_in_titles(grid, tuple(MEASURES))
    spellings = {text: name for text, name in offer_columns.SPELLINGS.items() if name in _SHARED}
    absent = [name for name in (*_SHARED, "reason") if not grid.has(name)]
    for index, title in enumerate(grid.header):
        known = offer_columns.heading(str(title))
        if known and known[0] in _NARROWING and grid.values_at(index):
            grid.faults.add(grid.prefix + grid.column_name(index), f"{_WHOLE}; delete this column")
    for title in titles(grid):
        if PRODUCT_WORD.search(words(title)):
            grid.fault(
                grid.header_row, None, f"the title {quoted(title)} names a reserve: {_WHOLE}"
            )
    account_for_columns(grid, Expected(spellings=spellings | _HEADINGS, absent=absent, advice={}))


def read_declarations(
    grids: Sequence[Grid], number: NumberReader, directory: Directory
) -> list[ReadOffer]:
    """One for each mode and day, with all the reasons that its rows give."""
    found: dict[object, list[_Row]] = defaultdict(list)
    for grid in grids:
        figures, periods = Figures(grid, number, MEASURES), PeriodReader(grid, directory)
        for row in grid.row_numbers():
            every(partial(figures.required, row, "unavailable"))
            with suppress(Unreadable):
                one = _declaration(grid, row, figures, periods)
                found[code_key(one.entity), code_key(one.mode), one.day].append(
                    _Row(grid, row, one)
                )
        periods.raise_doubts()
    return [ReadOffer(_joined(rows), partial(_rows_of, rows)) for rows in found.values()]


def _declaration(grid: Grid, row: int, figures: Figures, periods: PeriodReader) -> Declaration:
    entity = grid.required(row, "entity", parse_code)
    day, span = periods.read(row, entity, grid.optional(row, "day", parse_day), irish=False)
    return Declaration(
        entity=entity,
        mode=grid.optional(row, "mode", parse_code) or "",
        day=day,
        reason=grid.optional(row, "reason", as_text) or "",
        ranges=(Outage(*span, figures.required(row, "unavailable")),),
    )


def _joined(rows: list[_Row]) -> Declaration:
    parts = [row.declaration for row in rows]
    return replace(
        parts[0],
        reason="; ".join(dict.fromkeys(part.reason for part in parts if part.reason)),
        ranges=tuple(outage for part in parts for outage in part.ranges),
    )


def _rows_of(rows: list[_Row], ground: Ground) -> str | None:
    sheets = defaultdict(list)
    for grid, number, declaration in rows:
        first, last = sorted((declaration.ranges[0].from_period, declaration.ranges[0].to_period))
        if ground.from_period is None or (
            first <= (ground.to_period or 0) and ground.from_period <= last
        ):
            sheets[grid.prefix].append(number)
    return "; ".join(prefix + rows_in_words(own) for prefix, own in sheets.items()) or None
