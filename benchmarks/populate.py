"""Write a large market and its history straight into the database.

The rows are shaped as the services write them, but unsigned, and a few dozen distinct full days
stand in for all. Every mode gets a full offer on the day before
workload.DAY, every second mode one on that day, and the days before those are flat and sealed.
"""

from datetime import date, datetime

from django.db import connection, transaction

from benchmarks import workload
from market import models
from market.models import Submission
from market.models.packed import insert_long, pack
from market.rulebooks.greece.curves import BalancingProcess, Offer, Update, coverage
from market.rulebooks.periods import ONE_DAY

VARIETY = 40


def populate(modes: int, days: int) -> None:

    codes = [workload.unit(number) for number in range(modes)]
    since, today = date(2020, 1, 1), date.fromisoformat(workload.DAY)
    with transaction.atomic():
        entities = [models.Entity(code=c, key=c.lower(), kind="GENERATING_UNIT") for c in codes]
        models.Entity.objects.bulk_create(entities)
        models.Ownership.objects.bulk_create(
            models.Ownership(entity=entity, participant_id="P0", valid_from=since)
            for entity in entities
        )
        models.Characteristics.objects.bulk_create(
            models.Characteristics(
                mode=mode, valid_from=since, capacity_mw=400, technical_minimum_mw=20
            )
            for mode in models.Mode.objects.bulk_create(models.Mode(entity=e) for e in entities)
        )
        for ago in range(days + 1, 1, -1):
            _sealed_day(codes, today - ago * ONE_DAY)
        for day, senders in [(today - ONE_DAY, codes), (today, codes[::2])]:
            offers = [
                workload.as_offer(workload.full_day("", day.day * VARIETY + n), day)
                for n in range(VARIETY)
            ]
            for start in range(0, len(senders), 200):
                batch = enumerate(senders[start : start + 200])
                insert_long([_row(code, offers[n % VARIETY]) for n, code in batch])
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")


def _row(code: str, offer: Offer, *, rejected: bool = False) -> Submission:

    grounds = '[{"code":"PRICE_ORDER","article":"12.2(2)","message":"A price falls."}]'
    return Submission(
        proposal_json=pack(offer),
        coverage_json=pack([] if rejected else coverage(offer.curves)),
        received_at=datetime.fromisoformat(workload.OPEN)
        + (offer.day - date.fromisoformat(workload.DAY)),
        participant_id="P0",
        channel="API",
        kind=models.Kind.of(offer),
        entity=code,
        day=offer.day,
        status="REJECTED" if rejected else "VALIDATED",
        grounds_json=grounds if rejected else "[]",
    )


def _sealed_day(codes: list[str], day: date) -> None:

    offer = workload.as_offer(workload.flat_day("", "100"), day)
    rejected = models.Submission.objects.bulk_create(
        _row(c, offer, rejected=True) for c in codes[::10]
    )
    rows = models.Submission.objects.bulk_create(_row(code, offer) for code in codes)
    models.Notification.objects.bulk_create(
        models.Notification(
            participant_id="P0",
            created_at=row.received_at,
            topic="REJECTION",
            day=day,
            path=f"/submissions/{row.uid}",
        )
        for row in rejected
    )
    same = {"participant_id": "P0", "priced_by_id": "P0", "is_automatic": False, "is_breach": False}
    texts = {"curves_json": pack(offer.curves), "coverage_json": pack(coverage(offer.curves))}
    texts |= {"breaches_json": "[]", "adjustments_json": "[]"}
    models.BookEntry.objects.bulk_create(
        models.BookEntry(
            book_id=day, entity=row.entity, product="ENERGY", submission=row, **same, **texts
        )
        for row in rows
    )
    closed = rows[0].received_at
    models.Book.objects.create(day=day, gate_closed_at=closed, sealed_at=closed, period_minutes=15)


def update(modes: int, times: int) -> None:
    """Each mode updates the whole of workload.DAY once, and then ever fewer of its periods."""
    day = date.fromisoformat(workload.DAY)
    for turn in range(times):
        full = [
            workload.as_offer(workload.full_day("", turn * VARIETY + n), day)
            for n in range(VARIETY)
        ]
        updates = [
            Update(
                entity="", day=day, process=BalancingProcess.MFRR, curves=offer.curves[16 * turn :]
            )
            for offer in full
        ]
        for start in range(0, modes, 200):
            numbers = range(start, min(start + 200, modes))
            insert_long([_row(workload.unit(n), updates[n % VARIETY]) for n in numbers])
    if connection.vendor == "postgresql":
        connection.cursor().execute("ANALYZE")
