"""Market days, cut into numbered periods. Instants are UTC and intervals half-open."""

from calendar import monthrange
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from typing import Protocol, TypeVar
from zoneinfo import ZoneInfo

ONE_DAY = timedelta(days=1)
YEARS = range(2000, 2100)


def checked_day(day: date) -> date:
    if day.year not in YEARS:
        raise ValueError(f"{day} is outside the years {YEARS[0]} to {YEARS[-1]}")
    return day


def parse_day(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{text[:40]!r} is not a date, such as 2026-04-29") from None
    return checked_day(day)


def parse_instant(text: str) -> datetime:
    example = "such as 2026-04-28T16:45:00+03:00"
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{text[:40]!r} is not a date and time, {example}") from None
    if moment.tzinfo is None:
        raise ValueError(f"{text!r} needs its offset from UTC, {example}")
    checked_day(moment.date())
    return moment.astimezone(UTC)


def instant(day: date, clock: time, zone: ZoneInfo) -> datetime:
    return datetime.combine(day, clock, zone).astimezone(UTC)


@dataclass(frozen=True, kw_only=True)
class MarketDay:
    day: date
    starts_at: datetime
    ends_at: datetime
    period_minutes: int

    @cached_property
    def period_length(self) -> timedelta:
        return timedelta(minutes=self.period_minutes)

    @cached_property
    def period_count(self) -> int:
        return (self.ends_at - self.starts_at) // self.period_length

    @property
    def periods(self) -> range:
        return range(1, self.period_count + 1)

    def period_start(self, period: int) -> datetime:
        return self.starts_at + (period - 1) * self.period_length

    def period_at(self, moment: datetime) -> int:
        return (moment - self.starts_at) // self.period_length + 1


def period_faults(day: MarketDay, first: int, last: int) -> Iterator[tuple[str, tuple[int, int]]]:
    """Why this is no range of the day's periods, and where."""
    if last < first:
        yield f"The range from period {first} to period {last} runs backwards.", (last, first)
        first, last = last, first
    if first < 1 or last > day.period_count:
        outside = f"{day.day} has periods 1 to {day.period_count}."
        for span in (first, min(last, 0)), (max(first, day.period_count + 1), last):
            if span[0] <= span[1]:
                yield outside, span


def runs(periods: Iterable[int]) -> Iterator[tuple[int, int]]:
    """First and last of each unbroken run: 1, 2, 3, 7 gives (1, 3) and (7, 7)."""
    ordered = sorted(set(periods))
    start = 0
    for index, period in enumerate(ordered):
        if index + 1 == len(ordered) or ordered[index + 1] != period + 1:
            yield ordered[start], period
            start = index + 1


def periods_in_words(first: int, last: int) -> str:
    return f"period {first}" if first == last else f"periods {first}–{last}"


def day_in_words(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def clock_in_words(moment: datetime, zone: ZoneInfo, city: str) -> str:
    local = moment.astimezone(zone)
    return f"{local:%H:%M:%S}".removesuffix(":00") + f" {city} time on {local.day} {local:%B %Y}"


def months_after(day: date, months: int) -> date:
    """Two months after 31 December is the last of February."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


class Dated(Protocol):
    @property
    def valid_from(self) -> date: ...


D = TypeVar("D", bound=Dated)


def in_force(versions: Iterable[D], day: date) -> D | None:
    """Each version of a dated parameter holds until the next one begins."""
    begun = (version for version in versions if version.valid_from <= day)
    return max(begun, key=lambda version: version.valid_from, default=None)
