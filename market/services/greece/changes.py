"""Which changes to the Greek registry come too late, and which must be announced."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime

from django.db.models import Max

from market.models import (
    Approval,
    ApprovalStatus,
    Book,
    CalendarParameters,
    DeadlineExtension,
    Entity,
    Notification,
    PriceLimit,
    PriceRestriction,
    Submission,
    Topic,
)
from market.rulebooks.greece.calendar import (
    ATHENS,
    HORIZON,
    Calendar,
    DispatchDay,
    athens_time,
    dispatch_day_of,
)
from market.rulebooks.periods import ONE_DAY, YEARS
from market.services.greece import notices
from market.services.greece.drafting import first_trading_day, last_sealed_day
from market.services.greece.real_time import declared_days
from market.services.greece.registry import Parameters, owners_from


def fault_in_approval(before: Approval | None, after: Approval | None, now: datetime) -> str | None:
    if after is None:
        assert before
        entered = before.status == ApprovalStatus.APPROVED and not before.applied_at
        return None if entered else "An approval that was applied for stays on record. Revoke it."
    if after.status == ApprovalStatus.APPROVED and after.valid_from:
        holder, since = after.participant_id, after.valid_from
        if holder not in owners_from(after.entity_id, since):
            return f"{holder} does not represent {after.entity_id} from {since}."
    return None


def fault_in_decision(
    before: PriceLimit | None, after: PriceLimit | None, now: datetime
) -> str | None:
    if before and before.in_force_from <= now:
        return "A decision that is in force cannot be changed. Issue a new one."
    return None


def fault_in_restriction(
    before: PriceRestriction | None, after: PriceRestriction | None, now: datetime
) -> str | None:
    if before is None or now < before.in_force_from:
        return None
    fixed = ("in_force_from", "minimum", "maximum", "binds_automatic_offers")
    if after is None or any(getattr(before, name) != getattr(after, name) for name in fixed):
        return "A restriction that is in force can only be given an end. Add a new one after it."
    return None


def fault_in_extension(
    before: DeadlineExtension | None, after: DeadlineExtension | None, now: datetime
) -> str | None:
    if before or after is None:
        return "An extension has been announced, and stays. Add a later one."
    if after.day.year not in YEARS:
        return f"{after.day} is outside the calendar."
    day = Parameters().day(after.day)
    if Book.objects.filter(day__gte=day.day).exists():
        return f"{day.day} is sealed, so its deadline can no longer move."
    if after.closes_at <= max(day.gate_closes_at, now):
        return f"The new deadline must come after {athens_time(max(day.gate_closes_at, now))}."
    if after.closes_at > day.starts_at:
        return (
            f"The new deadline cannot come after the day starts, at {athens_time(day.starts_at)}."
        )
    return None


def fault_in_calendar(
    before: CalendarParameters | None, after: CalendarParameters | None, now: datetime
) -> str | None:
    old, new = _calendars(before, after)
    if _first_day(new) > _first_day(old):
        return "The earliest calendar parameters must stay, or some days would have none."
    for day in Book.objects.order_by("day").values_list("day", flat=True):
        if old.day(day) != new.day(day):
            return f"This would change {day}, which is sealed. Add parameters from a later day."
    held = dict.fromkeys(declared_days(last_sealed_day()), "a declaration that must be revoked")
    held |= dict.fromkeys(_days_with_offers(), "validated offers")
    for day in sorted(held):
        if new.day(day).period_minutes != old.day(day).period_minutes:
            return f"This would change the periods of {day}, which has {held[day]}."
    if not Entity.objects.exists():
        return None
    # An offer that arrived after this edit may have been stored while the edit waited.
    now = max(now, Submission.objects.aggregate(last=Max("received_at"))["last"] or now)
    for day in _unsealed_days(old, now):
        if old.day(day).gate_closes_at != (deadline := new.day(day).gate_closes_at) <= now:
            return f"This would move the deadline of {day} into the past: {athens_time(deadline)}."
    return None


def moved_deadlines(
    before: CalendarParameters | None, after: CalendarParameters | None, now: datetime
) -> Iterator[Notification]:
    """One notice to all, for the days whose gates have opened, or open or shut by this."""

    def concerns_all(was: DispatchDay, will_be: DispatchDay) -> bool:
        opened = was.gate_opens_at <= now, will_be.gate_opens_at <= now
        is_moved = was.gate_closes_at != will_be.gate_closes_at
        return opened[0] != opened[1] or (is_moved and (opened[0] or was.day in offered))

    def line(was: DispatchDay, will_be: DispatchDay) -> str:
        deadline = athens_time(will_be.gate_closes_at)
        if will_be.gate_opens_at > now:
            opening = athens_time(will_be.gate_opens_at)
            return f"{was.day}: the gate is shut until {opening}, and closes at {deadline}."
        if was.gate_opens_at > now:
            return f"{was.day}: the gate is open, and closes at {deadline}."
        return f"{was.day}: {deadline}, in place of {was.gate_closes_at.astimezone(ATHENS):%H:%M}."

    old, new = _calendars(before, after)
    offered = _days_with_offers()
    days = ((old.day(day), new.day(day)) for day in _unsealed_days(old, now))
    moved = [pair for pair in days if concerns_all(*pair)]
    if not moved:
        return
    lines = [line(*pair) for pair in moved]
    first = moved[0][0]
    yield from notices.to_all(
        topic=Topic.DEADLINE_EXTENDED,
        day=first.day,
        title=f"Gates moved, from that of {first.day}",
        text="\n".join([*lines, notices.SEND_AGAIN] if first.gate_closes_at <= now else lines),
        path=f"/board/{first.day}",
    )


def moved_gates(old: Calendar, now: datetime) -> Iterator[date]:
    """The days whose gate, under the calendar as it now is, has opened, shut or moved."""
    new = Parameters().calendar
    extended = (day for day, _ in new.extended_deadlines.items() - old.extended_deadlines.items())
    for day in sorted({*_unsealed_days(old, now), *extended}):
        was, is_now = old.day(day), new.day(day)
        has_opened = (was.gate_opens_at <= now) != (is_now.gate_opens_at <= now)
        if has_opened or was.gate_closes_at != is_now.gate_closes_at:
            yield day


def _calendars(
    before: CalendarParameters | None, after: CalendarParameters | None
) -> tuple[Calendar, Calendar]:
    old = Parameters().calendar
    kept = [rule for rule in old.parameters if not before or rule.valid_from != before.valid_from]
    return old, replace(old, parameters=[*kept, after.as_rule()] if after else kept)


def _first_day(calendar: Calendar) -> date:
    return min((rule.valid_from for rule in calendar.parameters), default=date.max)


def _days_with_offers() -> set[date]:
    rows = notices.offers_after(last_sealed_day())
    return set(rows.values_list("day", flat=True).distinct())


def _unsealed_days(calendar: Calendar, now: datetime) -> Iterator[date]:
    """Those that will get a book, as far ahead as a gate can be open."""
    sealed, next_day = last_sealed_day(), calendar.next_to_close(now).day
    day = sealed + ONE_DAY if sealed else min(first_trading_day() or next_day, next_day)
    while day <= dispatch_day_of(now) + HORIZON:
        yield day
        day += ONE_DAY
