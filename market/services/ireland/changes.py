"""Which changes to the Irish figures come too late, and which must be announced.

A figure of a past day can be corrected, since a calculation keeps the inputs that it used.
"""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from market.models import (
    ExchangeRate,
    IrishParameters,
    IrishPriceLimit,
    Notification,
    Participant,
    Submission,
    Topic,
)
from market.models.base import as_struct
from market.models.submissions import IRISH_KINDS
from market.rulebooks.ireland.calendar import (
    Parameters,
    TradingDay,
    dublin_time,
    start_of,
    trading_day_of,
)

IN_FORCE = "What has come into force can be corrected, but neither removed nor made to start later."


def fault_in_limits(
    before: IrishPriceLimit | None, after: IrishPriceLimit | None, now: datetime
) -> str | None:
    was, will_be = (row.in_force_from if row else None for row in (before, after))
    return _fault_in_start(was, will_be, now)


def fault_in_rate(
    before: ExchangeRate | None, after: ExchangeRate | None, now: datetime
) -> str | None:
    return _fault_in_start(_start(before), _start(after), now)


def fault_in_parameters(
    before: IrishParameters | None, after: IrishParameters | None, now: datetime
) -> str | None:
    old, new = _versions(before, after)
    if _first_day(new) > _first_day(old):
        return "The earliest Irish parameters must stay, or some days would have none."
    if fault := _fault_in_start(_start(before), _start(after), now):
        return fault
    data = Submission.objects.validated().filter(kind__in=IRISH_KINDS)
    first = data.order_by("day").values_list("day", flat=True).first()
    for was, will_be in _days_with_other_gates(old, new, first) if first else ():
        for one, other in zip(_gates(was), _gates(will_be), strict=True):
            if one != other and min(one, other) <= now:
                return (
                    f"This would move a gate closure of {was.day} from or to "
                    f"{dublin_time(min(one, other))}, which has passed. Start from a later day."
                )
    return None


def moved_gates(
    before: IrishParameters | None, after: IrishParameters | None, now: datetime
) -> Iterator[Notification]:
    moved = next(_days_with_other_gates(*_versions(before, after), trading_day_of(now)), None)
    if moved is None:
        return
    day = moved[1]
    for participant in Participant.objects.filter(irish_units__isnull=False).distinct():
        yield Notification(
            participant=participant,
            topic=Topic.DEADLINE_EXTENDED,
            day=day.day,
            title=f"Irish gate closures moved, from Trading Day {day.day}",
            text=f"Gate Closure 1 is at {dublin_time(day.gate_closure_1)}, and each GC2 "
            f"{day.parameters.gate_closure_2_minutes} minutes before its period.",
            path=f"/ireland/{day.day}",
        )


def _fault_in_start(before: datetime | None, after: datetime | None, now: datetime) -> str | None:
    return IN_FORCE if before and before <= now and (after is None or after > before) else None


def _start(row: ExchangeRate | IrishParameters | None) -> datetime | None:
    return start_of(row.valid_from) if row else None


def _versions(
    before: IrishParameters | None, after: IrishParameters | None
) -> tuple[list[Parameters], list[Parameters]]:
    stored = list(IrishParameters.objects.all())
    kept = [row for row in [*stored, after] if row and (row is after or row != before)]
    return [as_struct(r, Parameters) for r in stored], [as_struct(r, Parameters) for r in kept]


def _first_day(versions: Sequence[Parameters]) -> date:
    return min((version.valid_from for version in versions), default=date.max)


def _days_with_other_gates(
    old: Sequence[Parameters], new: Sequence[Parameters], since: date
) -> Iterator[tuple[TradingDay, TradingDay]]:
    """The first day of each stretch, before the change and after it."""
    since = max(since, _first_day(old))
    for day in sorted({max(version.valid_from, since) for version in (*old, *new)} - {date.max}):
        was, will_be = TradingDay.of(day, old), TradingDay.of(day, new)
        if _gates(was) != _gates(will_be):
            yield was, will_be


def _gates(day: TradingDay) -> tuple[datetime, datetime]:
    return day.gate_closure_1, day.gate_closure_2(1)
