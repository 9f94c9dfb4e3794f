"""Which changes to the Greek parameters come too late."""

from datetime import datetime

from django.db.models import Model

from market.models import Book, CalendarParameters, PriceLimit, PriceRestriction, Submission
from market.rulebooks.greece.calendar import Calendar
from market.rulebooks.greece.curves import Product
from market.rulebooks.periods import in_force


def fault_in_change(before: Model | None, after: Model | None, now: datetime) -> str | None:
    """`before` is None for a new row, and `after` for one that is removed."""
    if isinstance(before, PriceLimit) and before.in_force_from <= now:
        return "A decision that is in force cannot be changed. Issue a new one."
    if isinstance(before, PriceRestriction) and before.in_force_from <= now:
        return _fault_in_running_restriction(before, after)
    if isinstance(before or after, CalendarParameters):
        return _fault_in_calendar(before, after)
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
    offers = Submission.objects.validated().filter(kind__in=list(Product))
    for day in sorted(sealed | set(offers.values_list("day", flat=True).distinct())):
        if day in sealed and old.day(day) != new.day(day):
            return f"This would change {day}, which is sealed. Add parameters from a later day."
        rule = in_force(new.parameters, day)
        if rule and rule.period_minutes != old.day(day).period_minutes:
            return f"This would change the periods of {day}, which has validated offers."
    return None
