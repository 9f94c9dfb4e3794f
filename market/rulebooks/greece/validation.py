"""The verdict on a whole offer: who may send it, when, and what its curves must cover."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from msgspec.structs import replace

from market.rulebooks.codes import look_alike_hint
from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.calendar import DispatchDay, athens_time
from market.rulebooks.greece.curves import Curve, Offer, Product, Slot
from market.rulebooks.greece.entities import Duty, Entity
from market.rulebooks.greece.rules import BY_DIRECTION, CAPACITY_CHAPTER, Rule
from market.rulebooks.greece.screening import doubtful_curves
from market.rulebooks.greece.step_rules import Steps, is_legible, shape, step_grounds
from market.rulebooks.greece.terms import Terms
from market.rulebooks.greece.updates import worsened_prices
from market.rulebooks.grounds import Column, Direction, Ground, merged
from market.rulebooks.numbers import plain
from market.rulebooks.periods import period_faults, runs


def gate_grounds(day: DispatchDay, received_at: datetime, *, sealed: bool) -> list[Ground]:
    if sealed or received_at >= day.gate_closes_at:
        return [Rule.GATE_CLOSED(f"The gate closed at {athens_time(day.gate_closes_at)}.")]
    if received_at < day.gate_opens_at:
        return [Rule.GATE_NOT_OPEN(f"The gate opens at {athens_time(day.gate_opens_at)}.")]
    return []


def unknown_entity(offer: Offer | Declaration, own_codes: Iterable[str]) -> Ground:
    """One answer for an entity that does not exist and for one that is not the sender's."""
    hint = "".join(look_alike_hint(offer.entity, code) for code in own_codes)
    return Rule.UNKNOWN_ENTITY(f"You represent no entity {offer.entity!r} on {offer.day}.{hint}")


def mode_ground(offer: Offer | Declaration, entity: Entity) -> Ground | None:
    mode = entity.mode_named(offer.mode)
    if mode is None and entity.modes:
        names = ", ".join(sorted(entity.modes))
        fault = f"has no mode {offer.mode!r}" if offer.mode else "needs a mode"
        advice = f"choose one of {names}" if names else "leave the mode out"
        hint = "".join(look_alike_hint(offer.mode, name) for name in entity.modes)
        return Rule.UNKNOWN_MODE(f"{entity.code} {fault}; {advice}.{hint}")
    if mode is None or entity.registration(mode, offer.day) is None:
        return Rule.NOT_REGISTERED(f"No Registered Characteristics are in force on {offer.day}.")
    return None


def curve_grounds(offer: Offer, terms: Terms) -> list[Ground]:
    grounds = list(_coverage(offer.curves, terms))
    if not terms.capacities and not offer.curves:
        grounds.append(Rule.NOT_REGISTERED(f"No {terms.label} is registered."))
    elif terms.process and not offer.curves:
        grounds.append(Rule.STEP_COUNT("An update holds at least one curve; it withdraws none."))
    for curve in doubtful_curves(offer, terms):
        if curve.direction not in terms.capacities:
            message = f"No {curve.direction.adjective} {terms.label} is registered."
            faults = [Rule.NOT_REGISTERED(message)]
        else:
            faults = list(shape(curve))
            if is_legible(curve):
                steps = Steps.of(curve, terms, cumulative=offer.is_cumulative(curve))
                faults += step_grounds(steps)
                grounds += _price_limits(curve, terms)
                if terms.sealed and all(fault.code != "QUANTITY_ORDER" for fault in faults):
                    grounds += worsened_prices(steps)
        if faults:
            first, last = sorted((curve.from_period, curve.to_period))
            grounds += (fault.at(curve.direction, first, last) for fault in faults)
    return [_cited(ground, terms.product) for ground in merged(grounds)]


def over_slots(ground: Ground, slots: Iterable[Slot]) -> Iterator[Ground]:
    """The ground once for each direction and unbroken run of periods."""
    slots = list(slots)
    for direction in Direction:
        for first, last in runs(period for side, period in slots if side is direction):
            yield ground.at(direction, first, last)


def _coverage(curves: Iterable[Curve], terms: Terms) -> Iterator[Ground]:
    count = terms.day.period_count
    covered: set[Slot] = set()
    twice: set[Slot] = set()
    for curve in curves:
        direction, first, last = curve.direction, curve.from_period, curve.to_period
        if not 1 <= first <= last <= count:
            for message, span in period_faults(terms.day, first, last):
                yield Rule.PERIOD_OUT_OF_RANGE(message).at(direction, *span)
            first, last = sorted((first, last))
        for period in range(max(first, 1), min(last, count) + 1):
            slot = direction, period
            (twice if slot in covered else covered).add(slot)
    yield from over_slots(Rule.DUPLICATE_CURVE("More than one curve is given; keep one."), twice)
    reason = (
        "your capacity offer obliges you to offer energy here"
        if terms.registration.duty is Duty.PORTFOLIO
        else "one is due in every period"
    )
    missing = Rule.MISSING_CURVE(f"No curve is given, and {reason}.")
    yield from over_slots(missing, terms.required - covered)


def _price_limits(curve: Curve, terms: Terms) -> Iterator[Ground]:
    for span in terms.limit_spans:
        first, last = max(curve.from_period, span.from_period), min(curve.to_period, span.to_period)
        if first > last:
            continue
        if span.limits is None:
            message = "The operator has set no price limits for this time."
            yield Rule.NO_PRICE_LIMITS(message).at(None, first, last)
            continue
        minimum, maximum = span.limits.minimum, span.limits.maximum
        if minimum <= min(curve.prices) and max(curve.prices) <= maximum:
            continue
        for step, price in enumerate(curve.prices, 1):
            if not minimum <= price <= maximum:
                bound = span.limits.hold(price)
                side = "below the minimum" if price < minimum else "above the maximum"
                yield Rule.PRICE_OUT_OF_LIMITS(
                    f"The price {plain(price)} is {side} of {plain(bound)}.",
                    step=step,
                    column=Column.PRICE,
                    found=price,
                    bound=bound,
                ).at(curve.direction, first, last)


def _cited(ground: Ground, product: Product) -> Ground:
    if product is not Product.ENERGY:
        return replace(ground, article=CAPACITY_CHAPTER)
    if ground.article == BY_DIRECTION:
        return replace(ground, article="12.2(2)" if ground.direction is Direction.UP else "12.2(3)")
    return ground
