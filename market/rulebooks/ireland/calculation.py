"""A whole Trading Day: accept, price, find who is non-energy, and settle."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from functools import partial
from math import ceil

from msgspec import Struct
from msgspec.structs import replace

from market.errors import Conflict
from market.rulebooks.ireland.acceptances import (
    Acceptance,
    Quantity,
    Valuation,
    Valuer,
    points_of,
)
from market.rulebooks.ireland.calendar import (
    PRICING_PERIOD,
    Parameters,
    TradingDay,
    dublin_time,
    start_of,
)
from market.rulebooks.ireland.chains import MICROSECONDS_PER_MINUTE, Chain, Window
from market.rulebooks.ireland.dispatch import (
    DispatchData,
    Flag,
    Instruction,
    PhysicalNotification,
    meaning_of,
)
from market.rulebooks.ireland.fixed_costs import CostData, FixedCosts
from market.rulebooks.ireland.offer_data import ComplexData, Received
from market.rulebooks.ireland.plant import Plant
from market.rulebooks.ireland.pricing import (
    Action,
    RankedSet,
    flag_actions,
    price_period,
    settlement_prices,
)
from market.rulebooks.ireland.selection import Selector
from market.rulebooks.ireland.statements import (
    Statement,
    StatementLine,
    main_lines,
    statement_lines,
    statement_of,
)
from market.rulebooks.numbers import Limits
from market.rulebooks.periods import ONE_DAY

__all__ = [
    "MICROSECONDS_PER_MINUTE",
    "Acceptance",
    "Inputs",
    "Quantity",
    "Result",
    "UnitInputs",
    "Valuation",
    "calculate",
    "window_for",
]  # fmt: skip


class UnitInputs(Struct, kw_only=True):
    participant: str
    rate: Decimal
    history: list[Received]
    plant: Plant = Plant()
    # The exchange rate of the day before, for tails that run on from it.
    rate_before: Decimal | None = None


class Inputs(Struct, kw_only=True):
    """All that a calculation depends on. It is stored with the result."""

    day: date
    parameters: Parameters
    limits: list[tuple[datetime, Limits]]
    units: dict[str, UnitInputs]
    dispatch: DispatchData
    parameters_before: Parameters | None = None

    def limits_at(self, moment: datetime) -> Limits:
        begun = [limits for start, limits in self.limits if start <= moment]
        if not begun:
            raise Conflict(f"No Irish floor and cap are in force at {dublin_time(moment)}.")
        return begun[-1]


@dataclass(frozen=True)
class Result:
    ranked_sets: dict[datetime, RankedSet]
    acceptances: dict[str, list[Acceptance]]
    non_energy: dict[str, set[int]]
    statements: dict[str, Statement] = field(default_factory=dict)


def window_for(day: date, plant: Plant) -> Window:
    """It opens a day early, or as far back as a warm start can depend on.

    An instruction from before that has reached its target, so nothing earlier is needed.
    """
    hours = max(plant.hot_hours or 0, plant.warm_hours or 0)
    opening = day - ceil((hours + 2) / 24) * ONE_DAY
    return Window(start_of(opening), start_of(day), start_of(day + ONE_DAY))


def calculate(inputs: Inputs, advance: Callable[[], object] = lambda: None) -> Result:
    """`advance` is called twice for each unit: once it is accepted, and once it is settled."""
    day = TradingDay.of(inputs.day, [inputs.parameters])
    units = {code: _Unit(code, inputs, day) for code in inputs.units}
    for notification in inputs.dispatch.notifications:
        units[notification.unit].notifications.append(notification)
    for flag in inputs.dispatch.flags:
        units[flag.unit].flags[flag.starts_at].append(flag)
    for instruction in inputs.dispatch.instructions:
        if meaning_of(instruction.code) and instruction.effective_at < day.ends_at:
            units[instruction.unit].instructions.append(instruction)

    actions: dict[datetime, list[Action]] = defaultdict(list)
    for unit in units.values():
        for starts_at, own in unit.accept().items():
            actions[starts_at] += own
        advance()

    backups = {p.starts_at: p.backup_price for p in inputs.dispatch.published_prices}
    ranked_sets = {}
    for index in range((day.ends_at - day.starts_at) // PRICING_PERIOD):
        start = day.starts_at + index * PRICING_PERIOD
        backup = backups.get(start, inputs.parameters.backup_price)
        ranked = price_period(actions[start], inputs.parameters, inputs.limits_at(start), backup)
        ranked_sets[start] = ranked
        for code in ranked.non_energy_units:
            units[code].non_energy.add(day.period_at(start))

    prices, statements = settlement_prices([ranked.price for ranked in ranked_sets.values()]), {}
    for unit in units.values():
        statements[unit.code] = unit.settle(prices)
        advance()
    return Result(
        ranked_sets,
        {code: unit.acceptances for code, unit in units.items()},
        {code: unit.non_energy for code, unit in units.items()},
        statements,
    )


class _Unit:
    def __init__(self, code: str, inputs: Inputs, day: TradingDay) -> None:
        self.code, self.day, self.own = code, day, inputs.units[code]
        self.window = window_for(day.day, self.own.plant)
        parameters = inputs.parameters_before or replace(inputs.parameters, valid_from=date.min)
        before = TradingDay.of(day.day - ONE_DAY, [parameters])
        self.days = {
            before.day: (Selector(before, self.own.history), self.own.rate_before or self.own.rate),
            day.day: (Selector(day, self.own.history), self.own.rate),
        }
        self.valuer = Valuer(
            self.window,
            self.days,
            partial(_limits_at, inputs, day),
            priority_dispatch=self.own.plant.priority_dispatch,
        )
        self.notifications: list[PhysicalNotification] = []
        self.instructions: list[Instruction] = []
        self.flags: dict[datetime, list[Flag]] = defaultdict(list)
        self.non_energy: set[int] = set()

    def accept(self) -> dict[datetime, list[Action]]:
        """Its actions in each pricing period."""
        self.chain = Chain(self.window, self.own.plant, self.notifications)
        self._priced = [self.valuer.accept(link) for link in self.chain.links(self.instructions)]
        self.acceptances = [priced.acceptance for priced in self._priced]
        actions = defaultdict(list)
        for acceptance in self.acceptances:
            order = acceptance.instruction.id
            for q in acceptance.pricing.quantities:
                action = Action(unit=self.code, instruction=order, quantity=q.mwh, price=q.price)
                acceptance.actions.append((q.starts_at, action))
                actions[q.starts_at].append(action)
        for starts_at, flags in self.flags.items():
            flag_actions(actions[starts_at], flags, self.own.plant.priority_dispatch)
            if any(flag.so_flagged for flag in flags):
                self.non_energy.add(self.day.period_at(starts_at))
        return actions

    def settle(self, prices: Sequence[Decimal | None]) -> Statement:
        non_energy = set(map(self.day.period_start, self.non_energy))
        while self._priced:
            self.valuer.settle(self._priced.pop(), non_energy)
        lines = statement_lines(self.day, self.acceptances, prices)
        notified = self.chain.notified.within(self.chain.day_start, self.chain.end)
        costs = FixedCosts(self.chain, dict(self._cost_data(lines)))
        return statement_of(lines, costs, points_of(notified, self.window))

    def _cost_data(self, lines: list[StatementLine]) -> Iterator[tuple[int, CostData]]:
        sent = {received.id: received.data for received in self.own.history}
        main = main_lines(lines)
        for period in self.day.periods:
            # A ramp's first or last seconds may have too little energy for a line of their own.
            line = main.get(period) or main.get(period + 1) or main.get(period - 1)
            if (
                line
                and line.submission_id is not None
                and isinstance(data := sent[line.submission_id], ComplexData)
            ):
                yield period, CostData(data, self.own.rate, line.instruction_id, line.submission_id)


def _limits_at(inputs: Inputs, day: TradingDay, moment: datetime) -> Limits:
    """A tail from before the market's first limits is held to those of the day."""
    begun = inputs.limits and inputs.limits[0][0] <= moment
    return inputs.limits_at(moment if begun else max(moment, day.starts_at))
