"""The grounds for rejecting Commercial Offer Data."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from market.rulebooks.grounds import Column, Direction, Ground, Rules, merged, run_starts
from market.rulebooks.ireland.calendar import TradingDay, dublin_time
from market.rulebooks.ireland.offer_data import (
    ComplexData,
    OfferData,
    PriceCurve,
    SimpleData,
    Source,
    UnitKind,
    cost_label,
)
from market.rulebooks.jumps import jump
from market.rulebooks.numbers import CENT, THOUSANDTH, Limits, plain, rounded

MAX_PAIRS = 10
CHAPTER = "COD"


class Rule(Rules):
    UNKNOWN_ENTITY = CHAPTER, "The sender represents no such unit."
    GATE_NOT_OPEN = CHAPTER, "The data arrived before submissions opened for its day."
    GATE_CLOSED = CHAPTER, "GC2 has passed for a period of simple data, or for a whole day."
    PERIOD_OUT_OF_RANGE = CHAPTER, "Simple data names a period that the day does not have."
    MALFORMED_CURVE = CHAPTER, "A curve has unequal numbers of quantities and prices."
    STEP_COUNT = CHAPTER, "A curve has no pairs, or more than ten."
    QUANTITY_PRECISION = CHAPTER, "A quantity has more than 3 decimals."
    PRICE_PRECISION = CHAPTER, "A price or a cost has more than 2 decimals."
    QUANTITY_ORDER = CHAPTER, "Quantities fail to rise."
    PRICE_ORDER = CHAPTER, "A price falls."
    PRICE_OUT_OF_LIMITS = CHAPTER, "A price, in euro, lies beyond the floor or the cap."
    NO_PRICE_LIMITS = CHAPTER, "No floor and cap are in force."
    DEC_ABOVE_INC = CHAPTER, "A dec price exceeds the inc price at the same level."
    NEGATIVE_COST = CHAPTER, "A cost is below zero."
    COST_NOT_APPLICABLE = CHAPTER, "A cost belongs to the other kind of unit."
    NOT_COST_REFLECTIVE = "BMPCOP", "Complex data is not declared to reflect costs."


class Caution(Rules):
    PARTLY_CLOSED = CHAPTER, "Day complex data came after GC2 of some of its periods."
    REPLACES_LATER_DEFAULT = CHAPTER, "Default data takes the place of some from a later day."
    NO_EXCHANGE_RATE = CHAPTER, "With no rate in force yet, pounds met the limits unconverted."
    PRICE_TENFOLD = CHAPTER, "A price or cost is nine times that of the data in force, or more."
    PRICE_TENTH = CHAPTER, "A price or cost is a ninth of that of the data in force, or less."
    SIGN_FLIPPED = CHAPTER, "A price has the opposite sign to that of the data in force."


@dataclass(frozen=True, kw_only=True)
class Terms:
    day: TradingDay
    kind: UnitKind
    limits: Limits | None
    # Euro for one unit of the sender's currency; None while no rate is in force.
    rate: Decimal | None


def gate_grounds(data: OfferData, day: TradingDay, at: datetime) -> list[Ground]:
    if data.source is Source.DEFAULT_COMPLEX:
        return []
    if at < day.opens_at:
        return [Rule.GATE_NOT_OPEN(f"Submissions open at {dublin_time(day.opens_at)}.")]
    closed = _closed_periods(day, at)
    if isinstance(data, SimpleData):
        closed = [period for period in closed if data.from_period <= period <= data.to_period]
    elif len(closed) < day.period_count:
        return []
    if not closed:
        return []
    message = f"GC2 of period {closed[-1]} was at {dublin_time(day.gate_closure_2(closed[-1]))}."
    return [Rule.GATE_CLOSED(message).at(None, closed[0], closed[-1])]


def cautions(data: OfferData, terms: Terms, at: datetime | None) -> Iterator[Ground]:
    if at and data.source is Source.DAY_COMPLEX and (closed := _closed_periods(terms.day, at)):
        message = "GC2 has passed, so the data that these periods had stays in force."
        yield Caution.PARTLY_CLOSED(message).at(None, closed[0], closed[-1])
    if terms.rate is None:
        yield Caution.NO_EXCHANGE_RATE(
            "No exchange rate is in force yet. Once converted, prices are held to the limits."
        )


def slips(data: OfferData, held: OfferData) -> Iterator[Ground]:
    """Valid data against that which holds without it."""
    whose = f"of the {held.source.label} in force"
    for name, direction in (("inc", Direction.UP), ("dec", Direction.DOWN)):
        curve, old = getattr(data, name), getattr(held, name)
        for step, (level, price) in enumerate(zip(curve.quantities, curve.prices, strict=True), 1):
            was = _price_at(old, level)
            if price not in old.prices and (found := jump(price, was)):
                message = (
                    f"The {name} price {plain(price)} {found.relation} the {plain(was)} {whose}."
                )
                yield Caution[found.code](
                    message,
                    direction=direction,
                    step=step,
                    column=Column.PRICE,
                    found=price,
                    bound=was,
                )
    for name, cost in data.costs() if isinstance(data, ComplexData) else ():
        if (had := getattr(held, name, None)) and (found := jump(cost, had)):
            message = (
                f"The {cost_label(name)} {plain(cost)} {found.relation} the {plain(had)} {whose}."
            )
            yield Caution[found.code](message, found=cost, bound=had)


def data_grounds(data: OfferData, terms: Terms) -> list[Ground]:
    grounds = [
        *_curve_grounds(data.inc, Direction.UP, terms),
        *_curve_grounds(data.dec, Direction.DOWN, terms),
    ]
    if not grounds:
        grounds += _dec_above_inc(data)
    if terms.limits is None:
        grounds.append(Rule.NO_PRICE_LIMITS("The operator has set no floor and cap for this time."))
    if isinstance(data, ComplexData):
        grounds += _cost_grounds(data, terms.kind)
    elif not 1 <= data.from_period <= data.to_period <= terms.day.period_count:
        message = f"Give a rising range within periods 1 to {terms.day.period_count}."
        grounds.append(Rule.PERIOD_OUT_OF_RANGE(message).at(None, data.from_period, data.to_period))
    return merged(grounds)


def _price_at(curve: PriceCurve, level: Decimal) -> Decimal:
    """That of its pair at the level, or else of the range in which the level lies."""
    if level in curve.quantities:
        return curve.prices[curve.quantities.index(level)]
    return next(band.price for band in curve.bands() if level <= band.high)


def _closed_periods(day: TradingDay, at: datetime) -> list[int]:
    return [period for period in day.periods if day.gate_closure_2(period) <= at]


def _curve_grounds(curve: PriceCurve, direction: Direction, terms: Terms) -> Iterator[Ground]:
    name = "inc" if direction is Direction.UP else "dec"
    quantities, prices, count = curve.quantities, curve.prices, len(curve.quantities)

    def fault(
        rule: Rule, column: Column, i: int, text: str, bound: Decimal | None = None
    ) -> Ground:
        found = (prices if column is Column.PRICE else quantities)[i]
        message = f"The {name} {column.lower()} {plain(found)} {text}."
        return rule(
            message, direction=direction, step=i + 1, column=column, found=found, bound=bound
        )

    if len(prices) != count:
        message = f"The {name} curve has {count} quantities and {len(prices)} prices."
        yield Rule.MALFORMED_CURVE(message, direction=direction)
        return
    if not 1 <= count <= MAX_PAIRS:
        message = f"The {name} curve has {count} pairs; it must have 1 to {MAX_PAIRS}."
        yield Rule.STEP_COUNT(message, direction=direction, found=Decimal(count))
        return
    for i, (quantity, price) in enumerate(zip(quantities, prices, strict=True)):
        if quantity % THOUSANDTH:
            yield fault(Rule.QUANTITY_PRECISION, Column.QUANTITY, i, "has more than 3 decimals")
        if price % CENT:
            yield fault(Rule.PRICE_PRECISION, Column.PRICE, i, "has more than 2 decimals")
        euro = rounded(price * (terms.rate or 1), CENT)
        if terms.limits and (bound := terms.limits.hold(euro)) != euro:
            side = "below the floor" if euro < bound else "above the cap"
            converted = f"is {plain(euro)} in euro, which " if terms.rate not in (None, 1) else ""
            text = f"{converted}is {side} of {plain(bound)}"
            yield fault(Rule.PRICE_OUT_OF_LIMITS, Column.PRICE, i, text, bound)
    for i in run_starts([i for i in range(1, count) if quantities[i] <= quantities[i - 1]]):
        text = f"must be above the {plain(quantities[i - 1])} before it"
        yield fault(Rule.QUANTITY_ORDER, Column.QUANTITY, i, text, quantities[i - 1])
    for i in run_starts([i for i in range(1, count) if prices[i] < prices[i - 1]]):
        text = f"is below the {plain(prices[i - 1])} before it"
        yield fault(Rule.PRICE_ORDER, Column.PRICE, i, text, prices[i - 1])


def _dec_above_inc(data: OfferData) -> Iterator[Ground]:
    inc = data.inc.bands()
    for step, dec in enumerate(data.dec.bands(), 1):
        met = [band.price for band in inc if max(band.low, dec.low) < min(band.high, dec.high)]
        if met and dec.price > met[0]:
            yield Rule.DEC_ABOVE_INC(
                f"The dec price {plain(dec.price)} is above the inc price {plain(met[0])} at the "
                "same level.",
                direction=Direction.DOWN,
                step=step,
                column=Column.PRICE,
                found=dec.price,
                bound=met[0],
            )


def _cost_grounds(data: ComplexData, kind: UnitKind) -> Iterator[Ground]:
    for name, cost in data.costs():
        quoted = f"The {cost_label(name)} {plain(cost)}"
        if cost < 0:
            yield Rule.NEGATIVE_COST(f"{quoted} is below zero.", found=cost)
        elif cost and name not in kind.costs:
            yield Rule.COST_NOT_APPLICABLE(f"{quoted} is not for this kind of unit.", found=cost)
        elif cost % CENT:
            yield Rule.PRICE_PRECISION(f"{quoted} has more than 2 decimals.", found=cost)
    if not data.cost_reflective:
        yield Rule.NOT_COST_REFLECTIVE(
            "Complex data must reflect costs, and its sender must declare that it does."
        )
