"""Which changes to the Greek parameters come too late."""

from datetime import datetime

from django.db.models import Model

from market.models import (
    Book,
    CalendarParameters,
    DeadlineExtension,
    PriceLimit,
    PriceRestriction,
    Submission,
)
from market.models.submissions import GREEK_KINDS
from market.rulebooks.greece.calendar import Calendar, athens_time
from market.rulebooks.periods import YEARS
from market.services.greece.registry import Parameters


def fault_in_change(before: Model | None, after: Model | None, now: datetime) -> str | None:
    """`before` is None for a new row, and `after` for one that is removed."""
    if isinstance(before, PriceLimit) and before.in_force_from <= now:
        return "A decision that is in force cannot be changed. Issue a new one."
    if isinstance(before, PriceRestriction) and before.in_force_from <= now:
        return _fault_in_running_restriction(before, after)
    if isinstance(before or after, CalendarParameters):
        return _fault_in_calendar(before, after)
    if isinstance(before, DeadlineExtension):
        return "An extension has been announced, and stays. Add a later one."
    if isinstance(after, DeadlineExtension):
        return _fault_in_extension(after, now)
    return None


def _fault_in_running_restriction(before: PriceRestriction, after: Model | None) -> str | None:
    fixed = ("in_force_from", "minimum", "maximum", "binds_automatic_offers")
    if after is None or any(getattr(before, name) != getattr(after, name) for name in fixed):
        return "A restriction that is in force can only be given an end. Add a new one after it."
    return None


def _fault_in_calendar(before: Model | None, after: Model | None) -> str | None:
    stored = list(CalendarParameters.objects.all())
    kept = [row for row in stored if row != before]
    if isinstance(after, CalendarParameters):
        kept.append(after)
    old, new = (Calendar([row.as_rule() for row in rows]) for rows in (stored, kept))
    if not kept or min(row.valid_from for row in kept) > min(row.valid_from for row in stored):
        return "The earliest calendar parameters must stay, or some days would have none."
    sealed = set(Book.objects.values_list("day", flat=True))
    offers = Submission.objects.validated().filter(kind__in=GREEK_KINDS)
    for day in sorted(sealed | set(offers.values_list("day", flat=True).distinct())):
        if day in sealed and old.day(day) != new.day(day):
            return f"This would change {day}, which is sealed. Add parameters from a later day."
        if new.day(day).period_minutes != old.day(day).period_minutes:
            return f"This would change the periods of {day}, which has validated offers."
    return None


def _fault_in_extension(extension: DeadlineExtension, now: datetime) -> str | None:
    if extension.day.year not in YEARS:
        return f"{extension.day} is outside the calendar."
    day = Parameters().day(extension.day)
    if Book.objects.filter(day__gte=day.day).exists():
        return f"{day.day} is sealed, so its deadline can no longer move."
    if extension.closes_at <= max(day.gate_closes_at, now):
        return f"The new deadline must come after {athens_time(max(day.gate_closes_at, now))}."
    if extension.closes_at > day.starts_at:
        return (
            f"The new deadline cannot come after the day starts, at {athens_time(day.starts_at)}."
        )
    return None
