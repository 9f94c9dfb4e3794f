"""A whole Trading Day: accept, price, find who is non-energy, and settle."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from msgspec import Struct

from market.errors import Conflict
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.calendar import (
    PRICING_MINUTES,
    PRICING_PERIOD,
    SETTLEMENT_MINUTES,
    Parameters,
    TradingDay,
    dublin_time,
)
from market.rulebooks.ireland.dispatch import DispatchData, Flag, Instruction
from market.rulebooks.ireland.offer_data import PriceCurve, Received, Source
from market.rulebooks.ireland.pricing import Action, RankedSet, price_period
from market.rulebooks.ireland.profiles import Line, Profile, Shift, accepted, by_period
from market.rulebooks.ireland.selection import Choice, Selector
from market.rulebooks.numbers import CENT, THOUSANDTH, Limits, rounded

MICROSECONDS_PER_MINUTE = 60_000_000


class UnitInputs(Struct, kw_only=True):
    participant: str
    rate: Decimal
    history: list[Received]


class Inputs(Struct, kw_only=True):
    """All that a calculation depends on. It is stored with the result."""

    day: date
    parameters: Parameters
    limits: list[tuple[datetime, Limits]]
    units: dict[str, UnitInputs]
    dispatch: DispatchData

    def limits_at(self, moment: datetime) -> Limits:
        begun = [limits for start, limits in self.limits if start <= moment]
        if not begun:
            raise Conflict(f"No Irish floor and cap are in force at {dublin_time(moment)}.")
        return begun[-1]


class Quantity(Struct, frozen=True, kw_only=True, gc=False):
    starts_at: datetime
    direction: Direction
    step: int
    mwh: Decimal
    price: Decimal

    @property
    def amount(self) -> Decimal:
        """Euro to the unit; negative when the unit pays."""
        return rounded(self.mwh * self.price, CENT)


class Valuation(Struct, kw_only=True):
    """Some of an instruction's periods, valued on one submission's curves, in euro."""

    source: Source | None = None
    submission_id: str | None = None
    reasons: tuple[str, ...]
    passed_over: tuple[Source, ...]
    inc: PriceCurve | None = None
    dec: PriceCurve | None = None
    quantities: list[Quantity] = []

    @property
    def mwh(self) -> Decimal:
        return sum((quantity.mwh for quantity in self.quantities), Decimal(0))

    @property
    def amount(self) -> Decimal:
        return sum((quantity.amount for quantity in self.quantities), Decimal(0))


class Acceptance(Struct, kw_only=True):
    """`settlement` has two parts if the unit is non-energy in only some of the periods."""

    instruction: Instruction
    pricing: Valuation
    settlement: list[Valuation] = []
    actions: list[tuple[datetime, Action]] = []


@dataclass(frozen=True)
class Result:
    ranked_sets: dict[datetime, RankedSet]
    acceptances: dict[str, list[Acceptance]]
    non_energy: dict[str, set[int]]


def calculate(inputs: Inputs, advance: Callable[[], object] = lambda: None) -> Result:
    """`advance` is called twice for each unit: once it is accepted, and once it is settled."""
    day = TradingDay.of(inputs.day, [inputs.parameters])
    units = [_Unit(code, inputs, day) for code in inputs.units]
    by_code = {unit.code: unit for unit in units}
    for notification in inputs.dispatch.notifications:
        by_code[notification.unit].notify(
            notification.starts_at, notification.ends_at, notification.start_mw, notification.end_mw
        )
    for flag in inputs.dispatch.flags:
        by_code[flag.unit].flags[flag.starts_at].append(flag)
    for instruction in inputs.dispatch.instructions:
        by_code[instruction.unit].instructions.append(instruction)

    actions = defaultdict(list)
    for unit in units:
        for starts_at, action in unit.accept():
            actions[starts_at].append(action)
        advance()

    backups = {p.starts_at: p.backup_price for p in inputs.dispatch.published_prices}
    ranked_sets = {}
    for index in range((day.ends_at - day.starts_at) // PRICING_PERIOD):
        start = day.starts_at + index * PRICING_PERIOD
        backup = backups.get(start, inputs.parameters.backup_price)
        ranked = price_period(actions[start], inputs.parameters, inputs.limits_at(start), backup)
        ranked_sets[start] = ranked
        for code in ranked.non_energy_units:
            by_code[code].non_energy.add(day.period_at(start))

    for unit in units:
        unit.settle()
        advance()
    return Result(
        ranked_sets,
        {unit.code: [acceptance for acceptance, _ in unit.accepted] for unit in units},
        {unit.code: unit.non_energy for unit in units},
    )


class _Unit:
    def __init__(self, code: str, inputs: Inputs, day: TradingDay) -> None:
        self.code, self.inputs, self.day = code, inputs, day
        self.selector = Selector(day, inputs.units[code].history)
        self.notified: list[Line] = []
        self.instructions: list[Instruction] = []
        self.flags: dict[datetime, list[Flag]] = defaultdict(list)
        self.accepted: list[tuple[Acceptance, list[Shift]]] = []
        self.non_energy: set[int] = set()

    def notify(self, start: datetime, end: datetime, start_mw: Decimal, end_mw: Decimal) -> None:
        line = Line(self._minute(start), self._minute(end), start_mw, end_mw)
        self.notified.append(line.cut(Decimal(0), self._minute(self.day.ends_at)))

    def accept(self) -> Iterator[tuple[datetime, Action]]:
        profile = Profile(self.day.period_count * SETTLEMENT_MINUTES, self.notified)
        for order in sorted(self.instructions, key=lambda i: (i.effective_at, i.issued_at)):
            start, end = self._minute(order.effective_at), self._minute(order.holds_until)
            shifts = profile.instruct(start, end, order.target_mw, order.ramp_up, order.ramp_down)
            choice = self.selector.for_pricing(order.issued_at, order.effective_at)
            periods = by_period(shifts, PRICING_MINUTES).items()
            pricing = self._valued(order, choice, periods, PRICING_PERIOD)
            actions = [(q.starts_at, self._action(order, q)) for q in pricing.quantities]
            acceptance = Acceptance(instruction=order, pricing=pricing, actions=actions)
            self.accepted.append((acceptance, shifts))
            yield from actions

    def settle(self) -> None:
        for acceptance, shifts in self.accepted:
            order = acceptance.instruction
            parts = defaultdict(list)
            for period, within in by_period(shifts, SETTLEMENT_MINUTES).items():
                parts[period in self.non_energy].append((period, within))
            for non_energy, periods in parts.items():
                choice = self.selector.for_settlement(
                    order.issued_at, order.effective_at, non_energy=non_energy
                )
                valuation = self._valued(order, choice, periods, self.day.period_length)
                acceptance.settlement.append(valuation)

    def _valued(
        self,
        order: Instruction,
        choice: Choice,
        periods: Iterable[tuple[int, list[Shift]]],
        length: timedelta,
    ) -> Valuation:
        valuation = Valuation(reasons=choice.reasons, passed_over=choice.passed_over)
        if choice.chosen is None:
            return valuation
        data = choice.chosen.data
        terms = self.inputs.units[self.code].rate, self.inputs.limits_at(order.effective_at)
        valuation.source, valuation.submission_id = data.source, choice.chosen.id
        valuation.inc, valuation.dec = data.inc.in_euro(*terms), data.dec.in_euro(*terms)
        bands = valuation.inc.bands(), valuation.dec.bands()
        for period, shifts in periods:
            starts_at = self.day.starts_at + (period - 1) * length
            for (direction, step, price), energy in accepted(shifts, *bands).items():
                if mwh := rounded(energy, THOUSANDTH):
                    valuation.quantities.append(
                        Quantity(
                            starts_at=starts_at,
                            direction=direction,
                            step=step,
                            mwh=mwh,
                            price=price,
                        )
                    )
        return valuation

    def _action(self, order: Instruction, quantity: Quantity) -> Action:
        """A constraint binds the whole unit, so an SO flag holds at any price."""
        flags = self.flags.get(quantity.starts_at, ())
        return Action(
            unit=self.code,
            instruction=order.id,
            quantity=quantity.mwh,
            price=quantity.price,
            so_flagged=any(flag.so_flagged for flag in flags),
            non_marginal=any(f.non_marginal and f.price in (None, quantity.price) for f in flags),
        )

    def _minute(self, moment: datetime) -> Decimal:
        elapsed = (moment - self.day.starts_at) // timedelta(microseconds=1)
        return Decimal(elapsed) / MICROSECONDS_PER_MINUTE
