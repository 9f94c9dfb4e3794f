"""What is registered of a unit's machinery, and how fast that lets it move."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from msgspec import Struct

from market.rulebooks.ireland.offer_data import UnitKind
from market.rulebooks.ireland.profiles import Line

# Far finer than any figure, and coarse enough for a ramp of ten minutes to take exactly ten.
INSTANT = Decimal("1e-9")
MOST_HOURS_OFF = 14 * 24


class Ramp(Struct, frozen=True):
    """It holds from its level up to the next one's. The lowest also holds below."""

    from_mw: Decimal
    mw_per_minute: Decimal


class Plant(Struct, frozen=True, kw_only=True, omit_defaults=True):
    kind: UnitKind = UnitKind.GENERATOR
    ramp_up: tuple[Ramp, ...] = ()
    ramp_down: tuple[Ramp, ...] = ()
    minimum_stable_mw: Decimal | None = None
    hot_hours: Decimal | None = None
    warm_hours: Decimal | None = None
    priority_dispatch: bool = False

    def start_cost(self, hours_off: Decimal | None) -> str:
        """The name of the cost of a start after that long. None is for longer than is known."""
        if self.kind is UnitKind.DEMAND_SIDE:
            return "shutdown_cost"
        for heat, limit in (("hot", self.hot_hours), ("warm", self.warm_hours)):
            if hours_off is not None and limit is not None and hours_off <= limit:
                return f"{heat}_start_cost"
        return "cold_start_cost"


def ramp_lines(
    ramps: Sequence[Ramp], start: Decimal, level: Decimal, target: Decimal
) -> Iterator[Line]:
    """`ramps` are in the order of their levels. Where there is no rate, it moves at once."""
    low, high = sorted((level, target))
    edges = [low, *(ramp.from_mw for ramp in ramps[1:] if low < ramp.from_mw < high), high]
    for first, last in pairwise(edges if level < target else reversed(edges)) if ramps else ():
        reached = [ramp for ramp in ramps if ramp.from_mw <= min(first, last)]
        rate = (reached[-1] if reached else ramps[0]).mw_per_minute
        if minutes := rate and (abs(last - first) / rate).quantize(INSTANT):
            yield Line(start, start + minutes, first, last)
            start += minutes
