"""Close the gate: seal each day once, whole and in order."""

import logging
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime

from market.formats.receipts import sha256
from market.models import (
    Book,
    BookEntry,
    Entity,
    EventKind,
    Installation,
    Notification,
    SealedEntity,
    Topic,
    sql,
)
from market.models.packed import insert_long, pack
from market.plumbing import events, ledger, workers
from market.plumbing.clock import Moment
from market.plumbing.locks import sealing_alone
from market.progress import batched, counted
from market.rulebooks.greece.calendar import HORIZON, DispatchDay
from market.rulebooks.greece.curves import Origin
from market.rulebooks.periods import ONE_DAY
from market.services.greece.book_terms import store_entities, store_terms
from market.services.greece.drafting import Drafter, first_trading_day, last_sealed_day
from market.services.greece.registry import Parameters, load_entities
from market.services.notices.notifications import notify

# Entities drafted at a time, which bounds the memory that a large book takes.
BATCH = 100

log = logging.getLogger(__name__)


def overdue_day(parameters: Parameters, now: datetime) -> DispatchDay | None:
    """The first day that is past its deadline and has no book."""
    last = last_sealed_day()
    first = last + ONE_DAY if last else first_trading_day()
    if first is None or parameters.day(first).gate_closes_at > now:
        return None
    return parameters.day(first)


def close_gates(now: Moment, on_sealed: Callable[[Book], object] = lambda book: None) -> None:
    """Seal every day past its deadline. Readers call this too, so that none sees one unsealed."""
    while day := overdue_day(Parameters(), now.market):
        if _is_paused():
            return
        workers.wait_until_drained(now.real - (now.market - day.gate_closes_at))
        # The first book also shuts the days before it, which will never get one.
        shut = range(1 if last_sealed_day() else HORIZON.days)
        with sealing_alone(day.day - ago * ONE_DAY for ago in shut):
            # While we waited, another process may have sealed the day, or moved its deadline.
            parameters = Parameters()
            if overdue_day(parameters, now.market) != day or _is_paused():
                continue
            log.info("sealing", extra={"facts": {"day": day.day}})
            book = _seal(parameters, day, now.market)
        log.info("sealed", extra={"facts": {"day": book.day, "digest": book.digest}})
        on_sealed(book)


def _is_paused() -> bool:
    return Installation.objects.get().sealing_paused


def book_digest(day: date, period_minutes: int, entry_digests: Iterable[str]) -> str:
    return sha256("\n".join([f"{day} {period_minutes}", *sorted(entry_digests)]))


def entry_digest(entry: BookEntry) -> str:
    identity = pack([entry.participant_id, *entry.key])
    return sha256("\n".join([identity, entry.curves_json, entry.breaches_json]))


def _seal(parameters: Parameters, day: DispatchDay, now: datetime) -> Book:
    digests: list[str] = []
    codes = list(Entity.objects.values_list("code", flat=True))
    drafter = Drafter(parameters)
    parts = ledger.digests([store_terms(day)])
    for batch in batched(counted(f"Sealing the entities of {day.day}", codes), BATCH):
        entities = list(load_entities(batch).values())
        entries = drafter.draft(entities, day.day)
        for entry in entries:
            entry.curves_json = entry.curves_json or pack(entry.curves)
            entry.coverage_json = pack(entry.coverage)
            entry.adjustments_json = pack(entry.adjustments)
            entry.breaches_json = pack(entry.breaches)
        insert_long(entries)
        digests += map(entry_digest, entries)
        parts |= ledger.digests([*entries, *store_entities(entities, day.day)])
        notify([n for entry in entries for n in _notifications(entry)], at=now)
    # Or whoever looks for an entity in the new book would be led through all of it.
    sql.refresh_statistics(BookEntry, "book_id", "entity")
    sql.refresh_statistics(SealedEntity, "book_id", "code")
    # Written last: from here on, the database refuses further entries for the day.
    book = Book.objects.create(
        day=day.day,
        gate_closed_at=day.gate_closes_at,
        sealed_at=now,
        period_minutes=day.period_minutes,
        digest=book_digest(day.day, day.period_minutes, digests),
    )
    ledger.enter_book(book, parts | ledger.digests([book]))
    events.of_days(EventKind.SEAL, [day.day])
    return book


def _notifications(entry: BookEntry) -> Iterator[Notification]:
    if entry.is_automatic:
        yield Notification(
            participant_id=entry.participant_id,
            topic=Topic.AUTOMATIC_OFFER,
            day=entry.book_id,
            title=f"Automatic offer: {entry}",
            text=why_automatic(entry),
            path=f"/automatic/{entry.uid}",
        )
    if entry.is_breach:
        for participant in (entry.participant_id, None):
            yield Notification(
                participant_id=participant,
                topic=Topic.BREACH,
                day=entry.book_id,
                title=f"Breach: {entry}",
                text=" ".join(dict.fromkeys(breach.message for breach in entry.breaches)),
                path=f"/board/{entry.book_id}",
            )


def why_automatic(entry: BookEntry) -> str:
    if Origin.PREVIOUS_DAY in entry.origins:
        return "With no validated offer at the gate, the prices of the day before apply."
    periods = f"{entry.mode.capitalize()} periods"
    return f"{periods} with no curve at the gate get the full power at the price limits."
