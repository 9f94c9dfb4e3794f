"""The market's steps for one period and direction, in the order in which they would be taken."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from hashlib import sha256
from typing import NamedTuple

from msgspec.structs import replace

from market.rulebooks.greece.curves import Curve, Product, ranges_of_output, widths
from market.rulebooks.greece.entities import Registration
from market.rulebooks.greece.kinds import MeritClass
from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import ZERO


class RankedStep(NamedTuple):
    name: str
    price: Decimal
    from_mw: Decimal
    to_mw: Decimal


class Precedence(NamedTuple):
    """Article 13.2: of equal prices, the least of these goes first."""

    merit_class: MeritClass
    lacks_ramp_rate: bool
    slowness: Decimal
    chance: str

    @classmethod
    def of(cls, mode: Registration, day: date, period: int) -> "Precedence":
        rate = mode.characteristics.ramp_up_mw_per_min
        lot = "\n".join([day.isoformat(), str(period), mode.entity, mode.mode])
        return cls(
            mode.merit_class, rate is None, -(rate or ZERO), sha256(lot.encode()).hexdigest()
        )


def merit_order(
    curves: Iterable[tuple[str, Curve]], direction: Direction, product: Product = Product.ENERGY
) -> list[RankedStep]:
    """From the lowest price, or for downward energy the highest. Equal ones keep their order."""
    descending = product.descends(direction)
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


def cut_at(curve: Curve, available_mw: Decimal, product: Product) -> Curve:
    """Without the levels above what is available."""
    ranges = ranges_of_output(curve.quantities, descending=product.descends(curve.direction))
    kept = [index for index, (bottom, _) in enumerate(ranges) if bottom < available_mw]
    return replace(
        curve,
        quantities=tuple(min(curve.quantities[index], available_mw) for index in kept),
        prices=tuple(curve.prices[index] for index in kept),
        indivisible=(),
    )
