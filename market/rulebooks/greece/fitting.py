"""Make an ordered curve fit a day's terms, so that each range of output keeps its price."""

from decimal import Decimal

from msgspec.structs import replace

from market.rulebooks.greece.curves import Curve, widths
from market.rulebooks.greece.terms import Terms
from market.rulebooks.grounds import Column, Ground, Rules
from market.rulebooks.numbers import Limits, plain, rounded, subtract


class Change(Rules):
    CUT_TO_CAPACITY = "12", "The curve reached above the capacity, and was cut there."
    STRETCHED_TO_CAPACITY = "12", "The curve fell short of the capacity; its top step grew."
    LEVEL_ROUNDED = "12", "A level was rounded to the decimals allowed."
    STEP_MERGED = "12", "A step under the technical minimum, or of no width, gave way to the next."
    HELD_TO_LIMITS = "12", "A price beyond the limits was moved onto them."
    PRICE_ROUNDED = "12", "A price was rounded to a cent."
    BASIS_SWITCHED = "12", "A downward curve was read in the other basis."
    REORDERED = "12", "Steps, or their prices, were put in order."
    INDIVISIBLE_REDUCED = "12", "An indivisible part was reduced to what is allowed."
    LEFT_OUT = "12", "A curve was left out where it cannot stand."
    GAP_FILLED = "12", "A period with no curve took that of its nearest neighbour."
    PERIOD_BORROWED = (
        "12.1",
        "A period lost its own curve to a clock change or longer periods.",
    )


def still_fits(curve: Curve, terms: Terms, limits: Limits) -> bool:
    """A curve that was valid is in order, so its two ends tell whether it needs any change."""
    levels, prices = curve.quantities, curve.prices
    bottom, top = (-1, 0) if terms.product.descends(curve.direction) else (0, -1)
    return (
        levels[top] == terms.capacities[curve.direction]
        and levels[bottom] >= terms.lowest_level
        and limits.minimum <= prices[bottom]
        and prices[top] <= limits.maximum
    )


def fitted(curve: Curve, terms: Terms, limits: Limits) -> tuple[Curve, list[Ground]]:
    """The curve, in levels, within the capacity, the minimum and the limits; and what changed."""
    descending = terms.product.descends(curve.direction)
    levels, changes = _fitted_levels(curve, terms, descending)

    kept = sorted(levels)
    for index in kept:
        price = curve.prices[index]
        if (held := limits.hold(price)) != price:
            message = f"The price {plain(price)} was held to the limit of {plain(held)}."
            changes.append(
                Change.HELD_TO_LIMITS(
                    message, step=index + 1, column=Column.PRICE, found=price, bound=held
                )
            )
    quantities = tuple(levels[index] for index in kept)
    room = zip(kept, widths(quantities, descending=descending), strict=True)
    return replace(
        curve,
        quantities=quantities,
        prices=tuple(limits.hold(curve.prices[index]) for index in kept),
        indivisible=tuple(min(curve.indivisible[i], width) for i, width in room)
        if curve.indivisible
        else (),
    ), changes


def _fitted_levels(
    curve: Curve, terms: Terms, descending: bool
) -> tuple[dict[int, Decimal], list[Ground]]:
    """The new level of each step that stays, by its index in the curve."""
    from_bottom = list(enumerate(curve.quantities))[:: -1 if descending else 1]
    old_total = from_bottom[-1][1]
    total, changes = _fitted_total(old_total, curve, terms)
    levels: dict[int, Decimal] = {}
    below, unit = None, terms.precision
    for index, level in from_bottom:
        if level >= total or level == old_total:
            levels[index] = total
            break
        if level % unit and (not descending or subtract(total, level) % unit):
            typed, level = level, min(rounded(level, unit), total)
            changes.append(_rounding(typed, level, index + 1))
        if level < terms.lowest_level or level in (below, total):
            why = (
                f"lies under the minimum of {plain(terms.lowest_level)} MW"
                if level < terms.lowest_level
                else "has no width"
            )
            message = f"The step at {plain(level)} MW {why}, and was left out."
            changes.append(Change.STEP_MERGED(message, step=index + 1, found=level))
        else:
            levels[index] = below = level
    return levels, changes


def _rounding(typed: Decimal, level: Decimal, step: int | None = None) -> Ground:
    message = f"The level {plain(typed)} MW was rounded to {plain(level)} MW."
    return Change.LEVEL_ROUNDED(message, step=step, found=typed, bound=level)


def _fitted_total(total: Decimal, curve: Curve, terms: Terms) -> tuple[Decimal, list[Ground]]:
    capacity, unit = terms.capacities[curve.direction], terms.precision
    is_allowed = total >= terms.lowest_level and terms.total_fits(total, curve.direction)
    if total == capacity or (is_allowed and not total % unit):
        return total, []
    target = capacity
    if not terms.whole_capacity_due:
        least = terms.lowest_level + unit / 2 if terms.lowest_level % unit else terms.lowest_level
        target = min(rounded(max(total, least), unit), capacity)
        if total < capacity and target == rounded(total, unit):
            return target, [_rounding(total, target)]
    change, verb = (
        (Change.CUT_TO_CAPACITY, "cut")
        if target < total
        else (Change.STRETCHED_TO_CAPACITY, "stretched")
    )
    message = f"The curve was {verb} from {plain(total)} MW to {plain(target)} MW."
    return target, [change(message, column=Column.QUANTITY, found=total, bound=target)]
