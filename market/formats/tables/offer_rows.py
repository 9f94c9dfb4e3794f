"""One row of an offer table, long or wide, to the steps that it holds."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from market.formats.faults import quoted
from market.formats.files import Directory
from market.formats.tables import offer_columns as columns
from market.formats.tables.dates import ALL_PERIODS, parse_day, parse_periods
from market.formats.tables.figures import Figures
from market.formats.tables.grid import Grid, Unreadable, as_text, every
from market.formats.tables.numbers import NumberReader, whole_number
from market.formats.tables.offer_periods import PeriodReader
from market.rulebooks.codes import MAX_CODE_LENGTH, code_key
from market.rulebooks.greece.curves import BalancingProcess, Basis, Origin, Product
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.offer_data import Currency, Source

Periods = tuple[int, int]


class Subject(NamedTuple):
    """Which submission a row belongs to. Default Irish data may have no day."""

    entity: str
    mode: str
    day: date | None
    kind: Product | Source
    # For a real-time update.
    process: BalancingProcess | None = None


class Step(NamedTuple):
    grid: Grid
    row: int
    subject: Subject
    direction: Direction
    periods: Periods | None
    number: int | None
    # None where the heading is just "quantity", which does not say.
    basis: Basis | None
    quantity: Decimal
    price: Decimal
    indivisible: Decimal | None


def parse_code(cell: object) -> str:
    code = as_text(cell)
    if len(code) > MAX_CODE_LENGTH or not code.replace("\xa0", " ").isprintable():
        raise ValueError(f"{quoted(code)} is no code: up to {MAX_CODE_LENGTH} printable characters")
    return code.replace("\xa0", " ")


class RowReader:
    def __init__(self, grid: Grid, number: NumberReader, directory: Directory) -> None:
        self.grid, self.number, self.directory = grid, number, directory
        self.quantity = next(name for name in columns.QUANTITIES if grid.has(name))
        self.basis = {"level": Basis.LEVEL, "cumulative": Basis.CUMULATIVE}.get(self.quantity)
        self.steps = sorted({step for name, step in grid.columns if name in columns.STEP_COLUMNS})
        self.figures = Figures(grid, number, columns.MEASURES)
        self.periods = PeriodReader(grid, directory)
        self.left_to_the_gate = 0
        self._subjects: dict[tuple[object, ...], tuple[Subject, Direction, Periods | None]] = {}
        self._naming = [name for name, _ in grid.columns if name not in (*columns.NUMERIC, "step")]

    def read(self) -> Iterator[Step]:
        for row in self.grid.row_numbers():
            try:
                yield from self._steps(row)
            except Unreadable:
                self._report_the_rest(row)
        self.periods.raise_doubts()

    def currency_of(self, subject: Subject) -> str | None:
        """None for a unit that is not the sender's, which the rules will reject."""
        if isinstance(subject.kind, Product):
            return Currency.EUR
        return self.directory.currencies.get(code_key(subject.entity))

    def _steps(self, row: int) -> Iterator[Step]:
        grid, figures = self.grid, self.figures
        if grid.optional(row, "origin", columns.parse_origin) is Origin.PRICE_LIMIT:
            self.left_to_the_gate += 1
            return
        naming = tuple(grid.cell(row, name) for name in self._naming)
        if naming not in self._subjects:
            self._subjects[naming] = self._subject(row)
        place = self._subjects[naming]
        basis = grid.optional(row, "basis", columns.parse_basis) or self.basis
        if self.basis and basis is not self.basis:
            raise grid.fault(row, "basis", f"this contradicts the heading {self.quantity}")
        for step in self._filled_steps(row):
            yield Step(
                grid,
                row,
                *place,
                step or grid.optional(row, "step", whole_number),
                basis,
                figures.required(row, self.quantity, step),
                figures.required(row, "price", step, self.currency_of(place[0])),
                figures.optional(row, "indivisible", step),
            )

    def _filled_steps(self, row: int) -> list[int]:
        if len(self.steps) == 1:
            return self.steps
        names = self.quantity, "price", "indivisible"
        filled = [s for s in self.steps if any(self.grid.cell(row, n, s) != "" for n in names)]
        return filled or self.steps[:1]

    def _subject(self, row: int) -> tuple[Subject, Direction, Periods | None]:
        grid = self.grid
        entity = grid.required(row, "entity", parse_code)
        direction, irish = grid.required(row, "direction", columns.parse_direction)
        day = grid.optional(row, "day", parse_day)
        kind: Product | Source
        if not irish:
            kind = grid.optional(row, "product", columns.parse_product) or Product.ENERGY
        else:
            implied = Source.DAY_COMPLEX if day else Source.DEFAULT_COMPLEX
            implied = Source.SIMPLE if grid.cell(row, "period") != "" else implied
            kind = grid.optional(row, "data", columns.parse_source) or implied
        periods = None
        if kind is Source.DEFAULT_COMPLEX:
            valid_from = grid.optional(row, "valid_from", parse_day)
            if day and valid_from and day != valid_from:
                raise grid.fault(row, "day", f"this default data is valid from {valid_from}")
            day = valid_from or day
        elif kind is Source.DAY_COMPLEX:
            day = grid.required(row, "day", parse_day)
        else:
            day, periods = self.periods.read(row, entity, day, irish=irish)
        if not periods and grid.optional(row, "period", parse_periods) not in (None, ALL_PERIODS):
            raise grid.fault(row, "period", "complex data holds for whole days; leave this empty")
        mode = grid.optional(row, "mode", parse_code) or ""
        process = grid.optional(row, "process", columns.parse_process)
        if process and kind is not Product.ENERGY:
            raise grid.fault(row, "process", "only Greek energy offers are updated; clear this")
        return Subject(entity, mode, day, kind, process), direction, periods

    def _report_the_rest(self, row: int) -> None:
        required, optional = partial(self.grid.required, row), partial(self.grid.optional, row)
        every(
            partial(required, "entity", parse_code),
            partial(optional, "mode", parse_code),
            partial(optional, "day", parse_day),
            partial(optional, "period", parse_periods),
            partial(required, "direction", columns.parse_direction),
            partial(optional, "product", columns.parse_product),
            partial(optional, "process", columns.parse_process),
            partial(optional, "step", whole_number),
        )
        for step in self._filled_steps(row):
            every(
                partial(self.figures.required, row, self.quantity, step),
                partial(self.figures.required, row, "price", step),
                partial(self.figures.optional, row, "indivisible", step),
            )
