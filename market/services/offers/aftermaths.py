"""Where a rejection leaves its sender: whether it is mended, how long is left, and what counts."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from market.models import Actor, IrishUnit, Kind, Submission
from market.models.packed import load_deferred
from market.models.submissions import GREEK_KINDS, IRISH_KINDS
from market.plumbing.clock import Moment
from market.rulebooks.grounds import Status
from market.rulebooks.ireland.calendar import dublin_time
from market.rulebooks.ireland.offer_data import OfferData
from market.rulebooks.periods import MarketDay
from market.rulebooks.proposals import spans_of
from market.services.greece.days import DayRegistry
from market.services.greece.positions import positions
from market.services.ireland import inquiries
from market.services.ireland.registry import IrishRegistry
from market.services.offers.standing import standing_for

NO_SUCH_OFFER = "Nothing of it counts: you have no such offer to make on that day."


class Mending(StrEnum):
    OPEN = "OPEN"
    MENDED = "MENDED"
    CLOSED = "CLOSED"


class Aftermath(NamedTuple):
    state: Mending
    until: datetime | None
    outlook: str


def of(rows: Sequence[Submission], *, actor: Actor, now: Moment) -> dict[Submission, Aftermath]:
    """For the rejected among these."""
    found = states([row for row in rows if row.status == Status.REJECTED], now.market)
    outlooks = dict(_greek([row for row in found if row.kind in GREEK_KINDS], actor, now))
    outlooks |= _irish([row for row in found if row.kind in IRISH_KINDS], found, actor, now.market)
    for row in found.keys() - outlooks.keys():
        what = "declarations" if row.kind == Kind.NON_AVAILABILITY else "sealed offer and updates"
        outlooks[row] = f"It changed nothing. The validated {what} count, if there are any."
    return {row: Aftermath(*found[row], outlooks[row]) for row in found}


def states(
    rows: Sequence[Submission], now: datetime
) -> dict[Submission, tuple[Mending, datetime | None]]:
    load_deferred([row for row in rows if row.kind not in GREEK_KINDS], "proposal_json")
    keys = standing_for(rows, now)
    received = dict(
        Submission.objects.filter(pk__in=set(filter(None, keys))).values_list("pk", "received_at")
    )
    greek, irish = DayRegistry(), IrishRegistry()
    greek.expect(row.day for row in rows if row.kind not in IRISH_KINDS)
    found: dict[Submission, tuple[Mending, datetime | None]] = {}
    for row, key in zip(rows, keys, strict=True):
        if key and (received[key], key) > (row.received_at, row.pk):
            found[row] = Mending.MENDED, None
        elif row.kind == Kind.DEFAULT_COMPLEX:
            found[row] = Mending.OPEN, None
        else:
            until = min((gate for gate in _gates(row, greek, irish) if gate > now), default=None)
            found[row] = Mending.OPEN if until else Mending.CLOSED, until
    return found


def _gates(row: Submission, greek: DayRegistry, irish: IrishRegistry) -> list[datetime]:
    if row.kind in IRISH_KINDS:
        trading_day = irish.day(row.day)
        return list(map(trading_day.gate_closure_2, _periods(row, trading_day)))
    day = greek.day(row.day)
    if row.kind in GREEK_KINDS:
        return [] if greek.sealed(row.day) else [day.gate_closes_at]
    if row.kind == Kind.NON_AVAILABILITY:
        return [day.period_start(period) + day.period_length for period in _periods(row, day)]
    return list(map(day.update_gate, _periods(row, day)))


def _periods(row: Submission, day: MarketDay) -> Sequence[int]:
    """Those that it names; if it names none that the day has, all."""
    spans = spans_of(row.proposal)
    named = [p for p in day.periods if any(s.from_period <= p <= s.to_period for s in spans)]
    return named or day.periods


def _greek(
    rows: Sequence[Submission], actor: Actor, now: Moment
) -> Iterator[tuple[Submission, str]]:
    for day, of_the_day in _by_day(rows).items():
        outlooks = {
            (
                p.registration.participant,
                p.registration.entity,
                p.registration.mode,
                Kind(p.product),
            ): p.outlook
            for p in positions({row.entity for row in of_the_day}, day, actor=actor, now=now)
        }
        for row in of_the_day:
            key = str(row.participant_id), row.entity, row.mode, Kind(row.kind)
            yield row, outlooks.get(key, NO_SUCH_OFFER)


def _irish(
    rows: Sequence[Submission],
    found: dict[Submission, tuple[Mending, datetime | None]],
    actor: Actor,
    now: datetime,
) -> Iterator[tuple[Submission, str]]:
    for day, of_the_day in _by_day(rows).items():
        units = IrishUnit.objects.visible_to(actor).filter(code__in={r.entity for r in of_the_day})
        selectors = inquiries.selectors(list(units), day)
        for row in of_the_day:
            selector, data = selectors.get(row.entity), row.proposal
            assert isinstance(data, OfferData)
            if selector is None:
                yield row, NO_SUCH_OFFER
            elif held := selector.instead_of(data, now):
                verb = "held" if found[row][0] is Mending.CLOSED else "holds"
                when = dublin_time(held.received_at)
                yield row, f"The {held.data.source.label} received at {when} {verb} in its place."
            else:
                yield row, "The unit has no data for that day, so its instructions get no price."


def _by_day(rows: Sequence[Submission]) -> dict[date, list[Submission]]:
    return {day: [row for row in rows if row.day == day] for day in {row.day for row in rows}}
