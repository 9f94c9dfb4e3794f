"""What counts after the seal: sealed curves under their updates, and what is declared unavailable.

Each function makes a fixed number of queries. With no `entities`, it reads those of all.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

import msgspec
from django.db.models import QuerySet
from msgspec.structs import replace

from market.models import BookEntry, Kind, Submission, some_curves
from market.models.books import ModeKey
from market.models.submissions import UPDATE_KINDS
from market.rulebooks.greece.availability import Declaration, Outage, outages
from market.rulebooks.greece.curves import (
    BalancingProcess,
    Covered,
    Curve,
    Origin,
    Slot,
    by_slot,
    in_ranges,
)
from market.rulebooks.greece.entities import Registration
from market.rulebooks.grounds import Direction

# The key of the last validated update of each period and direction.
Updates = Mapping[Slot, int]

BATCH = 100
_MODE = "participant", "entity", "mode"
_COVERAGE, _DECLARATION = msgspec.json.Decoder(list[Covered]), msgspec.json.Decoder(Declaration)


class Layers(NamedTuple):
    """One offer: the key of its sealed entry, if it has one, and the updates over it."""

    entry: int | None
    updates: Updates
    directions: Collection[Direction]

    def shows_entry(self, periods: range) -> bool:
        return bool(self.entry) and len(self.updates) < len(self.directions) * len(periods)


def mode_key(mode: Registration) -> ModeKey:
    return mode.participant, mode.entity, mode.mode


def updates_of(
    day: date, process: BalancingProcess, periods: range, entities: Collection[str] | None = None
) -> dict[ModeKey, Updates]:
    rows = _validated(day, UPDATE_KINDS[process], entities).values_list(
        "pk", "coverage_json", *_MODE
    )
    found: dict[ModeKey, dict[Slot, int]] = defaultdict(dict)
    for pk, coverage, *mode in rows:
        for direction, first, last, _ in _COVERAGE.decode(coverage):
            for period in range(max(first, periods.start), min(last + 1, periods.stop)):
                found[tuple(mode)][direction, period] = pk
    return dict(found)


def curves_of(layers: Sequence[Layers], periods: range) -> list[list[Curve]]:
    """For each, the curves that count in those periods. Only what shows is read."""
    entries = BookEntry.objects.filter(
        pk__in=[one.entry for one in layers if one.shows_entry(periods)]
    )
    sealed = {
        pk: by_slot(some_curves.of_entry(text, periods))
        for pk, text in entries.values_list("pk", "curves_json").iterator(BATCH)
    }
    updates = Submission.objects.filter(
        pk__in={pk for one in layers for pk in one.updates.values()}
    )
    updated = {
        pk: by_slot(
            replace(c, origin=Origin.UPDATED) for c in some_curves.of_submission(text, periods)
        )
        for pk, text in updates.values_list("pk", "proposal_json").iterator(BATCH)
    }

    def joined(one: Layers) -> list[Curve]:
        slots = sealed.get(one.entry, {}) | {
            slot: updated[pk][slot] for slot, pk in one.updates.items()
        }
        return in_ranges(
            {s: curve for s, curve in slots.items() if s[0] in one.directions and s[1] in periods}
        )

    return list(map(joined, layers))


def declared(day: date, entities: Collection[str] | None = None) -> dict[ModeKey, list[Outage]]:
    sent: dict[ModeKey, list[Declaration]] = defaultdict(list)
    rows = _validated(day, Kind.NON_AVAILABILITY, entities).values_list("proposal_json", *_MODE)
    for proposal, *mode in rows:
        sent[tuple(mode)].append(_DECLARATION.decode(proposal))
    return {mode: found for mode, own in sent.items() if (found := outages(own))}


def declared_days(after: date | None, entities: Collection[str] | None = None) -> list[date]:
    """The later days for which something is declared, and has not been revoked."""
    rows = Submission.objects.validated().filter(
        kind=Kind.NON_AVAILABILITY, day__gt=after or date.min
    )
    rows = rows if entities is None else rows.filter(entity__in=entities)
    days = rows.order_by("day").values_list("day", flat=True).distinct()
    return [day for day in days if declared(day, entities)]


def _validated(day: date, kind: Kind, entities: Collection[str] | None) -> QuerySet[Any]:
    rows = Submission.objects.validated().filter(day=day, kind=kind).order_by("received_at", "pk")
    return rows if entities is None else rows.filter(entity__in=entities)
