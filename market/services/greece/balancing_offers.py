"""What mFRR and aFRR get of the modes on a board."""

from collections.abc import Sequence
from dataclasses import dataclass

from market.models import Actor
from market.plumbing.clock import Moment
from market.rulebooks.greece.calendar import DispatchDay
from market.rulebooks.greece.curves import (
    BalancingProcess,
    Covered,
    Curve,
    Origin,
    Product,
    by_slot,
    coverage,
    in_ranges,
)
from market.services.greece import real_time
from market.services.greece.period_gates import close_periods
from market.services.greece.positions import Position
from market.services.greece.real_time import Layers
from market.services.greece.standing import outlines


@dataclass(frozen=True)
class BalancingOffer:
    process: BalancingProcess
    coverage: list[Covered]
    periods: range
    # Without an entry whose prices the reader may not see.
    layers: Layers


def balancing_offers(
    positions: Sequence[Position], day: DispatchDay, *, actor: Actor, now: Moment
) -> list[list[BalancingOffer]]:
    """For each position of a sealed day, one for each process that it can serve."""
    close_periods(day, now)
    codes = {position.registration.entity for position in positions}
    updates = {p: real_time.updates_of(day.day, p, day.periods, codes) for p in BalancingProcess}

    def offer(position: Position, process: BalancingProcess) -> BalancingOffer:
        mode, entry = position.registration, position.entry
        layers = Layers(
            entry.pk if entry and entry.shows_prices_to(actor) else None,
            updates[process].get(real_time.mode_key(mode), {}),
            mode.directions_for(process),
        )
        return BalancingOffer(process, _coverage(outlines(entry), layers), day.periods, layers)

    return [
        [
            offer(position, process)
            for process in BalancingProcess
            if position.product is Product.ENERGY and position.registration.directions_for(process)
        ]
        for position in positions
    ]


def curves_of(offers: Sequence[BalancingOffer]) -> list[list[Curve]]:
    """For offers of one day."""
    return real_time.curves_of([offer.layers for offer in offers], offers[0].periods)


def _coverage(sealed: list[Curve], layers: Layers) -> list[Covered]:
    slots = by_slot(curve for curve in sealed if curve.direction in layers.directions)
    for direction, period in layers.updates:
        slots[direction, period] = Curve(
            direction=direction,
            from_period=period,
            to_period=period,
            quantities=(),
            prices=(),
            origin=Origin.UPDATED,
        )
    return coverage(in_ranges(slots))
