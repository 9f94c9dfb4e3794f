"""The rules that look at the steps of one curve, whatever its periods.

They judge levels, so both bases get one verdict, and they quote what the sender typed.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from operator import gt, lt

from market.rulebooks.greece.curves import Curve, to_cumulative, to_levels, widths
from market.rulebooks.greece.rules import Rule
from market.rulebooks.greece.terms import MAX_STEPS, MINIMUM_MW, Terms
from market.rulebooks.grounds import Column, Ground, run_starts
from market.rulebooks.numbers import CENT, TENTH, ZERO, Numbers, plain, subtract

# Past this many steps a curve is not a near miss, and its cells are not worth listing.
MAX_STEPS_EXAMINED = 2 * MAX_STEPS


@dataclass(slots=True)
class Steps:
    curve: Curve
    terms: Terms
    cumulative: bool
    descending: bool
    levels: Numbers

    @classmethod
    def of(cls, curve: Curve, terms: Terms, *, cumulative: bool) -> "Steps":
        levels = to_levels(curve.quantities) if cumulative else curve.quantities
        return cls(curve, terms, cumulative, terms.product.descends(curve.direction), levels)

    @property
    def top(self) -> int:
        return 0 if self.descending else len(self.levels) - 1

    @property
    def capacity(self) -> Decimal:
        return self.terms.capacities[self.curve.direction]

    def cell(self, index: int) -> int:
        """Which typed quantity sets this level: the reduction before it, or the total."""
        return (index - 1) % len(self.levels) if self.cumulative else index

    def quote(self, index: int) -> str:
        typed = f"{plain(self.curve.quantities[self.cell(index)])} MW"
        if self.cumulative and index:
            return f"{typed} (which leaves a level of {plain(self.levels[index])} MW)"
        return typed

    def fault(self, rule: Rule, index: int, message: str, bound: Decimal | None = None) -> Ground:
        cell = self.cell(index)
        found = self.curve.quantities[cell]
        return rule(message, step=cell + 1, column=Column.QUANTITY, found=found, bound=bound)


def is_legible(curve: Curve) -> bool:
    count = len(curve.quantities)
    even = len(curve.prices) == count and len(curve.indivisible) in (0, count)
    return even and 0 < count <= MAX_STEPS_EXAMINED


def shape(curve: Curve) -> Iterator[Ground]:
    count = len(curve.quantities)
    if len(curve.prices) != count:
        yield Rule.MALFORMED_CURVE(
            f"The curve has {count} quantities and {len(curve.prices)} prices; each step needs "
            "one of each."
        )
    elif len(curve.indivisible) not in (0, count):
        yield Rule.MALFORMED_CURVE(
            f"The curve has {count} steps and {len(curve.indivisible)} indivisible quantities; "
            "give 0 for a step that has none."
        )
    elif not 1 <= count <= MAX_STEPS:
        yield Rule.STEP_COUNT(
            f"The curve has {count} steps; it must have 1 to {MAX_STEPS}.",
            found=Decimal(count),
            bound=Decimal(MAX_STEPS if count else 1),
        )


def step_grounds(steps: Steps) -> list[Ground]:
    """Every fault of a legible curve. A quantity that is already blamed is not blamed again."""
    grounds = [*price_precision(steps), *price_order(steps)]
    if mix_up := mistaken_basis(steps):
        return [*grounds, mix_up]
    disorder = list(quantity_order(steps))
    grounds += disorder
    grounds += quantity_precision(steps)
    grounds += lowest_levels(steps)
    grounds += total(steps, ordered=not disorder)
    if any(steps.curve.indivisible):
        grounds += indivisible_parts(steps, ordered=not disorder)
    return grounds


def price_precision(steps: Steps) -> Iterator[Ground]:
    if _all_multiples(steps.curve.prices, CENT):
        return
    for step, price in enumerate(steps.curve.prices, 1):
        if price % CENT:
            message = f"The price {plain(price)} has more than 2 decimals."
            yield Rule.PRICE_PRECISION(message, step=step, column=Column.PRICE, found=price)


def price_order(steps: Steps) -> Iterator[Ground]:
    prices = steps.curve.prices
    wrong, side, verb = (gt, "above", "rise") if steps.descending else (lt, "below", "fall")
    if not any(map(wrong, prices[1:], prices)):
        return
    for i in run_starts([i for i in range(1, len(prices)) if wrong(prices[i], prices[i - 1])]):
        yield Rule.PRICE_ORDER(
            f"The price {plain(prices[i])} is {side} the {plain(prices[i - 1])} of the step "
            f"before; prices on this curve may not {verb}.",
            step=i + 1,
            column=Column.PRICE,
            found=prices[i],
            bound=prices[i - 1],
        )


def levels_in_other_basis(steps: Steps) -> Numbers | None:
    """For a downward curve that makes no sense as declared, and is sound in the other basis."""
    if not steps.descending or _falls_to_zero(steps.levels):
        return None
    for other in (to_levels(steps.levels), to_cumulative(steps.levels)):
        if _falls_to_zero(other) and steps.terms.total_fits(other[0], steps.curve.direction):
            return other
    return None


def mistaken_basis(steps: Steps) -> Ground | None:
    if levels_in_other_basis(steps) is None:
        return None
    typed = steps.curve.quantities
    message = f"The quantities {', '.join(map(plain, typed))} "
    if steps.cumulative:
        message += "must rise, as they are cumulative reductions."
        message += " They would fit the basis LEVEL." if _falls_to_zero(typed) else ""
    else:
        message += "must fall towards zero, as they are levels."
        message += " They would fit the basis CUMULATIVE." if _falls_to_zero(typed[::-1]) else ""
    return Rule.QUANTITY_ORDER(message, step=2, column=Column.QUANTITY, found=typed[1])


def quantity_order(steps: Steps) -> Iterator[Ground]:
    levels = steps.levels
    right, verb = (lt, "fall") if steps.descending else (gt, "rise")
    if all(map(right, levels[1:], levels)):
        return
    for i in run_starts([i for i in range(1, len(levels)) if not right(levels[i], levels[i - 1])]):
        message = (
            f"The quantity {steps.quote(i)} follows a level of {plain(levels[i - 1])} MW; "
            f"levels on this curve must {verb} at every step."
        )
        yield steps.fault(Rule.QUANTITY_ORDER, i, message, levels[i - 1])


def quantity_precision(steps: Steps) -> Iterator[Ground]:
    precision = steps.terms.precision
    if _all_multiples(steps.levels, precision):
        return
    for index, level in enumerate(steps.levels):
        if level % precision and not _excused(steps, index):
            decimals = "1 decimal" if precision == TENTH else "3 decimals"
            message = f"The quantity {steps.quote(index)} has more than {decimals}."
            yield steps.fault(Rule.QUANTITY_PRECISION, index, message)


def lowest_levels(steps: Steps) -> Iterator[Ground]:
    if min(steps.levels) >= steps.terms.lowest_level:
        return
    for index, level in enumerate(steps.levels):
        if level < MINIMUM_MW:
            message = f"The quantity {steps.quote(index)} is below the minimum of 1 MW."
            yield steps.fault(Rule.QUANTITY_BELOW_MINIMUM, index, message, MINIMUM_MW)
    bottom = len(steps.levels) - 1 - steps.top
    minimum = steps.terms.lowest_level
    if MINIMUM_MW <= steps.levels[bottom] < minimum:
        message = (
            f"The quantity {steps.quote(bottom)} is below the technical minimum of "
            f"{plain(minimum)} MW."
        )
        yield steps.fault(Rule.BELOW_TECHNICAL_MINIMUM, bottom, message, minimum)


def total(steps: Steps, *, ordered: bool) -> Iterator[Ground]:
    terms, direction, offered = steps.terms, steps.curve.direction, steps.levels[steps.top]
    if terms.total_fits(offered, direction):
        return
    only_misplaced = not ordered and terms.total_fits(max(steps.levels), direction)
    only_too_fine = offered % terms.precision and abs(offered - steps.capacity) < terms.precision
    if only_misplaced or only_too_fine:
        return
    rule, relation = (
        (Rule.TOTAL_NOT_CAPACITY, "equal")
        if terms.whole_capacity_due
        else (Rule.TOTAL_ABOVE_CAPACITY, "not exceed")
    )
    message = (
        f"The curve totals {plain(offered)} MW; it must {relation} the registered "
        f"{plain(steps.capacity)} MW."
    )
    yield steps.fault(rule, steps.top, message, steps.capacity)


def indivisible_parts(steps: Steps, *, ordered: bool) -> Iterator[Ground]:
    parts = zip(
        steps.curve.indivisible, widths(steps.levels, descending=steps.descending), strict=True
    )
    for step, (part, width) in enumerate(parts, 1):
        bound = None
        if not part:
            continue
        if not steps.terms.indivisible_allowed:
            rule = Rule.INDIVISIBLE_NOT_ALLOWED
            fault = "needs the operator's approval, open to load portfolios' and pumping energy"
        elif part < 0:
            rule, fault, bound = Rule.QUANTITY_BELOW_MINIMUM, "is negative", ZERO
        elif ordered and part > width > 0:
            rule, bound = Rule.INDIVISIBLE_TOO_LARGE, width
            fault = f"is more than the step's width of {plain(width)} MW"
        elif part % TENTH and part != width:
            rule, fault = Rule.QUANTITY_PRECISION, "has more than 1 decimal"
        else:
            continue
        message = f"The indivisible quantity {plain(part)} MW {fault}."
        yield rule(message, step=step, column=Column.INDIVISIBLE, found=part, bound=bound)


def _excused(steps: Steps, index: int) -> bool:
    """Capacities are registered to 3 decimals, which the total and levels counted from it keep."""
    level = steps.levels[index]
    if level == steps.capacity:
        return True
    counted_from_top = steps.descending and index > 0
    return counted_from_top and not subtract(steps.levels[0], level) % TENTH


def _all_multiples(numbers: Numbers, unit: Decimal) -> bool:
    return not any(map(unit.__rmod__, numbers))


def _falls_to_zero(levels: Numbers) -> bool:
    return levels[-1] > 0 and all(map(lt, levels[1:], levels))
