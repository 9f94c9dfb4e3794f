"""Close the gate of each period of a sealed day, with the guarantee that the seal has.

Before anyone reads a period as final, every update that arrived in time has been stored, and the
count of closed periods has been raised under the lock. So a straggler cannot change what was read.
"""

from datetime import date

from market.models import ClosedPeriods
from market.plumbing import workers
from market.plumbing.clock import Moment
from market.plumbing.locks import day_alone
from market.rulebooks.greece.calendar import DispatchDay


def closed_periods(day: date) -> int:
    return ClosedPeriods.objects.filter(day=day).values_list("count", flat=True).first() or 0


def close_periods(day: DispatchDay, now: Moment) -> int:
    """For a sealed day: how many of its periods are final."""
    due, closed = day.periods_closed_at(now.market), closed_periods(day.day)
    if due <= closed:
        return closed
    workers.wait_until_drained(now.real - (now.market - day.update_gate(due)))
    with day_alone(day.day):
        closed = max(due, closed_periods(day.day))
        ClosedPeriods(day=day.day, count=closed).save()
    return closed
