"""The closest valid offer that mechanical changes can reach. It never invents a price."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_DOWN

from msgspec.structs import replace

from market.rulebooks.greece.curves import Basis, Curve, Offer, Slot, in_ranges, widths
from market.rulebooks.greece.fitting import Change, fitted
from market.rulebooks.greece.step_rules import Steps, is_legible, levels_in_other_basis
from market.rulebooks.greece.terms import MAX_STEPS, Terms
from market.rulebooks.greece.validation import curve_grounds
from market.rulebooks.grounds import Column, Ground, merged
from market.rulebooks.numbers import CENT, TENTH, ZERO, plain, rounded, trimmed

Mended = tuple[Curve, list[Ground]]


@dataclass(frozen=True)
class Repair:
    offer: Offer
    changes: list[Ground]


def suggest(offer: Offer, terms: Terms) -> Repair | None:
    """None for an offer that is valid, and for one that needs its sender's judgement."""
    if not curve_grounds(offer, terms) or not all(map(is_legible, offer.curves)):
        return None
    slots, changes = _placed(offer, terms)
    changes += _fill_gaps(slots, terms)
    for (direction, period), curve in slots.items():
        if (limits := terms.limits[period]) is None:
            return None
        within, fitting = fitted(curve, terms, limits)
        slots[direction, period], reductions = _with_allowed_parts(within, curve, terms)
        changes += (change.at(direction, period, period) for change in fitting + reductions)
    repaired = replace(offer, basis=Basis.LEVEL, curves=tuple(in_ranges(slots)))
    # An empty offer is valid for some, but a withdrawal is no repair.
    if not repaired.curves or curve_grounds(repaired, terms):
        return None
    return Repair(repaired, merged(changes))


def _placed(offer: Offer, terms: Terms) -> tuple[dict[Slot, Curve], list[Ground]]:
    """Each period's curve, in order and in levels. Of two for one period the later stays."""
    slots: dict[Slot, Curve] = {}
    changes: list[Ground] = []
    for typed in offer.curves:
        direction = typed.direction
        first, last = sorted((typed.from_period, typed.to_period))
        if direction not in terms.capacities:
            message = "The curve was left out, as this direction is not registered."
            changes.append(Change.LEFT_OUT(message).at(direction, first, last))
            continue
        curve, remarks = _in_order(Steps.of(typed, terms, cumulative=offer.is_cumulative(typed)))
        if first != typed.from_period:
            remarks.append(Change.REORDERED("The range of periods was turned round."))
        if first < 1 or last > terms.day.period_count:
            remarks.append(Change.LEFT_OUT("Periods that the day does not have were left out."))
        changes += (remark.at(direction, first, last) for remark in remarks)
        for period in range(max(first, 1), min(last, terms.day.period_count) + 1):
            if (direction, period) in slots:
                message = "Of two curves, the earlier was left out."
                changes.append(Change.LEFT_OUT(message).at(direction, period, period))
            slots[direction, period] = curve
    return slots, changes


def _in_order(steps: Steps) -> Mended:
    curve, changes = steps.curve, []
    levels = levels_in_other_basis(steps)
    if levels:
        changes.append(Change.BASIS_SWITCHED("The quantities were read in the other basis."))
    prices = [rounded(price, CENT) for price in curve.prices]
    for step, (typed, price) in enumerate(zip(curve.prices, prices, strict=True), 1):
        if typed != price:
            message = f"The price {plain(typed)} was rounded to {plain(price)}."
            changes.append(Change.PRICE_ROUNDED(message, step=step, column=Column.PRICE))
    parts = curve.indivisible or (ZERO,) * len(prices)
    typed_rows = list(zip(levels or steps.levels, prices, parts, strict=True))
    rows = sorted(typed_rows, key=lambda row: row[0], reverse=steps.descending)
    if rows != typed_rows:
        changes.append(Change.REORDERED("The steps were sorted by their quantities."))
    prices = sorted(prices, reverse=steps.descending)
    if prices != [price for _, price, _ in rows]:
        message = f"The prices were sorted: {', '.join(map(plain, prices))}."
        changes.append(Change.REORDERED(message, column=Column.PRICE))
    while len(rows) > MAX_STEPS:
        nearest = min(range(len(rows) - 1), key=lambda i: abs(prices[i + 1] - prices[i]))
        lower = nearest + 1 if steps.descending else nearest
        message = f"The step at {plain(rows[lower][0])} MW joined the one nearest in price."
        changes.append(Change.STEP_MERGED(message))
        del rows[lower], prices[lower]
    return replace(
        curve,
        quantities=tuple(level for level, _, _ in rows),
        prices=tuple(prices),
        indivisible=tuple(part for _, _, part in rows) if any(parts) else (),
    ), changes


def _fill_gaps(slots: dict[Slot, Curve], terms: Terms) -> Iterator[Ground]:
    given = sorted(slots)
    for direction, period in sorted(terms.required - slots.keys()):
        neighbours = [other for side, other in given if side is direction]
        if neighbours:
            nearest = min(neighbours, key=lambda other: abs(other - period))
            slots[direction, period] = slots[direction, nearest]
            message = f"The curve of period {nearest} fills the gap."
            yield Change.GAP_FILLED(message).at(direction, period, period)


def _with_allowed_parts(curve: Curve, before: Curve, terms: Terms) -> Mended:
    if not curve.indivisible:
        return curve, []
    room = widths(curve.quantities, descending=terms.product.descends(curve.direction))
    parts = tuple(
        width if part >= width else trimmed(max(part, ZERO).quantize(TENTH, ROUND_DOWN))
        for part, width in zip(curve.indivisible, room, strict=True)
    )
    if not terms.indivisible_allowed:
        parts, message = (), "The indivisible parts were removed, as they have no approval."
    else:
        message = f"The indivisible parts became {', '.join(map(plain, parts))} MW."
    change = Change.INDIVISIBLE_REDUCED(message, column=Column.INDIVISIBLE)
    return replace(curve, indivisible=parts), [] if parts == before.indivisible else [change]
