"""Serve the sealed book to scheduling and balancing. Nothing is served before the seal."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple
from uuid import NAMESPACE_OID, UUID, uuid5

from django.db import transaction
from django.db.models import QuerySet

from market.errors import Conflict
from market.formats.files import ExportedOffer, File
from market.formats.tables.layouts import feed_table
from market.models import Actor, Book, BookEntry, SchedulingRun
from market.models.books import ModeKey
from market.models.packed import pack
from market.plumbing import ledger
from market.plumbing.clock import Moment
from market.progress import batched, counted
from market.rulebooks.greece.availability import Outage, available_mw
from market.rulebooks.greece.calendar import athens_time
from market.rulebooks.greece.curves import BalancingProcess, Product
from market.rulebooks.greece.entities import Registration
from market.rulebooks.greece.feeds import RunKind, Selection, run_periods
from market.services.greece import real_time
from market.services.greece.days import DayRegistry
from market.services.greece.period_gates import close_periods
from market.services.greece.real_time import Layers, mode_key
from market.services.greece.registry import Parameters
from market.services.greece.sealing import close_gates

# A file is made from this many periods of offers at a time, which bounds its memory.
BATCH_PERIODS = 10_000


class Subject(NamedTuple):
    """An offer in a feed, before its curves are read."""

    id: UUID
    registration: Registration
    product: Product
    layers: Layers


@dataclass(frozen=True)
class Feed:
    """With a `process`, its updates lie over the sealed curves."""

    book: Book
    selection: Selection
    products: list[Product]
    process: BalancingProcess | None = None
    outages: Mapping[ModeKey, Sequence[Outage]] = field(default_factory=dict)
    # How many of the feed's periods can no longer be updated.
    closed_periods: int | None = None

    @property
    def entries(self) -> QuerySet[BookEntry]:
        rows = BookEntry.objects.filter(book=self.book, product__in=self.products)
        return rows.exclude(coverage_json="[]")

    @cached_property
    def subjects(self) -> list[Subject]:
        rows = self.entries.values_list("entity", "mode", "product", "pk", "uid")
        sealed = {(entity, mode, product): (pk, uid) for entity, mode, product, pk, uid in rows}
        day, periods = self.book.day, self.selection.periods
        updates = real_time.updates_of(day, self.process, periods) if self.process else {}
        subjects = []
        for entity in self.book.entities.only("book", "registrations_json"):
            for mode, product in itertools.product(entity.registrations, self.products):
                entry, uid = sealed.get((mode.entity, mode.mode, product), (None, None))
                own = updates.get(mode_key(mode), {})
                if (entry or own) and (directions := mode.directions_for(self.process)):
                    uid = uid or uuid5(NAMESPACE_OID, pack(mode_key(mode)))
                    subjects.append(Subject(uid, mode, product, Layers(entry, own, directions)))
        return sorted(
            subjects, key=lambda s: (s.registration.entity, s.registration.mode, s.product)
        )

    def offers(self, subjects: Sequence[Subject]) -> list[ExportedOffer]:
        periods = self.selection.periods
        found = real_time.curves_of([subject.layers for subject in subjects], periods)
        return [
            ExportedOffer(
                participant=mode.participant,
                entity=mode.entity,
                mode=mode.mode,
                product=product,
                curves=curves,
                available_mw=available_mw(mode, self.outages.get(mode_key(mode), ()), periods),
            )
            for (_, mode, product, _), curves in zip(subjects, found, strict=True)
        ]

    def file(self, name: str) -> File:
        size = BATCH_PERIODS // len(self.selection.periods)
        batches = batched(counted("Writing offers", self.subjects), size)
        offers = (offer for batch in batches for offer in self.offers(batch))
        return File(name, feed_table(name, self.selection, self.book.digest, offers))


def start_run(
    day: date,
    kind: RunKind,
    *,
    actor: Actor,
    now: Moment,
    first: int | None = None,
    last: int | None = None,
) -> SchedulingRun:
    """Asking again for ISP1, ISP2 or ISP3 gives the run that is on record."""
    book = _sealed_book(day, actor, now)
    periods = run_periods(kind, DayRegistry().day(day), first, last)
    facts = {
        "from_period": periods[0],
        "to_period": periods[-1],
        "book_digest": book.digest,
        "started_at": now.market,
        "started_by": actor.name,
        "outages_json": pack(sorted(real_time.declared(day).items())),
    }
    run: SchedulingRun
    with transaction.atomic():
        if kind is RunKind.AD_HOC:
            run, new = SchedulingRun.objects.create(book=book, kind=kind, **facts), True
        else:
            run, new = SchedulingRun.objects.get_or_create(book=book, kind=kind, defaults=facts)
        if new:
            ledger.enter([run])
    return run


def run_feed(run: SchedulingRun, parameters: Parameters) -> Feed:
    day = parameters.day(run.book_id)
    periods = range(run.from_period, run.to_period + 1)
    selection = Selection(day=day, periods=periods, minutes=day.period_minutes)
    return Feed(run.book, selection, list(Product), outages=dict(run.outages or ()))


def balancing_feed(
    day: date, process: BalancingProcess, *, actor: Actor, now: Moment, period: int | None = None
) -> Feed:
    """For the whole day, or for one of its quarter hours."""
    book = _sealed_book(day, actor, now)
    selection = Selection.for_balancing(DayRegistry().day(day), process, period)
    closed = close_periods(selection.day, now) * book.period_minutes // selection.minutes
    return Feed(book, selection, [Product.ENERGY], process, real_time.declared(day), closed)


def _sealed_book(day: date, actor: Actor, now: Moment) -> Book:
    actor.must_be_operator()
    close_gates(now)
    if book := Book.objects.filter(day=day).first():
        return book
    deadline = athens_time(Parameters().day(day).gate_closes_at)
    raise Conflict(f"{day} has no sealed book; its deadline is {deadline}.")
