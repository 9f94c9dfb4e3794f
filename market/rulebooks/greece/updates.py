"""Real-time updates: a gate for each period, and prices that may not worsen."""

from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import replace

from market.rulebooks.greece.calendar import DispatchDay, athens_time
from market.rulebooks.greece.curves import Curve, Update, ranges_of_output
from market.rulebooks.greece.rules import UPDATES, Rule
from market.rulebooks.greece.step_rules import Steps
from market.rulebooks.grounds import Column, Ground, merged
from market.rulebooks.numbers import plain


def update_gate_grounds(
    update: Update, day: DispatchDay, received_at: datetime, *, closed: int | None
) -> list[Ground]:
    """`closed` is how many periods have been fed as final; None for a day that is not sealed."""
    if closed is None or received_at < day.gate_closes_at:
        when = athens_time(day.gate_closes_at)
        why = f"its deadline is {when}" if received_at < day.gate_closes_at else "it has no book"
        message = f"Updates are taken once the day is sealed; {why}."
        return [replace(Rule.GATE_NOT_OPEN(message), article=UPDATES)]
    closed = max(closed, day.periods_closed_at(received_at))
    advice = f"Period {closed + 1} is the first that is open."
    message = (
        f"Updates close {day.update_gate_minutes} minutes before each period. "
        f"{advice if closed < day.period_count else 'All of them have closed.'}"
    )
    late = replace(Rule.GATE_CLOSED(message), article=UPDATES)
    spans = ((c.direction, max(c.from_period, 1), min(c.to_period, closed)) for c in update.curves)
    return merged(
        late.at(direction, first, last) for direction, first, last in spans if first <= last
    )


def worsened_prices(steps: Steps) -> Iterator[Ground]:
    """For a curve whose levels are in order. A price beyond the limits has its own ground."""
    curve, terms = steps.curve, steps.terms
    found: dict[int, list[Ground]] = {}
    for period in range(
        max(curve.from_period, 1), min(curve.to_period, terms.day.period_count) + 1
    ):
        if sealed := terms.sealed_slots.get((curve.direction, period)):
            if id(sealed) not in found:
                found[id(sealed)] = list(_against(steps, sealed))
            limits = terms.limits[period]
            for ground in found[id(sealed)]:
                if not (
                    limits
                    and ground.found is not None
                    and limits.hold(ground.found) != ground.found
                ):
                    yield ground.at(curve.direction, period, period)


def _against(steps: Steps, sealed: Curve) -> Iterator[Ground]:
    sign, side = (-1, "below") if steps.descending else (1, "above")
    own, theirs = (
        ranges_of_output(levels, descending=steps.descending)
        for levels in (steps.levels, sealed.quantities)
    )
    for step, ((bottom, top), price) in enumerate(zip(own, steps.curve.prices, strict=True), 1):
        # A curve's first price is its best, so the first step that it meets bounds this one.
        for (low, high), bound in zip(theirs, sealed.prices, strict=True):
            if (low := max(low, bottom)) < (high := min(high, top)):
                if sign * price > sign * bound:
                    yield Rule.PRICE_WORSENED(
                        f"The price {plain(price)} is {side} the sealed {plain(bound)} from "
                        f"{plain(low)} to {plain(high)} MW.",
                        step=step,
                        column=Column.PRICE,
                        found=price,
                        bound=bound,
                    )
                break
