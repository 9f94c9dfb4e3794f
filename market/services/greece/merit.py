"""Rank what is offered and available in one period."""

from collections.abc import Sequence
from datetime import date

from market import models
from market.models import Actor
from market.models.packed import load_deferred
from market.models.submissions import offer_name
from market.plumbing.clock import Moment
from market.rulebooks.greece.availability import available_mw
from market.rulebooks.greece.curves import BalancingProcess, Curve, Product, by_slot
from market.rulebooks.greece.entities import Registration
from market.rulebooks.greece.feeds import BALANCING_MINUTES
from market.rulebooks.greece.merit_order import Precedence, RankedStep, cut_at, merit_order
from market.rulebooks.grounds import Direction
from market.services.greece import real_time
from market.services.greece.days import DayRegistry
from market.services.greece.feeds import balancing_feed
from market.services.greece.positions import effective_entries
from market.services.greece.registry import load_entities

Offered = list[tuple[Registration, Sequence[Curve]]]


def merit_orders(
    day: date,
    period: int,
    product: Product,
    process: BalancingProcess | None,
    *,
    actor: Actor,
    now: Moment,
) -> dict[Direction, list[RankedStep]]:
    """Of the book, or its forecast; with a `process`, of that process's feed."""
    actor.must_be_operator()
    offered = (
        _fed(day, period, process, actor, now) if process else _booked(day, product, actor, now)
    )
    offered.sort(key=lambda offer: Precedence.of(offer[0], day, period))
    outages, orders = real_time.declared(day), {}
    for direction in Direction:
        curves = []
        for mode, whole in offered:
            if curve := by_slot(whole).get((direction, period)):
                declared = outages.get(real_time.mode_key(mode), ())
                limit = available_mw(mode, declared, range(period, period + 1))[period]
                curves.append((mode, cut_at(curve, limit, product)))
        orders[direction] = merit_order(_largest_configurations(curves), direction, product)
    return orders


def _largest_configurations(curves: list[tuple[Registration, Curve]]) -> list[tuple[str, Curve]]:
    """A unit runs in one configuration at a time."""
    by_size = sorted(curves, key=lambda pair: max(pair[1].quantities, default=0))
    largest = {(mode.entity, mode.duty): mode for mode, _ in by_size}
    return [
        (offer_name(mode.entity, mode.mode, Product.ENERGY), curve)
        for mode, curve in curves
        if largest[mode.entity, mode.duty] is mode and curve.quantities
    ]


def _booked(day: date, product: Product, actor: Actor, now: Moment) -> Offered:
    entities = list(load_entities(models.Entity.objects.values_list("code", flat=True)).values())
    entries = [
        e for e in effective_entries(entities, day, actor=actor, now=now) if e.product == product
    ]
    load_deferred(entries, "curves_json")
    registrations = DayRegistry().registrations(entities, [day])
    return [
        (mode, entry.curves)
        for entry in entries
        for mode in registrations[day, entry.entity]
        if mode.mode == entry.mode
    ]


def _fed(day: date, period: int, process: BalancingProcess, actor: Actor, now: Moment) -> Offered:
    quarter = (period - 1) * DayRegistry().day(day).period_minutes // BALANCING_MINUTES + 1
    feed = balancing_feed(day, process, actor=actor, now=now, period=quarter)
    offers = zip(feed.subjects, feed.offers(feed.subjects), strict=True)
    return [(subject.registration, offer.curves) for subject, offer in offers]
