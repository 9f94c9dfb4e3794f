"""Serve the sealed book to scheduling and balancing. Nothing is served before the seal."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from market.errors import Conflict
from market.formats.files import File
from market.formats.tables.layouts import feed_table
from market.models import Actor, Book, BookEntry, SchedulingRun
from market.rulebooks.greece.calendar import athens_time
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.feeds import BalancingProcess, RunKind, Selection, run_periods
from market.services import ledger
from market.services.clock import Moment
from market.services.greece.days import DayRegistry
from market.services.greece.exporting import exported
from market.services.greece.registry import Parameters
from market.services.greece.sealing import close_gates


@dataclass(frozen=True)
class Feed:
    book: Book
    selection: Selection
    products: list[Product]

    @property
    def entries(self) -> QuerySet[BookEntry]:
        rows = BookEntry.objects.filter(book=self.book, product__in=self.products)
        return rows.exclude(coverage_json="[]")

    def file(self, name: str) -> File:
        offers = exported(self.entries.order_by("entity", "mode", "product").iterator(100))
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
    return Feed(run.book, selection, list(Product))


def balancing_feed(day: date, process: BalancingProcess, *, actor: Actor, now: Moment) -> Feed:
    book = _sealed_book(day, actor, now)
    return Feed(book, Selection.for_balancing(DayRegistry().day(day), process), [Product.ENERGY])


def _sealed_book(day: date, actor: Actor, now: Moment) -> Book:
    actor.must_be_operator()
    close_gates(now)
    if book := Book.objects.filter(day=day).first():
        return book
    deadline = athens_time(Parameters().day(day).gate_closes_at)
    raise Conflict(f"{day} has no sealed book; its deadline is {deadline}.")
