"""Dispatch Days and their gates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

from market.errors import BadInput
from market.rulebooks.periods import ONE_DAY, MarketDay, clock_in_words, in_force, instant

ATHENS = ZoneInfo("Europe/Athens")
CENTRAL_EUROPE = ZoneInfo("Europe/Brussels")
# No gate opens further ahead than this.
HORIZON = 32 * ONE_DAY


@dataclass(frozen=True, kw_only=True)
class CalendarParameters:
    """Clock times are in Athens. The gate closes on the day before; the runs are on the day."""

    valid_from: date
    period_minutes: int
    gate_opens_days_before: int
    gate_opens_at: time
    gate_closes_at: time
    isp2_at: time
    isp3_at: time
    isp3_covers_from: time
    update_gate_minutes: int = 15
    prices_may_worsen: bool = False


@dataclass(frozen=True, kw_only=True)
class DispatchDay(MarketDay):
    gate_opens_at: datetime
    gate_closes_at: datetime
    isp2_at: datetime
    isp3_at: datetime
    isp3_first_period: int
    update_gate_minutes: int = 15
    prices_may_worsen: bool = False

    def update_gate(self, period: int) -> datetime:
        """An update for the period must arrive strictly before this."""
        return self.period_start(period) - timedelta(minutes=self.update_gate_minutes)

    def periods_closed_at(self, moment: datetime) -> int:
        """How many of its periods take no more updates."""
        reached = self.period_at(moment + timedelta(minutes=self.update_gate_minutes))
        return min(max(reached, 0), self.period_count)


@dataclass(frozen=True)
class Calendar:
    parameters: Sequence[CalendarParameters]
    extended_deadlines: Mapping[date, datetime] = field(default_factory=dict)

    def day(self, day: date) -> DispatchDay:
        rule = in_force(self.parameters, day)
        if rule is None:
            raise BadInput(f"No calendar parameters are in force on {day}.")
        starts_at = instant(day, time(0), CENTRAL_EUROPE)
        opening_day = day - timedelta(days=rule.gate_opens_days_before)
        deadline = instant(day - ONE_DAY, rule.gate_closes_at, ATHENS)
        before_isp3 = instant(day, rule.isp3_covers_from, ATHENS) - starts_at
        return DispatchDay(
            day=day,
            starts_at=starts_at,
            ends_at=instant(day + ONE_DAY, time(0), CENTRAL_EUROPE),
            period_minutes=rule.period_minutes,
            gate_opens_at=instant(opening_day, rule.gate_opens_at, ATHENS),
            gate_closes_at=max(deadline, self.extended_deadlines.get(day, deadline)),
            isp2_at=instant(day, rule.isp2_at, ATHENS),
            isp3_at=instant(day, rule.isp3_at, ATHENS),
            isp3_first_period=max(1, before_isp3 // timedelta(minutes=rule.period_minutes) + 1),
            update_gate_minutes=rule.update_gate_minutes,
            prices_may_worsen=rule.prices_may_worsen,
        )

    def next_to_close(self, now: datetime) -> DispatchDay:
        """The first day whose deadline is still ahead."""
        day = self.day(now.astimezone(ATHENS).date())
        while day.gate_closes_at <= now:
            day = self.day(day.day + ONE_DAY)
        return day


def dispatch_day_of(moment: datetime) -> date:
    """00:30 in Athens on the 1st still belongs to the last day of the month before."""
    return moment.astimezone(CENTRAL_EUROPE).date()


def athens_time(moment: datetime) -> str:
    return clock_in_words(moment, ATHENS, "Athens")


@lru_cache(maxsize=32)
def corresponding_periods(today: MarketDay, other: MarketDay) -> Mapping[int, int]:
    """For each of today's periods, the other day's that holds the same time on the clock.

    Of an hour that the other day had twice we take the first; for one that it lacked, the period
    before.
    """
    first_at: dict[time, int] = {}
    for period in other.periods:
        first_at.setdefault(_clock(other, period), period)
    result = {}
    for period in today.periods:
        clock = _clock(today, period)
        result[period] = first_at[max(start for start in first_at if start <= clock)]
    return result


@lru_cache(maxsize=32)
def missing_periods(today: MarketDay, other: MarketDay) -> frozenset[int]:
    """Today's periods in the hour that the other day lacked, if clocks went forward on it."""
    hours = {_clock(other, period).hour for period in other.periods}
    return frozenset(period for period in today.periods if _clock(today, period).hour not in hours)


def _clock(day: MarketDay, period: int) -> time:
    return day.period_start(period).astimezone(CENTRAL_EUROPE).time()
