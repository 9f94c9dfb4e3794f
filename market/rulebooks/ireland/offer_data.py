"""Commercial Offer Data: complex and simple, and the ranges of output that their prices cover."""

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from msgspec import Struct

from market.rulebooks.numbers import CENT, ZERO, Limits, Numbers, rounded

UNBOUNDED = Decimal("Infinity")
GENERATOR_COSTS = ("no_load_cost", "hot_start_cost", "warm_start_cost", "cold_start_cost")
DEMAND_SIDE_COSTS = ("shutdown_cost",)
COSTS = GENERATOR_COSTS + DEMAND_SIDE_COSTS


class UnitKind(StrEnum):
    GENERATOR = "GENERATOR"
    DEMAND_SIDE = "DEMAND_SIDE"

    @property
    def costs(self) -> tuple[str, ...]:
        return GENERATOR_COSTS if self is UnitKind.GENERATOR else DEMAND_SIDE_COSTS


class Currency(StrEnum):
    EUR = "EUR"
    GBP = "GBP"


class Source(StrEnum):
    SIMPLE = "SIMPLE"
    DAY_COMPLEX = "DAY_COMPLEX"
    DEFAULT_COMPLEX = "DEFAULT_COMPLEX"

    @property
    def label(self) -> str:
        return f"{self.lower().replace('_', ' ')} data"


class Band(NamedTuple):
    low: Decimal
    high: Decimal
    price: Decimal


class PriceCurve(Struct, frozen=True):
    quantities: Numbers
    prices: Numbers

    def bands(self) -> list[Band]:
        """A price reaches from its quantity towards zero; the outermost reach outward too."""
        edges = [low if low >= 0 else min(high, ZERO) for low, high in pairwise(self.quantities)]
        ranges = pairwise([-UNBOUNDED, *edges, UNBOUNDED])
        return [Band(*edge, price) for edge, price in zip(ranges, self.prices, strict=True)]

    def in_euro(self, rate: Decimal, limits: Limits) -> "PriceCurve":
        """Default data can outlive the rate and the limits that it was validated under."""
        prices = tuple(limits.hold(rounded(price * rate, CENT)) for price in self.prices)
        return PriceCurve(self.quantities, prices)


class ComplexData(Struct, frozen=True, kw_only=True, omit_defaults=True, tag="complex"):
    """For one Trading Day, or else the default from `valid_from`, or else the default from now."""

    unit: str
    trading_day: date | None = None
    valid_from: date | None = None
    inc: PriceCurve
    dec: PriceCurve
    no_load_cost: Decimal | None = None
    hot_start_cost: Decimal | None = None
    warm_start_cost: Decimal | None = None
    cold_start_cost: Decimal | None = None
    shutdown_cost: Decimal | None = None
    cost_reflective: bool

    @property
    def source(self) -> Source:
        return Source.DAY_COMPLEX if self.trading_day else Source.DEFAULT_COMPLEX

    def costs(self) -> Iterator[tuple[str, Decimal]]:
        return ((name, cost) for name in COSTS if (cost := getattr(self, name)) is not None)


class SimpleData(Struct, frozen=True, kw_only=True, tag="simple"):
    unit: str
    trading_day: date
    from_period: int
    to_period: int
    inc: PriceCurve
    dec: PriceCurve

    @property
    def source(self) -> Source:
        return Source.SIMPLE


OfferData = ComplexData | SimpleData


class Received(Struct, frozen=True, kw_only=True):
    """Validated data, with the day that it is for or, as a default, holds from."""

    id: str
    received_at: datetime
    day: date
    data: OfferData


def cost_label(name: str) -> str:
    return name.replace("no_load", "no-load").replace("_", " ")
