"""The offers that stand: for each mode and product, the last validated submission."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

from market.models import BookEntry, Submission, sql
from market.models.submissions import REAL_TIME_KINDS
from market.rulebooks.greece.curves import CAPACITY_PRODUCTS, Curve, Offer, Product, Slot
from market.rulebooks.greece.entities import Duty, Registration
from market.rulebooks.grounds import Status
from market.rulebooks.periods import ONE_DAY

OfferKey = tuple[str | None, str, str, str]
Standing = Mapping[OfferKey, Submission]


class _Attempt(NamedTuple):
    """Its fields are in the order that makes the one that counts the greatest."""

    day: date
    received_at: datetime
    pk: int
    status: str
    participant: str | None
    entity: str
    mode: str
    kind: str

    @property
    def key(self) -> OfferKey:
        return self.participant, self.entity, self.mode, self.kind

    def counts(self, as_of: datetime | None = None) -> bool:
        return self.status == Status.VALIDATED and (as_of is None or self.received_at <= as_of)


_LAST_OFFERS = """
    SELECT id, participant_id, entity, mode, kind, day, proposal_json FROM market_submission
    WHERE id IN (SELECT id FROM (
        SELECT id, row_number() OVER (
            PARTITION BY participant_id, entity, mode, kind
            ORDER BY day DESC, received_at DESC, id DESC
        ) AS place
        FROM market_submission
        WHERE entity IN ({}) AND day IN ({}) AND kind NOT IN ({}) AND status <> 'REJECTED'
    ) ranked WHERE place = 1)
"""


def offer_key(registration: Registration, product: Product) -> OfferKey:
    """The participant is part of it: an offer lapses if its day passes to another owner."""
    return registration.participant, registration.entity, registration.mode, product


class Attempts:
    """Those for some entities on one day, read once. Rows come without their curves."""

    def __init__(self, entities: Collection[str], day: date) -> None:
        self.day, self._in_order = day, _attempts(entities, [day])

    def standing(self, as_of: datetime | None = None) -> dict[OfferKey, Submission]:
        return _last_of(attempt for attempt in self._in_order if attempt.counts(as_of))

    def last(self, last_key: int | None = None) -> dict[OfferKey, Submission]:
        """Whatever their verdicts, and of those up to `last_key`."""
        return _last_of(a for a in self._in_order if last_key is None or a.pk <= last_key)


def last_attempts(
    entities: Collection[str], day: date, last_key: int | None = None
) -> dict[OfferKey, Submission]:
    return Attempts(entities, day).last(last_key)


def standing_keys(
    entities: Collection[str], days: Collection[date], as_of: datetime | None = None
) -> dict[tuple[date, OfferKey], int]:
    """The row of each standing offer. Ask it by `offer_key`, which leaves out what has lapsed."""
    return {(a.day, a.key): a.pk for a in _attempts(entities, days) if a.counts(as_of)}


def standing_offers(
    entities: Collection[str], day: date, as_of: datetime | None = None
) -> dict[OfferKey, Submission]:
    """Without their curves, which `load_deferred` fetches."""
    return Attempts(entities, day).standing(as_of)


def registration_of(row: Submission, registrations: Iterable[Registration]) -> Registration | None:
    """Of its entity's on its day, the one that it is an offer for. With none, it has lapsed."""
    own = row.participant_id, row.mode
    return next((r for r in registrations if (r.participant, r.mode) == own), None)


def offers_before(entities: Collection[str], day: date) -> dict[OfferKey, Submission]:
    """The last offer of the week before, whose prices the gate has been carrying forward."""
    week = [day - ago * ONE_DAY for ago in range(1, 8)]
    lists: list[Collection[Any]] = [entities, week, list(map(str, REAL_TIME_KINDS))]
    statement = _LAST_OFFERS.format(*map(sql.places, lists))
    rows = Submission.objects.raw(statement, [value for values in lists for value in values])
    return {(row.participant_id, row.entity, row.mode, row.kind): row for row in rows}


def level_curves(submission: Submission | None) -> list[Curve]:
    offer = submission.proposal if submission else None
    return offer.level_curves() if isinstance(offer, Offer) else []


def outlines(row: Submission | BookEntry | None) -> list[Curve]:
    """Its curves with no steps, for when only their periods matter."""
    return [Curve(**run._asdict(), quantities=(), prices=()) for run in row.coverage] if row else []


def capacity_offered(registration: Registration, standing: Standing) -> set[Slot]:
    """Where a portfolio has bound itself to offer energy. Other modes owe it everywhere anyway."""
    if registration.duty is not Duty.PORTFOLIO:
        return set()
    return {
        (curve.direction, period)
        for product in CAPACITY_PRODUCTS
        for curve in outlines(standing.get(offer_key(registration, product)))
        for period in curve.periods
    }


def _attempts(entities: Collection[str], days: Collection[date]) -> list[_Attempt]:
    rows = Submission.objects.filter(entity__in=entities, day__in=days)
    offers = rows.exclude(kind__in=REAL_TIME_KINDS)
    return sorted(map(_Attempt._make, offers.values_list(*_Attempt._fields)))


def _last_of(attempts: Iterable[_Attempt]) -> dict[OfferKey, Submission]:
    keys = {pk: key for key, pk in {attempt.key: attempt.pk for attempt in attempts}.items()}
    return {keys[row.pk]: row for row in Submission.objects.brief().filter(pk__in=keys)}
