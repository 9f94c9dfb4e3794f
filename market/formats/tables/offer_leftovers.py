"""Cells of known columns that a row's kind of offer has no use for, or that it leaves empty."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise

from market.formats.faults import rows_in_words
from market.formats.tables import offer_columns as columns
from market.formats.tables.grid import Grid
from market.formats.tables.offer_rows import Step
from market.rulebooks.greece.curves import Product
from market.rulebooks.ireland.offer_data import COSTS, Source

_OF_COMPLEX_DATA = "cost_reflective", *COSTS
_OF_GREEK_OFFERS = "mode", "basis", "product", "indivisible"
_UNUSED: dict[Product | Source, tuple[str, ...]] = {
    **dict.fromkeys(Product, ("data", "valid_from", *_OF_COMPLEX_DATA)),
    Source.SIMPLE: ("valid_from", *_OF_COMPLEX_DATA, *_OF_GREEK_OFFERS),
    Source.DAY_COMPLEX: ("valid_from", "last_period", "end", "minutes", *_OF_GREEK_OFFERS),
    Source.DEFAULT_COMPLEX: ("last_period", "end", "minutes", *_OF_GREEK_OFFERS),
}
# Without these the offer would bind its sender to more than was meant.
_RESTRICTING = "product", "indivisible", "last_period", "end"
# Left empty, these make a row another kind of offer.
_DECIDING = "product", "data", "day", "period"


def report_leftovers(grid: Grid, steps: Sequence[Step]) -> None:
    for (name, number, kind), rows in _unused(grid, steps).items():
        place = (
            f"{grid.prefix}{rows_in_words(rows)}, {grid.column_name(grid.columns[name, number])}"
        )
        cause = f"this has no meaning for {_in_words(kind)}"
        if name in _RESTRICTING:
            grid.faults.add(place, f"{cause}; clear it")
        else:
            grid.reading.note(f"{place}: {cause}, and was not read")
    for name in filter(grid.has, _DECIDING):
        for kind, rows in _left_empty(grid, steps, name).items():
            place = f"{grid.prefix}{rows_in_words(rows)}, {grid.column_name(grid.columns[name, 0])}"
            grid.reading.note(f"{place}: empty, unlike the row above, so read as {_in_words(kind)}")


def _unused(grid: Grid, steps: Iterable[Step]) -> dict[tuple[str, int, Product | Source], set[int]]:
    present = {kind: [c for c in grid.columns if c[0] in names] for kind, names in _UNUSED.items()}
    found = defaultdict(set)
    for step in steps:
        for name, number in present[step.subject.kind]:
            if not _says_nothing(name, grid.cell(step.row, name, number)):
                found[name, number, step.subject.kind].add(step.row)
    return found


def _says_nothing(name: str, cell: object) -> bool:
    with suppress(ValueError):
        if name == "product":
            return cell == "" or columns.parse_product(cell) is Product.ENERGY
    return not str(cell).strip("0.,-")


def _left_empty(grid: Grid, steps: Sequence[Step], name: str) -> dict[Product | Source, set[int]]:
    """A merged cell that is saved as text fills only its first row."""
    found = defaultdict(set)
    for above, step in pairwise(steps):
        if (
            step.subject.kind is not above.subject.kind
            and step.subject.entity == above.subject.entity
            and grid.cell(step.row, "data") == ""
            and grid.cell(step.row, name) == "" != grid.cell(above.row, name)
        ):
            found[step.subject.kind].add(step.row)
    return found


def _in_words(kind: Product | Source) -> str:
    return f"Irish {kind.label}" if isinstance(kind, Source) else f"an offer of {kind.label}"
