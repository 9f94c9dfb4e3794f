"""Text that is pasted into an editor: a table as a file might hold it, or a bare block of cells."""

import csv
import io
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from xlsxwriter.utility import xl_col_to_name

from market.errors import BadInput
from market.formats.faults import Faults, rows_in_words
from market.formats.files import Directory
from market.formats.readings import Reading
from market.formats.tables import offer_columns as columns
from market.formats.tables import offer_sheets
from market.formats.tables.cells import HEADER_WITHIN_ROWS, Row
from market.formats.tables.delimited import read_delimited
from market.formats.tables.figures import Figures
from market.formats.tables.grid import Grid, Unreadable, headings_in
from market.formats.tables.numbers import NumberReader, is_number
from market.formats.tables.offers import read_offer_table
from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import Basis, Offer, Product
from market.rulebooks.grounds import Column, Direction
from market.rulebooks.ireland.offer_data import Currency, OfferData, Source
from market.rulebooks.proposals import subject_code

MAX_CHARACTERS = 1_000_000
_OF_A_BLOCK = {*columns.STEP_COLUMNS, "currency", "price_unit", "quantity_unit"}
_BASES = {"level": Basis.LEVEL, "cumulative": Basis.CUMULATIVE}


@dataclass(frozen=True, kw_only=True)
class Target:
    """Where it is pasted, which supplies whatever the text leaves out."""

    entity: str
    mode: str
    day: date
    kind: Product | Source
    direction: Direction
    from_period: int
    to_period: int
    basis: Basis
    # Of the cell that is pasted into, and of those to its right.
    headings: Sequence[str]


@dataclass(frozen=True)
class PastedColumn:
    column: Column
    step: int | None
    values: list[Decimal | None]


@dataclass(frozen=True)
class Pasted:
    reading: Reading
    table: Offer | OfferData | None = None
    block: list[PastedColumn] = field(default_factory=list)


@dataclass
class _Bare(Grid):
    headings: Sequence[str] = ()

    @property
    def header(self) -> Row:
        return self.headings


def read_pasted(text: str, target: Target, directory: Directory) -> Pasted:
    if len(text) > MAX_CHARACTERS:
        raise BadInput(f"Paste at most {MAX_CHARACTERS:,} characters, or upload a file.")
    faults, reading = Faults(), Reading()
    sheet = read_delimited(text.rstrip("\r\n").encode(), _score, Reading(), "\t;,|")
    scores = [_score(row) for row in sheet.rows[:HEADER_WITHIN_ROWS]]
    if any(scores):
        grid = Grid(sheet, scores.index(max(scores)) + 1, {}, faults, reading=reading)
        offer_sheets.assign_columns(grid)
        offer_sheets.take_in_the_row_of_units(grid)
        is_greek = isinstance(target.kind, Product)
        offer_sheets.account_for_the_rest(grid, {"Greek" if is_greek else "Irish"})
    else:
        if not (width := len(target.headings)):
            raise BadInput("headings: the text has none of its own, so give some.")
        if beyond := [n for n, row in enumerate(sheet.rows, 1) if any(row[width:])]:
            reading.note(
                f"{rows_in_words(beyond)}: what stands right of column {xl_col_to_name(width - 1)} "
                "had no cell to go into, and was not read"
            )
        sheet = replace(sheet, rows=[row[:width] for row in sheet.rows])
        grid = _Bare(sheet, 0, {}, faults, reading=reading, headings=target.headings)
        offer_sheets.assign_columns(grid)
    rows = list(grid.row_numbers())
    faults.refuse_if_any()
    if not rows:
        raise BadInput("There are no figures in what was pasted.")
    if {name for name, _ in grid.columns} <= _OF_A_BLOCK:
        return Pasted(reading, block=_block(grid, rows[-1], target, directory))
    return Pasted(reading, table=_table(grid, rows, target, directory))


def _score(row: Row) -> int:
    """MW1 is a heading, and 50 MW is not."""
    if any(is_number(cell) and not str(cell).strip()[:1].isalpha() for cell in row[:100]):
        return 0
    return len(headings_in(row, offer_sheets.any_heading))


