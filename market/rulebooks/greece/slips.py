"""Warnings: what is within the rules, but looks like a slip of the hand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from msgspec.structs import replace

from market.rulebooks.greece.calendar import DispatchDay, corresponding_periods
from market.rulebooks.greece.copying import DayBefore
from market.rulebooks.greece.curves import Curve, Product, by_slot
from market.rulebooks.grounds import Column, Direction, Ground, Rules, merged
from market.rulebooks.jumps import SMALLEST_COMPARED, TENFOLD, jump
from market.rulebooks.numbers import ZERO, plain
from market.rulebooks.periods import runs

__all__ = ["SMALLEST_COMPARED", "TENFOLD", "Slip", "may_jump", "slips"]


class Slip(Rules):
    PRICE_TENFOLD = "12", "A price is nine times that of the day before, or more."
    PRICE_TENTH = "12", "A price is a ninth of that of the day before, or less."
    SIGN_FLIPPED = "12", "A price has the opposite sign to that of the day before."
    PRICES_CROSSED = "12", "A downward price lies above the upward price at the same level."


def may_jump(curves: Iterable[Curve], earlier: Iterable[tuple[str, Sequence[float]]]) -> bool:
    """False if each direction's prices, old and new, lie so close that none can be a slip."""
    ends: dict[str, list[float]] = defaultdict(list)
    for direction, prices in earlier:
        ends[direction] += prices[0], prices[-1]
    new: dict[str, list[Decimal]] = defaultdict(list)
    for curve in curves:
        new[curve.direction] += curve.prices[0], curve.prices[-1]
    for direction, exact in new.items():
        ends[direction] += float(min(exact)), float(max(exact))
    # The margin is for the floats.
    return any(max(prices) >= (TENFOLD - 0.01) * min(prices) for prices in ends.values())


def slips(
    curves: Sequence[Curve], product: Product, day: DispatchDay, before: DayBefore | None
) -> list[Ground]:
    """One warning for each kind and run of periods, which quotes the run's first period.

    For an update, `before` holds the day's own sealed curves.
    """
    if before is None and not _may_cross(curves):
        return []
    slots = by_slot(curves)
    earlier = by_slot(before.curves) if before else {}
    corresponding = corresponding_periods(day, before.day) if before else {}
    is_update = before is not None and before.day == day
    name = "the sealed offer" if is_update else "the day before"
    found: dict[tuple[str, Direction], dict[int, Ground]] = defaultdict(dict)
    up, down = Direction.UP, Direction.DOWN
    # An update of one direction meets the sealed curve of the other.
    both = {**earlier, **slots} if is_update else slots
    for (direction, period), curve in slots.items():
        descending = product.descends(direction)
        warnings: list[Ground] = []
        if earlier and (
            old := earlier.get((direction, period if is_update else corresponding[period]))
        ):
            warnings += _jumps(curve, old, descending, name)
        if descending and (upward := both.get((up, period))):
            warnings += _crossing(curve, upward)
        elif (down, period) not in slots and (downward := both.get((down, period))):
            warnings += (replace(warning, step=None) for warning in _crossing(downward, curve))
        for warning in warnings:
            found[warning.code, direction].setdefault(period, warning)
    return merged(
        by_period[first].at(direction, first, last)
        for (_, direction), by_period in found.items()
        for first, last in runs(by_period)
    )


def _may_cross(curves: Iterable[Curve]) -> bool:
    firsts: dict[Direction, list[Decimal]] = defaultdict(list)
    for curve in curves:
        firsts[curve.direction] += curve.prices[:1]
    up, down = firsts[Direction.UP], firsts[Direction.DOWN]
    return bool(up and down) and max(down) > min(up)


def _jumps(curve: Curve, old: Curve, descending: bool, name: str) -> Iterator[Ground]:
    ends = curve.prices[0], curve.prices[-1], old.prices[0], old.prices[-1]
    if max(ends) < TENFOLD * min(ends):
        return
    for step, (level, price) in enumerate(zip(curve.quantities, curve.prices, strict=True), 1):
        # A step that merely moved to another level is no slip.
        was = old.prices[_step_holding(level, old, descending)]
        if price not in old.prices and (found := jump(price, was)):
            message = f"The price {plain(price)} {found.relation} the {plain(was)} of {name}."
            yield Slip[found.code](message, step=step, column=Column.PRICE, found=price, bound=was)


def _crossing(downward: Curve, upward: Curve) -> Iterator[Ground]:
    if downward.prices[0] <= upward.prices[0]:
        return
    # A downward step meets the lowest upward price at its foot.
    feet = (*downward.quantities[1:], ZERO)
    for step, (foot, price) in enumerate(zip(feet, downward.prices, strict=True), 1):
        above = (
            p for level, p in zip(upward.quantities, upward.prices, strict=True) if level > foot
        )
        if price > (up := next(above, price)):
            message = (
                f"The downward price {plain(price)} is above the upward price {plain(up)} at the "
                "same level: you would pay more to give up this energy than you ask for it."
            )
            yield Slip.PRICES_CROSSED(
                message, step=step, column=Column.PRICE, found=price, bound=up
            )
            return


def _step_holding(level: Decimal, curve: Curve, descending: bool) -> int:
    order = range(len(curve.quantities))[:: -1 if descending else 1]
    return next((index for index in order if curve.quantities[index] >= level), order[-1])
