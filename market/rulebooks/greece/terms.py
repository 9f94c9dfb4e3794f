"""Terms: all that one offer is judged against."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal
from functools import cached_property

from market.rulebooks.greece.calendar import DispatchDay
from market.rulebooks.greece.curves import BalancingProcess, Curve, Product, Slot, by_slot
from market.rulebooks.greece.entities import Duty, Registration
from market.rulebooks.greece.limits import LimitSchedule, LimitSpan
from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import TENTH, THOUSANDTH, Limits

MAX_STEPS = 10
MINIMUM_MW = Decimal(1)


@dataclass(frozen=True, kw_only=True)
class Terms:
    day: DispatchDay
    registration: Registration
    product: Product
    schedule: LimitSchedule
    # Where the mode has a validated capacity offer, which binds a portfolio to offer energy.
    capacity_offered: Collection[Slot] = ()
    automatic: bool = False
    # For an update: its process, and the sealed curves whose prices it may not worsen.
    process: BalancingProcess | None = None
    sealed: Sequence[Curve] = ()

    @property
    def label(self) -> str:
        is_afrr = self.process is BalancingProcess.AFRR
        return "aFRR contribution" if is_afrr else self.product.label

    @cached_property
    def precision(self) -> Decimal:
        """Of a level."""
        return TENTH if self.product is Product.ENERGY else THOUSANDTH

    @cached_property
    def sealed_slots(self) -> Mapping[Slot, Curve]:
        return by_slot(self.sealed)

    @cached_property
    def capacities(self) -> Mapping[Direction, Decimal]:
        characteristics = self.registration.characteristics
        if self.product is Product.ENERGY:
            directions = self.registration.directions_for(self.process)
            return dict.fromkeys(directions, characteristics.capacity_mw)
        return characteristics.max_contribution_mw.get(self.product, {})

    @cached_property
    def technical_minimum_mw(self) -> Decimal | None:
        is_energy = self.product is Product.ENERGY
        return self.registration.characteristics.technical_minimum_mw if is_energy else None

    @cached_property
    def lowest_level(self) -> Decimal:
        return max(MINIMUM_MW, self.technical_minimum_mw or MINIMUM_MW)

    @cached_property
    def whole_capacity_due(self) -> bool:
        duty = self.registration.duty
        return duty is Duty.GENERATING or (duty is Duty.PUMPING and self.product is Product.ENERGY)

    @property
    def indivisible_allowed(self) -> bool:
        return self.product is Product.ENERGY and self.registration.indivisible_allowed

    @cached_property
    def limit_spans(self) -> Sequence[LimitSpan]:
        return self.schedule.spans(self.day, automatic=self.automatic)

    @cached_property
    def limits(self) -> Mapping[int, Limits | None]:
        return {
            period: span.limits
            for span in self.limit_spans
            for period in range(span.from_period, span.to_period + 1)
        }

    @cached_property
    def owed(self) -> frozenset[Slot]:
        """Where a curve must stand when the gate closes."""
        if self.whole_capacity_due:
            return frozenset((side, p) for side in self.capacities for p in self.day.periods)
        return frozenset(self.capacity_offered if self.product is Product.ENERGY else ())

    @property
    def required(self) -> frozenset[Slot]:
        """Where a submission must have a curve. Gaps in pumping are filled at the gate."""
        is_optional = self.process or self.registration.duty is Duty.PUMPING
        return frozenset() if is_optional else self.owed

    def total_fits(self, total: Decimal, direction: Direction) -> bool:
        """A capacity of 400.182 MW may be offered as that, or cut to 400.1."""
        capacity = self.capacities[direction]
        if not self.whole_capacity_due:
            return total <= capacity
        return total == capacity or total == capacity.quantize(TENTH, ROUND_DOWN)
