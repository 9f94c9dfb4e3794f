"""Offers and their curves, in both bases."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise
from typing import Any, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import ZERO, Numbers, subtract

Slot = tuple[Direction, int]


class Product(StrEnum):
    ENERGY = "ENERGY"
    FCR = "FCR"
    AFRR = "AFRR"
    MFRR = "MFRR"

    @property
    def label(self) -> str:
        return _LABELS[self]

    def descends(self, direction: Direction) -> bool:
        """Only downward energy curves run from the total down; capacity rises both ways."""
        # By value: this is asked of every curve, and looking up an enum's member is slow.
        return self == "ENERGY" and direction == "DOWN"


_LABELS = {
    Product.ENERGY: "energy",
    Product.FCR: "FCR capacity",
    Product.AFRR: "aFRR capacity",
    Product.MFRR: "mFRR capacity",
}
CAPACITY_PRODUCTS = (Product.FCR, Product.AFRR, Product.MFRR)


class BalancingProcess(StrEnum):
    MFRR = "MFRR"
    AFRR = "AFRR"

    @property
    def label(self) -> str:
        return self[0].lower() + self[1:]


class Basis(StrEnum):
    LEVEL = "LEVEL"
    CUMULATIVE = "CUMULATIVE"


class Origin(StrEnum):
    SUBMITTED = "SUBMITTED"
    PREVIOUS_DAY = "PREVIOUS_DAY"
    PRICE_LIMIT = "PRICE_LIMIT"
    UPDATED = "UPDATED"


class Curve(Struct, frozen=True, kw_only=True, omit_defaults=True, gc=False):
    """The steps of one direction, for a range of periods that includes both ends."""

    direction: Direction
    from_period: int
    to_period: int
    quantities: Numbers
    prices: Numbers
    indivisible: Numbers = ()
    origin: Origin = Origin.SUBMITTED

    @property
    def periods(self) -> range:
        return range(self.from_period, self.to_period + 1)


class Covered(NamedTuple):
    """A run of periods whose curves have one origin."""

    direction: Direction
    from_period: int
    to_period: int
    origin: Origin


class Offer(Struct, frozen=True, kw_only=True, tag="offer"):
    """One mode's whole offer of one product for one day, as its sender typed it."""

    entity: str
    mode: str = ""
    day: date
    product: Product = Product.ENERGY
    basis: Basis = Basis.LEVEL
    curves: tuple[Curve, ...]

    def is_cumulative(self, curve: Curve) -> bool:
        return self.basis == "CUMULATIVE" and self.product.descends(curve.direction)

    def level_curves(self) -> list[Curve]:
        if self.basis == "LEVEL":
            return list(self.curves)
        return [
            replace(curve, quantities=to_levels(curve.quantities))
            if self.is_cumulative(curve)
            else curve
            for curve in self.curves
        ]


class Update(Offer, frozen=True, kw_only=True, tag="update"):
    """Energy curves that take the place of sealed ones, for one process and any periods."""

    process: BalancingProcess


def to_levels(reductions: Numbers) -> Numbers:
    """Cumulative reductions 89.5, 158, 378 are the levels 378, 288.5, 220."""
    if not reductions:
        return ()
    total = reductions[-1]
    return (total, *(subtract(total, reduction) for reduction in reductions[:-1]))


def to_cumulative(levels: Numbers) -> Numbers:
    if not levels:
        return ()
    total = levels[0]
    return (*(subtract(total, level) for level in levels[1:]), total)


def widths(levels: Numbers, *, descending: bool) -> Numbers:
    if descending:
        return tuple(subtract(top, bottom) for top, bottom in pairwise((*levels, ZERO)))
    return tuple(subtract(top, bottom) for bottom, top in pairwise((ZERO, *levels)))


def ranges_of_output(levels: Numbers, *, descending: bool) -> list[tuple[Decimal, Decimal]]:
    """The bottom and the top of each step."""
    bottoms = (*levels[1:], ZERO) if descending else (ZERO, *levels[:-1])
    return list(zip(bottoms, levels, strict=True))


def by_slot(curves: Iterable[Curve]) -> dict[Slot, Curve]:
    return {(curve.direction, period): curve for curve in curves for period in curve.periods}


def in_ranges(slots: Mapping[Slot, Curve]) -> list[Curve]:
    """The reverse of `by_slot`: neighbouring periods with equal steps become one curve."""
    curves = []
    for direction in Direction:
        periods = sorted(period for side, period in slots if side is direction)
        start = 0
        for index, period in enumerate(periods):
            curve, following = slots[direction, period], slots.get((direction, period + 1))
            if following is not curve and not (following and same_steps(curve, following)):
                curves.append(
                    replace(
                        curve, direction=direction, from_period=periods[start], to_period=period
                    )
                )
                start = index + 1
    return curves


def coverage(curves: Iterable[Curve]) -> list[Covered]:
    joined: list[list[Any]] = []
    for direction, first, last, origin in sorted(
        (c.direction, c.from_period, c.to_period, c.origin) for c in curves
    ):
        if joined and joined[-1][2] + 1 == first and joined[-1][::3] == [direction, origin]:
            joined[-1][2] = last
        else:
            joined.append([direction, first, last, origin])
    return [Covered(*run) for run in joined]


def in_day_order(curves: Iterable[Curve]) -> list[tuple[int, Curve]]:
    """Each period with its curves, upward first."""
    pairs = [(period, curve) for curve in curves for period in curve.periods]
    return sorted(pairs, key=lambda pair: (pair[0], pair[1].direction is Direction.DOWN))


def same_steps(one: Curve, other: Curve) -> bool:
    return (
        one.prices == other.prices
        and one.quantities == other.quantities
        and one.indivisible == other.indivisible
        and one.origin is other.origin
    )
