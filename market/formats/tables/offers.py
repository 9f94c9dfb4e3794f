"""An offer table to proposals: steps make curves, and curves make submissions."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import groupby
from typing import Any

from market.errors import BadInput
from market.formats.faults import Faults, rows_in_words
from market.formats.files import Directory, ReadOffer
from market.formats.readings import Reading
from market.formats.tables import declarations
from market.formats.tables import offer_columns as columns
from market.formats.tables.grid import Unreadable
from market.formats.tables.numbers import NumberReader
from market.formats.tables.offer_leftovers import report_leftovers
from market.formats.tables.offer_rows import Periods, RowReader, Step
from market.formats.tables.offer_sheets import offer_grids
from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import BalancingProcess, Basis, Curve, Offer, Product, Update
from market.rulebooks.grounds import Direction, Ground
from market.rulebooks.ireland.offer_data import COSTS, ComplexData, PriceCurve, SimpleData, Source
from market.rulebooks.numbers import ZERO
from market.rulebooks.proposals import BasedOn, Proposal

Steps = Sequence[Step]


def read_offer_table(
    content: bytes, directory: Directory, reading: Reading | None = None
) -> tuple[list[ReadOffer], list[str]]:
    """The offers in the order of their first rows, and notes on what was passed over."""
    faults, reading = Faults(), Reading() if reading is None else reading
    grids = offer_grids(content, faults, reading)
    faults.refuse_if_any()

    number = NumberReader(grids, (*columns.NUMERIC, *declarations.MEASURES))
    if number.mark_in_words:
        reading.tell(number.mark_in_words)
    declaring = [grid for grid in grids if declarations.is_of_declarations(grid)]
    tables = [grid for grid in grids if not declarations.is_of_declarations(grid)]
    readers = {id(grid): RowReader(grid, number, directory) for grid in tables}
    submissions = defaultdict(list)
    for reader in readers.values():
        steps = list(reader.read())
        report_leftovers(reader.grid, steps)
        for step in steps:
            entity, mode, day, kind, process = step.subject
            periods = step.periods if kind is Source.SIMPLE else None
            submissions[code_key(entity), code_key(mode), day, kind, process, periods].append(step)
    for (*offer, process, _), (step, *_) in submissions.items():
        if not process and any((*offer, one, None) in submissions for one in BalancingProcess):
            cause = "other rows update this offer; give mFRR or aFRR here too"
            step.grid.fault(step.row, "process" if step.grid.has("process") else None, cause)
    declared = declarations.read_declarations(declaring, number, directory)
    faults.refuse_if_any()
    if skipped := sum(reader.left_to_the_gate for reader in readers.values()):
        reading.note(f"{skipped} rows of origin PRICE_LIMIT are left for the gate to fill again")

    offers = []
    for steps in submissions.values():
        curves = list(_curves(steps))
        with suppress(Unreadable):
            proposal, locate = _proposal(steps, curves, readers), partial(_rows_of, curves)
            offers.append(ReadOffer(proposal, locate, based_on=_based_on(steps)))
    faults.refuse_if_any()
    offers += declared
    if not offers:
        raise BadInput("The table has a header, and no offers under it.")
    return offers, reading.notes


def _curves(steps: Steps) -> Iterator[Steps]:
    """A curve given twice over stays two curves, for the rules to reject."""
    slots: dict[tuple[Direction, Periods | None], list[Step]] = defaultdict(list)
    for step in steps:
        slots[step.direction, step.periods].append(step)
    for given in slots.values():
        if all(step.number is None for step in given):
            yield given
        elif unnumbered := next((step for step in given if step.number is None), None):
            unnumbered.grid.fault(unnumbered.row, "step", "the curve's other steps have numbers")
        else:
            given.sort(key=lambda step: step.number or 0)
            numbered = [list(same) for _, same in groupby(given, lambda step: step.number)]
            if _numbering_is_sound(numbered):
                yield from zip(*numbered, strict=True)


def _numbering_is_sound(numbered: list[list[Step]]) -> bool:
    fewest = min(map(len, numbered))
    for expected, same in enumerate(numbered, 1):
        step = same[-1]
        if step.number != expected:
            cause = f"the curve has a step {step.number}, and no step {expected}"
        elif len(same) > fewest:
            cause = f"step {expected} of this curve is also in row {same[0].row}"
        else:
            continue
        step.grid.fault(step.row, "step", cause)
        return False
    return True


def _proposal(steps: Steps, curves: list[Steps], readers: Mapping[int, RowReader]) -> Proposal:
    def cost(name: str, step: Step) -> Decimal | None:
        reader = readers[id(step.grid)]
        return reader.figures.optional(step.row, name, 0, reader.currency_of(step.subject))

    def declared(name: str, step: Step) -> bool | None:
        return step.grid.optional(step.row, name, columns.parse_yes)

    first = steps[0]
    entity, mode, day, kind, process = first.subject
    if isinstance(kind, Product) and day:
        basis = _basis([step for step in steps if kind.descends(step.direction)])
        made = tuple(_greek_curve(curve) for curve in curves)
        if process:
            return Update(
                entity=entity, mode=mode, day=day, process=process, basis=basis, curves=made
            )
        return Offer(entity=entity, mode=mode, day=day, product=kind, basis=basis, curves=made)
    inc, dec = (_irish_curve(first, curves, direction) for direction in Direction)
    if first.periods and day:
        start, end = first.periods
        return SimpleData(
            unit=entity, trading_day=day, from_period=start, to_period=end, inc=inc, dec=dec
        )
    return ComplexData(
        unit=entity,
        trading_day=day if kind is Source.DAY_COMPLEX else None,
        valid_from=day if kind is Source.DEFAULT_COMPLEX else None,
        inc=inc,
        dec=dec,
        cost_reflective=bool(_stated_once(steps, "cost_reflective", declared)),
        **{name: _stated_once(steps, name, cost) for name in COSTS},
    )


def _based_on(steps: Steps) -> BasedOn | None:
    stated: BasedOn | None = None
    for step in (step for step in steps if step.grid.has("based_on")):
        found = step.grid.optional(step.row, "based_on", columns.parse_based_on)
        if stated and found and found != stated:
            raise step.grid.fault(step.row, "based_on", "an earlier row of this offer has another")
        stated = stated or found
    return stated


def _basis(downward: Steps) -> Basis:
    for step in downward:
        if step.basis is None:
            cause = "say how downward steps are given: head this column level_mw or cumulative_mw"
            wide = ("quantity", 0) not in step.grid.columns
            raise step.grid.fault(step.grid.header_row, "quantity", cause, int(wide))
        if step.basis is not downward[0].basis:
            raise step.grid.fault(step.row, "basis", "one offer cannot mix the two bases")
    return (downward[0].basis if downward else None) or Basis.LEVEL


def _greek_curve(steps: Steps) -> Curve:
    first, last = steps[0].periods or (0, 0)
    parts = tuple(step.indivisible or ZERO for step in steps)
    return Curve(
        direction=steps[0].direction,
        from_period=first,
        to_period=last,
        quantities=tuple(step.quantity for step in steps),
        prices=tuple(step.price for step in steps),
        indivisible=parts if any(parts) else (),
    )


def _irish_curve(first: Step, curves: list[Steps], direction: Direction) -> PriceCurve:
    found = [curve for curve in curves if curve[0].direction is direction]
    if len(found) > 1:
        raise first.grid.fault(found[1][0].row, "direction", "this curve is given twice")
    steps = found[0] if found else []
    if steps and direction is Direction.DOWN and (grid := steps[0].grid).has("cumulative"):
        grid.reading.note(
            f"{grid.prefix}Irish data is never cumulative: its dec MW were read as output levels"
        )
    return PriceCurve(tuple(s.quantity for s in steps), tuple(s.price for s in steps))


def _stated_once(steps: Steps, name: str, read: Callable[[str, Step], Any]) -> Any:
    """A figure of the whole submission, which any of its rows may carry."""
    stated = None
    for step in steps:
        value = read(name, step)
        if None not in (stated, value) and value != stated:
            raise step.grid.fault(step.row, name, f"an earlier row of this data says {stated}")
        stated = stated if value is None else value
    return stated


def _rows_of(curves: list[Steps], ground: Ground) -> str | None:
    concerned: list[Step] = []
    for steps in curves:
        first, last = sorted(steps[0].periods or (0, 0))
        overlaps = (
            ground.from_period is None
            or not steps[0].periods
            or (first <= (ground.to_period or 0) and ground.from_period <= last)
        )
        if overlaps and ground.direction in (None, steps[0].direction):
            concerned += steps[ground.step - 1 : ground.step] if ground.step else steps
    sheets = defaultdict(list)
    for step in concerned:
        sheets[step.grid.prefix].append(step.row)
    return "; ".join(prefix + rows_in_words(rows) for prefix, rows in sheets.items()) or None
