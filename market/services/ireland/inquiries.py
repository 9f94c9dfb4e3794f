"""Questions about a unit's data: what is selected, what is in force, what strays from its costs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from market.models import Flag, IrishUnit, ReferenceCosts, UnitOutcome
from market.rulebooks.ireland.calendar import TradingDay, trading_day_of
from market.rulebooks.ireland.monitor import Departure, departures
from market.rulebooks.ireland.offer_data import ComplexData, Received, Source
from market.rulebooks.ireland.selection import Choice, Selector
from market.rulebooks.periods import in_force
from market.services.ireland.calculating import latest_calculation
from market.services.ireland.registry import IrishRegistry, histories


@dataclass(frozen=True, kw_only=True)
class Selection:
    unit: IrishUnit
    day: TradingDay
    period: int
    non_energy: bool
    pricing: Choice
    settlement: Choice


@dataclass(frozen=True)
class Span:
    source: Source
    from_period: int
    to_period: int
    received: Received


def select(
    unit: IrishUnit, issued_at: datetime, effective_at: datetime, non_energy: bool | None
) -> Selection:
    day = IrishRegistry().day(trading_day_of(effective_at))
    period = day.period_at(effective_at)
    if non_energy is None:
        non_energy = _is_non_energy(unit, day, period)
    selector = Selector(day, histories([unit], day.day, issued_at)[unit.code])
    return Selection(
        unit=unit,
        day=day,
        period=period,
        non_energy=non_energy,
        pricing=selector.for_pricing(issued_at, effective_at),
        settlement=selector.for_settlement(issued_at, effective_at, non_energy=non_energy),
    )


def selectors(units: Sequence[IrishUnit], day: date) -> dict[str, Selector]:
    trading_day, history = IrishRegistry().day(day), histories(units, day)
    return {unit.code: Selector(trading_day, history[unit.code]) for unit in units}


def timeline(selector: Selector, now: datetime) -> list[Span]:
    """For each kind of data, which submission holds in which periods."""
    spans: list[Span] = []
    for source in Source:
        for period in selector.day.periods:
            if received := selector.in_force(source, period, now):
                continues = (
                    spans and spans[-1].received is received and spans[-1].to_period == period - 1
                )
                first = spans.pop().from_period if continues else period
                spans.append(Span(source, first, period, received))
    return spans


def cost_departures(
    units: Sequence[IrishUnit], day: date, now: datetime
) -> Iterator[tuple[IrishUnit, Received, Departure]]:
    """Of the complex data that is in force in some period of the day."""
    costs = list(ReferenceCosts.objects.filter(unit__in=units))
    by_code = selectors(units, day)
    for unit in units:
        reference = in_force((row for row in costs if row.unit_id == unit.code), day)
        selector = by_code[unit.code]
        margin = selector.day.parameters.cost_margin_percent
        for received in {
            span.received.id: span.received for span in timeline(selector, now)
        }.values():
            if reference and isinstance(received.data, ComplexData):
                for departure in departures(received.data, reference.by_name(), margin):
                    yield unit, received, departure


def _is_non_energy(unit: IrishUnit, day: TradingDay, period: int) -> bool:
    """By the SO flags, and by the NIV tags of the latest calculation."""
    outcomes = UnitOutcome.objects.filter(calculation=latest_calculation(day.day), unit=unit.code)
    if (outcome := outcomes.holding().first()) and period in outcome.non_energy_periods:
        return True
    start, end = day.period_start(period), day.period_start(period + 1)
    flags = Flag.objects.filter(unit=unit.code, starts_at__gte=start, starts_at__lt=end)
    return flags.filter(so_flagged=True).exists()
