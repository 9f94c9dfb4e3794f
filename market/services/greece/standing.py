"""The offers that stand: for each mode and product, the last validated submission."""

from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

from market.models import BookEntry, Submission
from market.models.prepared import prepared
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


_attempts = prepared(
    lambda entities, days: (
        Submission.objects.filter(entity__in=entities, day__in=days)
        .exclude(kind__in=REAL_TIME_KINDS)
        .values_list(*_Attempt._fields)
    )
)
_brief = prepared(lambda keys: Submission.objects.brief().filter(pk__in=keys))
_sent = prepared(lambda keys: Submission.objects.filter(pk__in=keys).only("day", "proposal_json"))


def offer_key(registration: Registration, product: Product) -> OfferKey:
    """The participant is part of it: an offer lapses if its day passes to another owner."""
    return registration.participant, registration.entity, registration.mode, product


def last_attempts(
    entities: Collection[str], day: date, last_key: int | None = None
) -> dict[OfferKey, Submission]:
    """Whatever their verdicts, and of those up to `last_key`."""
    keys = _latest(_attempts(entities, [day]), lambda a: last_key is None or a.pk <= last_key)
    return {keys[row.pk]: row for row in _brief(keys)}


def standing_keys(
    entities: Collection[str], days: Collection[date], as_of: datetime | None = None
) -> dict[tuple[date, OfferKey], int]:
    """The row of each standing offer. Ask it by `offer_key`, which leaves out what has lapsed."""
    attempts = sorted(map(_Attempt._make, _attempts(entities, days)))
    return {(a.day, a.key): a.pk for a in attempts if a.counts(as_of)}


def standing_offers(
    entities: Collection[str], day: date, as_of: datetime | None = None
) -> dict[OfferKey, Submission]:
    """Without their curves, which `load_deferred` fetches."""
    keys = {pk: key for (_, key), pk in standing_keys(entities, [day], as_of).items()}
    return {keys[row.pk]: row for row in _brief(keys)}


def registration_of(row: Submission, registrations: Iterable[Registration]) -> Registration | None:
    """Of its entity's on its day, the one that it is an offer for. With none, it has lapsed."""
    own = row.participant_id, row.mode
    return next((r for r in registrations if (r.participant, r.mode) == own), None)


def offers_before(entities: Collection[str], day: date) -> dict[OfferKey, Submission]:
    """The last offer of the week before, whose prices the gate has been carrying forward."""
    keys = _latest(
        _attempts(entities, [day - ago * ONE_DAY for ago in range(1, 8)]), _Attempt.counts
    )
    return {keys[row.pk]: row for row in _sent(keys)}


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


def _latest(rows: Iterable[Any], wanted: Callable[[_Attempt], bool]) -> dict[int, OfferKey]:
    attempts = filter(wanted, sorted(map(_Attempt._make, rows)))
    latest = {attempt.key: attempt.pk for attempt in attempts}
    return {pk: key for key, pk in latest.items()}
