"""Non-availability declarations (Article 10.6), and the capacity that they leave."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from itertools import groupby

from msgspec import Struct
from msgspec.structs import replace

from market.rulebooks.greece.calendar import ATHENS, DispatchDay, athens_time
from market.rulebooks.greece.entities import Registration
from market.rulebooks.greece.rules import DECLARATIONS, Rule
from market.rulebooks.grounds import Column, Ground, Rules, merged
from market.rulebooks.numbers import ZERO, plain, subtract
from market.rulebooks.periods import ONE_DAY, instant, period_faults, runs

DUE_AT = time(9)
MAX_REASON = 500


class Remark(Rules):
    DECLARED_LATE = DECLARATIONS, "A declaration came at 09:00 on the day before, or later."


class Outage(Struct, frozen=True):
    from_period: int
    to_period: int
    unavailable_mw: Decimal


class Declaration(Struct, frozen=True, kw_only=True, tag="declaration"):
    """What one mode lacks of its capacity on one day. 0 MW revokes an earlier figure."""

    entity: str
    mode: str = ""
    day: date
    reason: str
    ranges: tuple[Outage, ...]


def ended_periods(declaration: Declaration, day: DispatchDay, at: datetime) -> list[Ground]:
    ended = min(day.period_at(at) - 1, day.period_count)
    ground = replace(Rule.GATE_CLOSED("This time is already over."), article=DECLARATIONS)
    spans = ((max(r.from_period, 1), min(r.to_period, ended)) for r in declaration.ranges)
    return merged(ground.at(None, first, last) for first, last in spans if first <= last)


def declaration_grounds(
    declaration: Declaration, day: DispatchDay, registration: Registration
) -> list[Ground]:
    grounds = merged(_grounds(declaration, day, registration.characteristics.capacity_mw))
    return [replace(ground, article=DECLARATIONS) for ground in grounds]


def lateness(day: DispatchDay, at: datetime) -> Iterator[Ground]:
    if at >= (due := instant(day.day - ONE_DAY, DUE_AT, ATHENS)):
        yield Remark.DECLARED_LATE(
            f"The day's first declaration was due by {athens_time(due)}. This one counts, and is "
            "marked as later."
        )


def outages(declarations: Iterable[Declaration]) -> list[Outage]:
    """What counts of validated ones, given in the order received."""
    latest = {
        period: outage.unavailable_mw
        for declaration in declarations
        for outage in declaration.ranges
        for period in range(outage.from_period, outage.to_period + 1)
    }
    return [
        Outage(first, last, mw)
        for mw, periods in groupby(sorted(latest), latest.__getitem__)
        if mw
        for first, last in runs(periods)
    ]


def available_mw(
    registration: Registration, declared: Iterable[Outage], periods: range
) -> Mapping[int, Decimal]:
    """Never below zero, since the capacity may have been cut after a declaration."""
    capacity = registration.characteristics.capacity_mw
    found = dict.fromkeys(periods, capacity)
    for outage in declared:
        left = max(subtract(capacity, outage.unavailable_mw), ZERO)
        found |= {p: left for p in periods if outage.from_period <= p <= outage.to_period}
    return found


def _grounds(declaration: Declaration, day: DispatchDay, capacity: Decimal) -> Iterator[Ground]:
    if not any(character.isalnum() for character in declaration.reason):
        yield Rule.REASON_MISSING("Give the technical reason.")
    if not declaration.ranges:
        yield Rule.PERIOD_OUT_OF_RANGE("No period is named. To revoke, declare 0 MW.")
    covered: set[int] = set()
    for outage in declaration.ranges:
        first, last = sorted((outage.from_period, outage.to_period))
        for message, span in period_faults(day, outage.from_period, outage.to_period):
            yield Rule.PERIOD_OUT_OF_RANGE(message).at(None, *span)
        periods = set(range(max(first, 1), min(last, day.period_count) + 1))
        for span in runs(periods & covered):
            yield Rule.DUPLICATE_CURVE("More than one figure is given; keep one.").at(None, *span)
        covered |= periods
        if not 0 <= (mw := outage.unavailable_mw) <= capacity:
            yield Rule.UNAVAILABLE_OUT_OF_RANGE(
                f"{plain(mw)} MW cannot be unavailable: the capacity is {plain(capacity)} MW.",
                column=Column.QUANTITY,
                found=mw,
                bound=ZERO if mw < 0 else capacity,
            ).at(None, first, last)
