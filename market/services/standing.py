"""What counts in a submission's place, by the same code that fills the book or selects the data."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from market.models import IrishUnit, Submission
from market.models.packed import load_deferred
from market.models.submissions import GREEK_KINDS, IRISH_KINDS
from market.rulebooks.greece.curves import Offer, Product
from market.rulebooks.ireland.selection import Selector
from market.rulebooks.periods import ONE_DAY
from market.services.greece.days import DayRegistry
from market.services.greece.registry import load_entities
from market.services.greece.standing import offer_key, registration_of, standing_keys
from market.services.ireland.registry import IrishRegistry, histories_over


def standing_for(rows: Sequence[Submission], now: datetime) -> list[int | None]:
    """For each, the key of the submission that counts, which may be its own."""
    found = dict(_greek([row for row in rows if row.kind in GREEK_KINDS]))
    found |= _irish([row for row in rows if row.kind in IRISH_KINDS], now)
    return [found.get(row) for row in rows]


def _greek(rows: Sequence[Submission]) -> Iterator[tuple[Submission, int | None]]:
    codes, days = {row.entity for row in rows}, {row.day for row in rows}
    registrations = DayRegistry().registrations(load_entities(codes).values(), days)
    standing = standing_keys(codes, days)
    for row in rows:
        if registration := registration_of(row, registrations.get((row.day, row.entity), ())):
            yield row, standing.get((row.day, offer_key(registration, Product(row.kind))))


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
        if unit and unit.participant_id == row.participant_id and not isinstance(data, Offer):
            day = registry.day(row.day)
            # Default data that came after its day's last gate first holds on the next.
            if not data.trading_day and day.gate_closure_2(day.period_count) <= row.received_at:
                day = registry.day(row.day + ONE_DAY)
            if found := Selector(day, history[unit.code]).in_place_of(str(row.uid), data, now):
                uids[row] = found.id
    chosen = Submission.objects.filter(uid__in=set(uids.values())).values_list("uid", "pk")
    keys = {str(uid): pk for uid, pk in chosen}
    return {row: keys[uid] for row, uid in uids.items()}
