"""Bring the records of format 1 up to date. None of their rows changes.

Each book gets its terms, and each record its entry in the ledger. That needs the signing key and
today's rulebook, which is why it is no migration.
"""

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import QuerySet

from market import models
from market.errors import BadInput, Conflict
from market.formats.xml_documents import child_texts, parse_xml
from market.models import Book, BookTerms, Installation, LedgerEntry, Submission
from market.models.system import RECORD_FORMAT
from market.plumbing import ledger
from market.plumbing.locks import market_alone
from market.progress import batched, counted
from market.rulebooks.greece.entities import Entity, Ownership
from market.rulebooks.periods import in_force
from market.services.greece.book_terms import store_entities, store_terms
from market.services.greece.registry import Parameters, load_entities
from market.services.offers import revisions

BATCH = 100


def upgrade_records() -> None:
    """The format's number is a row like any other, so the records must bear it out."""
    with market_alone():
        if Installation.objects.get().record_format == RECORD_FORMAT:
            return
        salted = Submission.objects.filter(proposal_json__contains=',"salt":"')
        if salted.exists() or LedgerEntry.objects.exists() or BookTerms.objects.exists():
            raise Conflict(
                "The database says that it is of format 1, and holds records of a later format. "
                "It has been tampered with, so nothing was signed. Restore a backup."
            )
        adopt_records()


def adopt_records() -> None:
    with market_alone():
        entities = load_entities(models.Entity.objects.values_list("code", flat=True)).values()
        submissions = Submission.objects.all()
        for book in counted("Signing books", Book.objects.order_by("day")):
            _give_terms(book, list(entities))
            _enter(submissions.filter(day__lte=book.day))
            submissions = Submission.objects.filter(day__gt=book.day)
            ledger.enter_book(book, ledger.digests(ledger.parts_of(book)), adopted=True)
        _enter(submissions)
        for model in (models.Document, models.SchedulingRun, models.Calculation):
            _enter(model.objects.all(), batch=1)
        _note_revisions()
        Installation.objects.update(record_format=RECORD_FORMAT)


def _enter(table: QuerySet[Any], batch: int = BATCH) -> None:
    keys = table.order_by("pk").values_list("pk", flat=True)
    for chosen in batched(counted(f"Signing {table.model._meta.verbose_name_plural}", keys), batch):
        ledger.enter(list(table.filter(pk__in=chosen).order_by("pk")), adopted=True)


def _note_revisions() -> None:
    """Format 1 knew a bid document's revision only by the digest of its idempotency key."""
    keyed = Submission.objects.exclude(idempotency_digest=None).values("document")
    keys = models.Document.objects.filter(pk__in=keyed).values_list("pk", flat=True)
    for key in counted("Reading uploaded files", keys):
        # Any other kind of file is no XML.
        with suppress(BadInput):
            header = child_texts(parse_xml(bytes(models.Document.objects.get(pk=key).content)))
            revisions.admit(revisions.Revision.of(header))


def _give_terms(book: Book, entities: list[Entity]) -> None:
    """From the registry as it is now, except where the book itself knows better."""
    store_terms(replace(Parameters().day(book.day), gate_closes_at=book.gate_closed_at))
    owners, modes = {}, defaultdict(set)
    for code, mode, participant in book.entries.values_list("entity", "mode", "participant"):
        owners[code] = participant
        modes[code].add(mode)
    store_entities(
        [_as_sealed(e, book.day, owners.get(e.code), modes[e.code]) for e in entities], book.day
    )


def _as_sealed(entity: Entity, day: date, owner: str | None, sealed_modes: set[str]) -> Entity:
    modes = dict(entity.modes)
    for mode in sealed_modes & modes.keys():
        held = in_force(modes[mode], day) or min(modes[mode], key=lambda one: one.valid_from)
        until = held.valid_until and max(held.valid_until, day)
        modes[mode] = [replace(held, valid_from=min(held.valid_from, day), valid_until=until)]
    return replace(
        entity,
        modes=modes,
        owners=[Ownership(day, owner)] if owner else entity.owners,
        # Format 1 let an approval pass to the next owner, and judged the day's offers so.
        approvals=[replace(approval, participant=None) for approval in entity.approvals],
    )
