"""What counts in a submission's place, by the same code that fills the book or selects the data."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from operator import attrgetter

from market.models import IrishUnit, Submission
from market.models.packed import load_deferred
from market.models.submissions import GREEK_KINDS, IRISH_KINDS, REAL_TIME_KINDS
from market.rulebooks.greece.curves import Product
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.offer_data import OfferData
from market.rulebooks.ireland.selection import Selector
from market.rulebooks.periods import ONE_DAY
from market.rulebooks.proposals import spans_of
from market.services.greece.days import DayRegistry
from market.services.greece.registry import load_entities
from market.services.greece.standing import offer_key, registration_of, standing_keys
from market.services.ireland.registry import IrishRegistry, histories_over

MOST_PERIODS = 100


def standing_for(rows: Sequence[Submission], now: datetime) -> list[int | None]:
    """For each, the key of the submission that counts, which may be its own."""
    found = dict(_greek([row for row in rows if row.kind in GREEK_KINDS]))
    found |= _real_time([row for row in rows if row.kind in REAL_TIME_KINDS])
    found |= _irish([row for row in rows if row.kind in IRISH_KINDS], now)
    return [found.get(row) for row in rows]


def _greek(rows: Sequence[Submission]) -> Iterator[tuple[Submission, int | None]]:
    codes, days = {row.entity for row in rows}, {row.day for row in rows}
    registrations = DayRegistry().registrations(load_entities(codes).values(), days)
    standing = standing_keys(codes, days)
    for row in rows:
        if registration := registration_of(row, registrations.get((row.day, row.entity), ())):
            yield row, standing.get((row.day, offer_key(registration, Product(row.kind))))


def _real_time(rows: Sequence[Submission]) -> dict[Submission, int]:
    """Itself while it holds in any of its periods, or else the latest that holds in one."""
    if not rows:
        return {}
    subject = attrgetter("participant_id", "entity", "mode", "day", "kind")
    others = Submission.objects.validated().filter(
        kind__in={row.kind for row in rows},
        entity__in={row.entity for row in rows},
        day__in={row.day for row in rows},
    )
    in_order = list(others.brief().order_by("received_at", "pk"))
    load_deferred([row for row in (*rows, *in_order) if not row.coverage], "proposal_json")
    holders: dict[object, dict[object, tuple[int, int]]] = defaultdict(dict)
    for place, other in enumerate(in_order):
        holders[subject(other)] |= dict.fromkeys(_slots(other), (place, other.pk))
    found = {}
    for row in rows:
        if holding := set(filter(None, map(holders[subject(row)].get, _slots(row)))):
            found[row] = row.pk if row.pk in dict(holding).values() else max(holding)[1]
    return found


def _slots(row: Submission) -> Iterator[tuple[Direction | None, int]]:
    for span in row.coverage or spans_of(row.proposal):
        for period in range(max(span.from_period, 1), min(span.to_period, MOST_PERIODS) + 1):
            yield span.direction, period


def _irish(rows: Sequence[Submission], now: datetime) -> dict[Submission, int]:
    if not rows:
        return {}
    load_deferred(rows, "proposal_json")
    registry = IrishRegistry()
    units = IrishUnit.objects.in_bulk({row.entity for row in rows})
    history = histories_over(
        units.values(), {row.day + n * ONE_DAY for row in rows for n in (0, 1)}
    )
    uids = {}
    for row in rows:
        unit, data = units.get(row.entity), row.proposal
        if unit and unit.participant_id == row.participant_id and isinstance(data, OfferData):
            day = registry.day(row.day)
            # Default data that came after its day's last gate first holds on the next.
            if not data.trading_day and day.gate_closure_2(day.period_count) <= row.received_at:
                day = registry.day(row.day + ONE_DAY)
            if found := Selector(day, history[unit.code]).in_place_of(str(row.uid), data, now):
                uids[row] = found.id
    chosen = Submission.objects.filter(uid__in=set(uids.values())).values_list("uid", "pk")
    keys = {str(uid): pk for uid, pk in chosen}
    return {row: keys[uid] for row, uid in uids.items()}