def _block(grid: Grid, last: int, target: Target, directory: Directory) -> list[PastedColumn]:
    number = NumberReader([grid], columns.NUMERIC)
    figures = Figures(grid, number, columns.MEASURES)
    currency = directory.currencies.get(code_key(target.entity))
    currency = Currency.EUR if isinstance(target.kind, Product) else currency
    width = max(map(len, grid.sheet.rows))
    block = []
    for (name, step), index in grid.columns.items():
        if name in columns.STEP_COLUMNS and index < width:
            _check_basis(_BASES.get(name), target.direction, target)
            values = []
            for row in range(grid.header_row + 1, last + 1):
                with suppress(Unreadable):
                    values.append(figures.optional(row, name, step, currency))
            column = Column.QUANTITY if name in columns.QUANTITIES else Column(name.upper())
            block.append(PastedColumn(column, step or None, values))
    grid.faults.refuse_if_any()
    if len({(one.column, one.step) for one in block}) < len(block):
        raise BadInput("The header has two columns of MW; keep one.")
    return block


def _check_basis(basis: Basis | None, direction: Direction, target: Target) -> None:
    descends = isinstance(target.kind, Product) and target.kind.descends(direction)
    if descends and basis not in (None, target.basis):
        raise BadInput(
            f"The pasted downward MW are of the basis {str(basis).lower()}, and the editor's are "
            "not. Change how it gives them, and paste again."
        )


def _table(grid: Grid, rows: list[int], target: Target, directory: Directory) -> Offer | OfferData:
    supplied = {name: cell for name, cell in _supplies(grid, target).items() if not grid.has(name)}
    text, width, filled = io.StringIO(), len(grid.header), set(rows)
    for number, row in enumerate(grid.sheet.rows, 1):
        more = (
            supplied if number == grid.header_row else supplied.values() if number in filled else ()
        )
        is_repeat = number > grid.header_row and row == grid.header
        cells = [*row[:width], *[""] * (width - len(row)), *more]
        csv.writer(text, delimiter="\t").writerow([] if is_repeat else cells)
    found, notes = read_offer_table(text.getvalue().encode(), directory)
    grid.reading.notes += [note for note in notes if note not in grid.reading.notes]
    offers = [one.proposal for one in found if isinstance(one.proposal, Offer | OfferData)]
    chosen = _choose(offers, target, grid.reading)
    for curve in chosen.curves if isinstance(chosen, Offer) else ():
        _check_basis(getattr(chosen, "basis", None), curve.direction, target)
    return chosen


def _supplies(grid: Grid, target: Target) -> dict[str, object]:
    periods = f"{target.from_period}-{target.to_period}"
    common: dict[str, object] = {"entity": target.entity, "day": target.day}
    if isinstance(target.kind, Source):
        direction = "inc" if target.direction is Direction.UP else "dec"
        simple = {"period": periods} if target.kind is Source.SIMPLE else {}
        return common | {"direction": direction} | simple
    basis = {"basis": target.basis} if grid.has("quantity") else {}
    named = {"mode": target.mode, "product": target.kind, "direction": target.direction}
    return common | named | {"period": periods} | basis


def _choose(offers: list[Offer | OfferData], target: Target, reading: Reading) -> Offer | OfferData:
    """A table's only offer will do, whoever it names: that is how one is copied to another."""

    def kind_of(offer: Offer | OfferData) -> Product | Source:
        return offer.product if isinstance(offer, Offer) else offer.source

    def day_of(offer: Offer | OfferData) -> date | None:
        return offer.day if isinstance(offer, Offer) else offer.trading_day

    def is_named(offer: Offer | OfferData) -> bool:
        codes = subject_code(offer), getattr(offer, "mode", "")
        return list(map(code_key, codes)) == [code_key(target.entity), code_key(target.mode)]

    fitting = [
        offer
        for offer in offers
        if kind_of(offer) is target.kind
        or (isinstance(offer, OfferData) and isinstance(target.kind, Source))
    ]
    for test in (is_named, lambda o: kind_of(o) is target.kind, lambda o: day_of(o) == target.day):
        fitting = list(filter(test, fitting)) if len(fitting) > 1 else fitting
    if len(fitting) != 1:
        raise BadInput(
            "The table does not hold just one offer of this kind for this editor. Paste only that "
            "offer's rows, or upload the table under Files."
        )
    [chosen] = fitting
    if len(offers) > 1:
        reading.note(f"the table's other offers, {len(offers) - 1} in all, were left aside")
    if not is_named(chosen):
        reading.note(
            f"these rows are for {subject_code(chosen)} {getattr(chosen, 'mode', '')}".strip()
        )
    if day_of(chosen) not in (None, target.day):
        reading.note(f"these rows are for {day_of(chosen)}; their periods keep their numbers")
    return chosen
