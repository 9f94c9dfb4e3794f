"""What counts when the gate closes: the participant's curves, automatic ones, or a breach."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from dataclasses import replace as amended

from market.rulebooks.greece.copying import DayBefore as DayBefore
from market.rulebooks.greece.copying import copied
from market.rulebooks.greece.curves import Curve, Origin, Product, Slot, by_slot, in_ranges
from market.rulebooks.greece.entities import Duty
from market.rulebooks.greece.terms import Terms
from market.rulebooks.greece.validation import over_slots
from market.rulebooks.grounds import Direction, Ground, Rules


class Breach(Rules):
    NOTHING_TO_COPY = "12.1", "No offer was validated, and the day before has none to copy."
    ENERGY_OWED = "12.1", "A capacity offer stands without the energy offer that it calls for."
    CAPACITY_OWED = "11", "Capacity is due, and there is no offer of it to count or to copy."
    NO_PRICE_LIMITS = "12.2(4)", "No automatic offer can be priced without price limits."


@dataclass(frozen=True)
class Outcome:
    curves: Sequence[Curve]
    adjustments: Sequence[Ground] = field(default_factory=list)
    breaches: Sequence[Ground] = field(default_factory=list)


def copies_day_before(terms: Terms) -> bool:
    """Whether this offer, if it is missing, is made from the one of the day before."""
    return terms.registration.duty is Duty.GENERATING


def close(terms: Terms, submitted: Sequence[Curve], day_before: DayBefore | None) -> Outcome:
    """`submitted` is the last validated offer, in levels; it is empty if there is none.

    Curves with no steps are placed like any others, which gives an outline of the outcome.
    """
    slots = by_slot(submitted)
    gaps = terms.owed - slots.keys()
    if not gaps:
        return Outcome(submitted)
    terms = amended(terms, automatic=True)
    adjustments: list[Ground] = []
    uncopied = Breach.NOTHING_TO_COPY if terms.product is Product.ENERGY else Breach.CAPACITY_OWED
    if terms.registration.duty is Duty.PORTFOLIO:
        breach = Breach.ENERGY_OWED
    elif terms.registration.duty is Duty.PUMPING:
        breach = Breach.NO_PRICE_LIMITS
        slots |= _at_price_limits(terms, gaps)
    elif day_before:
        unpriced = any(span.limits is None for span in terms.limit_spans)
        breach = Breach.NO_PRICE_LIMITS if unpriced else uncopied
        copies, adjustments = copied(terms, gaps, day_before)
        slots |= copies
    else:
        breach = uncopied
    breaches = list(over_slots(breach(breach.when), gaps - slots.keys()))
    return Outcome(in_ranges(slots), adjustments, breaches)


def _at_price_limits(terms: Terms, gaps: frozenset[Slot]) -> dict[Slot, Curve]:
    """Article 12.1: the whole pumping power, at the prices least likely to be taken."""
    curves = {}
    for direction, period in gaps:
        if limits := terms.limits[period]:
            power = (terms.capacities[direction],)
            curves[direction, period] = Curve(
                direction=direction,
                from_period=period,
                to_period=period,
                quantities=power,
                prices=(limits.maximum if direction is Direction.UP else limits.minimum,),
                indivisible=power if terms.indivisible_allowed else (),
                origin=Origin.PRICE_LIMIT,
            )
    return curves
