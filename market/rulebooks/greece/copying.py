"""Copy the day before onto a day, and account for every difference from what was submitted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from market.rulebooks.greece.calendar import DispatchDay, corresponding_periods, missing_periods
from market.rulebooks.greece.curves import Curve, Origin, Slot, by_slot, same_steps
from market.rulebooks.greece.fitting import Change, fitted, still_fits
from market.rulebooks.greece.terms import Terms
from market.rulebooks.greece.validation import over_slots
from market.rulebooks.grounds import Ground, merged


@dataclass(frozen=True)
class DayBefore:
    day: DispatchDay
    curves: Sequence[Curve]
    # If it is itself a copy: how it differs from the submission that it began with.
    adjustments: Sequence[Ground] = ()


def copied(
    terms: Terms, gaps: frozenset[Slot], day_before: DayBefore
) -> tuple[dict[Slot, Curve], list[Ground]]:
    """The curves for those gaps that can be filled, and the adjustments, oldest first."""
    sources = by_slot(day_before.curves)
    corresponding = corresponding_periods(terms.day, day_before.day)
    curves = {}
    adjustments: list[Ground] = []
    last_fitted = None
    for direction, period in sorted(gaps):
        source, limits = sources.get((direction, corresponding[period])), terms.limits[period]
        if source is None or limits is None:
            continue
        if last_fitted != (id(source), id(limits)):
            last_fitted = id(source), id(limits)
            curve, changes = replace(source, origin=Origin.PREVIOUS_DAY), list[Ground]()
            if curve.prices and not still_fits(curve, terms, limits):
                curve, changes = fitted(curve, terms, limits)
        curves[direction, period] = curve
        for change in changes:
            adjustments.append(change.at(direction, period, period))
    taken = {slot: corresponding[slot[1]] for slot in curves}
    return curves, [
        *_inherited(day_before, taken),
        *_borrowed(terms.day, day_before.day, sources, taken),
        *merged(adjustments),
    ]


def _inherited(day_before: DayBefore, taken: Mapping[Slot, int]) -> Iterator[Ground]:
    """`taken` gives the period of the day before that each slot was copied from."""
    for change in day_before.adjustments:
        periods = range(change.from_period or 0, (change.to_period or 0) + 1)
        slots = (s for s, old in taken.items() if s[0] is change.direction and old in periods)
        yield from over_slots(change, slots)


def _borrowed(
    today: DispatchDay,
    before: DispatchDay,
    sources: Mapping[Slot, Curve],
    taken: Mapping[Slot, int],
) -> Iterator[Ground]:
    if missing := missing_periods(today, before):
        message = f"{before.day} lacked this hour, so it has the curve of the period before."
        slots = (
            (direction, period)
            for (direction, period), old in taken.items()
            if period in missing and sources[direction, old].origin is Origin.PREVIOUS_DAY
        )
        yield from over_slots(Change.PERIOD_BORROWED(message), slots)
    if today.period_minutes > before.period_minutes:
        message = f"{today.day} has longer periods, and each kept the first of its curves."
        slots = (
            (direction, period)
            for (direction, period), old in taken.items()
            if (dropped := sources.get((direction, old + 1)))
            and not same_steps(sources[direction, old], dropped)
        )
        yield from over_slots(Change.PERIOD_BORROWED(message), slots)
