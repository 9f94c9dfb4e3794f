"""One day's curves on another day's periods, as the start of a new offer."""

from collections.abc import Iterable

from msgspec.structs import replace

from market.rulebooks.greece.calendar import DispatchDay, corresponding_periods
from market.rulebooks.greece.curves import Curve, Origin, by_slot, in_ranges
from market.rulebooks.grounds import Direction


def moved_curves(curves: Iterable[Curve], source: DispatchDay, target: DispatchDay) -> list[Curve]:
    """What the gate made at the price limits is left for it again."""
    # A rejected offer may name any periods at all.
    slots = by_slot(
        replace(
            curve,
            from_period=max(curve.from_period, 1),
            to_period=min(curve.to_period, source.period_count),
        )
        for curve in curves
        if curve.origin is not Origin.PRICE_LIMIT
    )
    return in_ranges(
        {
            (direction, period): replace(slots[direction, old], origin=Origin.SUBMITTED)
            for period, old in corresponding_periods(target, source).items()
            for direction in Direction
            if (direction, old) in slots
        }
    )
