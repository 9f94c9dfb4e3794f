"""The offers that stand: for each mode and product, the last validated submission."""

from collections.abc import Iterable, Mapping
from datetime import date, datetime

from market.models import Submission
from market.rulebooks.greece.curves import CAPACITY_PRODUCTS, Curve, Offer, Product, Slot
from market.rulebooks.greece.entities import Duty, Registration
from market.rulebooks.periods import ONE_DAY

OfferKey = tuple[str | None, str, str, str]
Standing = Mapping[OfferKey, Submission]


def offer_key(registration: Registration, product: Product) -> OfferKey:
    """The participant is part of it: an offer lapses if its day passes to another owner."""
    return registration.participant, registration.entity, registration.mode, product


def standing_offers(
    entities: Iterable[str], day: date, as_of: datetime | None = None
) -> dict[OfferKey, Submission]:
    rows = Submission.objects.filter(day=day, entity__in=list(entities)).validated(as_of)
    return _fetched(rows.latest_of_each())


def offers_before(entities: Iterable[str], day: date) -> dict[OfferKey, Submission]:
    """The last offer of the week before, whose prices the gate has been carrying forward."""
    week = day - 7 * ONE_DAY, day - ONE_DAY
    rows = Submission.objects.filter(day__range=week, entity__in=list(entities)).validated()
    return _fetched(rows.latest_of_each())


def _fetched(keys: Mapping[OfferKey, int]) -> dict[OfferKey, Submission]:
    if not keys:
        return {}
    rows = Submission.objects.select_related("user").in_bulk(keys.values())
    return {key: rows[pk] for key, pk in keys.items()}


def level_curves(submission: Submission | None) -> list[Curve]:
    offer = submission.proposal if submission else None
    return offer.level_curves() if isinstance(offer, Offer) else []


def capacity_offered(registration: Registration, standing: Standing) -> set[Slot]:
    """Where a portfolio has bound itself to offer energy. Other modes owe it everywhere anyway."""
    if registration.duty is not Duty.PORTFOLIO:
        return set()
    return {
        (curve.direction, period)
        for product in CAPACITY_PRODUCTS
        for curve in level_curves(standing.get(offer_key(registration, product)))
        for period in curve.periods
    }
