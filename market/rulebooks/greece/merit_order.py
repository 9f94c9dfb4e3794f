"""The market's steps for one period and direction, in the order in which they would be taken."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from market.rulebooks.greece.curves import Curve, widths
from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import ZERO


class RankedStep(NamedTuple):
    name: str
    price: Decimal
    from_mw: Decimal
    to_mw: Decimal


def merit_order(curves: Iterable[tuple[str, Curve]], direction: Direction) -> list[RankedStep]:
    """Upward energy is taken from the lowest price, downward from the highest."""
    descending = direction is Direction.DOWN
    steps = [
        (price, name, width)
        for name, curve in curves
        for price, width in zip(
            curve.prices, widths(curve.quantities, descending=descending), strict=True
        )
    ]
    ranked, total = [], ZERO
    for price, name, width in sorted(steps, key=lambda step: step[0], reverse=descending):
        ranked.append(RankedStep(name, price, total, total := total + width))
    return ranked
