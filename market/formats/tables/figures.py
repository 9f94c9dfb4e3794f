"""A table's quantities, prices and costs, in MW and in the currency that their market takes."""

import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal

from xlsxwriter.utility import xl_rowcol_to_cell

from market.formats.faults import quoted
from market.formats.tables.cells import Unread
from market.formats.tables.grid import Grid
from market.formats.tables.numbers import NumberReader, shifted, without_unit
from market.formats.tables.titles import currencies_in_titles
from market.formats.tables.units import NO_UNIT, Measure, Unit, parse_unit, split_unit

# The columns that may state a measure's unit, row by row.
UNIT_COLUMNS = {
    Measure.POWER: ("quantity_unit",),
    Measure.PRICE: ("price_unit", "currency"),
    Measure.COST: ("currency",),
}


class Figures:
    """A unit may stand in a cell, in its format, in a column of its own, or in the heading."""

    def __init__(self, grid: Grid, number: NumberReader, measures: Mapping[str, Measure]) -> None:
        self.grid, self.number, self.measures = grid, number, measures
        self._stating = {
            name: list(filter(grid.has, UNIT_COLUMNS[measure]))
            for name, measure in measures.items()
        }
        self._is_plain = not (any(self._stating.values()) or grid.sheet.suffixes)
        self._titled = currencies_in_titles(grid)
        self._known: dict[object, dict[object, Decimal]] = defaultdict(dict)
        self._exponents: dict[tuple[object, Unit], int | None] = {}
        self._converted: dict[Measure, str] = {}
        self._bare: set[Measure] = set()

    def required(self, row: int, name: str, step: int = 0, currency: str | None = None) -> Decimal:
        value = self.optional(row, name, step, currency)
        if value is None:
            raise self.grid.fault(row, name, f"the {name.replace('_', ' ')} is missing", step)
        return value

    def optional(
        self, row: int, name: str, step: int = 0, currency: str | None = None
    ) -> Decimal | None:
        cell = self.grid.cell(row, name, step)
        if cell == "":
            return None
        place: tuple[object, ...] = name, step, currency
        if not self._is_plain:
            stated = (self.grid.cell(row, column) for column in self._stating[name])
            place += self._suffix(row, name, step), *stated
        known, key = self._known[place], cell if isinstance(cell, str) else (type(cell), cell)
        if key not in known:
            try:
                value, own = self._typed(cell, row, name, step)
                if (place, own) not in self._exponents:
                    self._exponents[place, own] = self._exponent(own, row, name, step, currency)
                known[key] = self._converted_by(self._exponents[place, own], value, name)
            except ValueError as error:
                raise self.grid.fault(row, name, error, step) from None
        return known[key]

    def _suffix(self, row: int, name: str, step: int) -> str:
        return self.grid.sheet.suffixes.get((row - 1, self.grid.columns[name, step]), "")

    def _typed(self, cell: object, row: int, name: str, step: int) -> tuple[Decimal, Unit]:
        if isinstance(cell, Unread):
            address = xl_rowcol_to_cell(row - 1, self.grid.columns[name, step])
            raise ValueError(f"{address}: {cell.cause}")
        text, own = without_unit(cell) if isinstance(cell, str) else ("", NO_UNIT)
        return self.number(text if own.scales or own.is_odd else cell), own

    def _exponent(
        self, own: Unit, row: int, name: str, step: int, currency: str | None
    ) -> int | None:
        measure, units = self.measures[name], [own, *self._around(row, name, step)]
        if measure is not Measure.POWER and currency:
            self._check_currency(units, currency)
        # A whole unit that is typed into the cell holds, whatever its column says.
        if own.power is not None and (measure is Measure.POWER or own.money is not None):
            units = [own]
        elif own.power is not None and not own.per:
            raise ValueError(f"a figure in {own.text} is a quantity, and this column takes money")
        if exponent := measure.exponent(units):
            named = self._converted[measure] = next(unit.text for unit in units if unit.scales)
            column = self.grid.column_name(self.grid.columns[name, step])
            self.grid.reading.tell(f"{self.grid.prefix}{column}: {named} was converted, exactly")
        return exponent

    def _converted_by(self, exponent: int | None, value: Decimal, name: str) -> Decimal:
        if exponent == 0 or not value:
            return value
        measure = self.measures[name]
        if exponent is None:
            self._bare.add(measure)
        if measure in self._bare and measure in self._converted:
            raise ValueError(
                f"some figures are in {self._converted[measure]}, and others of their kind have "
                "no unit; give each column its unit in its heading"
            )
        return value if exponent is None else shifted(value, exponent)

    def _around(self, row: int, name: str, step: int) -> list[Unit]:
        units = [split_unit(self.grid.title(name, step))[1]]
        if suffix := self._suffix(row, name, step):
            rest, shown = split_unit(suffix)
            if shown.is_odd or re.search(r"\w", rest):
                raise ValueError(f"the cell's format shows it as {quoted(suffix)}; make it plain")
            units.append(shown)
        for column in self._stating[name]:
            if unit := self.grid.optional(row, column, parse_unit):
                # A currency by itself does not deny that the prices are in its cents.
                units.append(
                    unit._replace(money=unit.money or None) if column == "currency" else unit
                )
        return units

    def _check_currency(self, units: list[Unit], currency: str) -> None:
        stated = [unit for unit in units if unit.currencies]
        for unit in stated or self._titled:
            if currency not in unit.currencies:
                where = "" if stated else ", in the sheet's title,"
                raise ValueError(
                    f"{quoted(unit.text)}{where} means {' or '.join(sorted(unit.currencies))}, and "
                    f"this offer's currency is {currency}; currencies are never converted"
                )
