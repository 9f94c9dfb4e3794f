"""Check what is stored against the ledger, the receipts, and the copies that others have kept."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any
from uuid import UUID

import msgspec
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from market.formats import receipts
from market.formats.receipts import Receipt, sha256
from market.models import Book, Calculation, Document, LedgerEntry, SchedulingRun, Submission
from market.plumbing import ledger, signing
from market.progress import batched, counted
from market.services.greece.sealing import book_digest, entry_digest

Keys = Mapping[str, Ed25519PublicKey]

BATCH = 100


def stored_keys() -> Keys:
    return receipts.read_public_keys(signing.public_keys().encode())


def book_faults(book: Book, keys: Keys | None = None) -> Iterator[str]:
    digests = map(entry_digest, book.entries.iterator(BATCH))
    if book_digest(book.day, book.period_minutes, digests) != book.digest:
        yield f"{book} does not match its digest."
    for run in book.runs.exclude(book_digest=book.digest):
        yield f"{run} used another book."
    yield from _ledger_faults(book, _entry_of(book), keys or stored_keys())


def submission_faults(keys: Keys | None = None) -> Iterator[str | None]:
    """For each submission, its fault or None."""
    keys = keys or stored_keys()
    for rows in batched(Submission.objects.select_related("user").iterator(BATCH), BATCH):
        entries = LedgerEntry.objects.in_bulk(map(ledger.name_of, rows), field_name="record")
        for row in rows:
            name = ledger.name_of(row)
            if flaw := _receipt_flaw(row, keys):
                yield f"{name}: {flaw}"
            else:
                yield next(_ledger_faults(row, entries.get(name), keys), None)


def other_faults(keys: Keys) -> Iterator[str]:
    """Of files, runs and calculations, one at a time since they can be large."""
    tables: list[Any] = [Document, SchedulingRun, Calculation]
    for model in tables:
        title = f"Checking {model._meta.verbose_name_plural}"
        for row in counted(title, model.objects.iterator(1), model.objects.count()):
            yield from _ledger_faults(row, _entry_of(row), keys)


def missing_records() -> Iterator[str]:
    """Those that have an entry and no row, and those whose entry only a later one remembers."""
    named: set[str] = set()
    rows = LedgerEntry.objects.order_by("pk")
    for entries in batched(
        counted("Checking the ledger", rows.iterator(BATCH), rows.count()), BATCH
    ):
        for record, fault in (*_rowless(entries), *_broken_cites(entries)):
            if record not in named:
                named.add(record)
                yield f"{record}: {fault}"


def adopted_count() -> int:
    return LedgerEntry.objects.filter(signed_json__contains=ledger.ADOPTED).count()


def fault_against(copy: Receipt, keys: Keys) -> str | None:
    """For a receipt or a day's digest that somebody kept: how the record belies it."""
    if flaw := receipts.flaw(copy, keys):
        return f"This copy proves nothing. {flaw}"
    if copy.statement.get("format") == receipts.DIGEST_FORMAT:
        name = str(copy.statement["record"])
        stored = LedgerEntry.objects.filter(record=name).values_list("digest", flat=True).first()
        same = stored == copy.statement["digest"]
    else:
        name = f"Submission {copy.statement['submission']}"
        rows = Submission.objects.with_uid(str(copy.statement["submission"]))
        stored = rows.values_list("receipt_json", flat=True).first()
        same = (receipt := _read(stored or "")) is not None and receipt.statement == copy.statement
    if stored is None:
        return f"{name} is missing."
    return None if same else f"{name} is not the one that was signed for."


def _receipt_flaw(row: Submission, keys: Keys) -> str | None:
    try:
        receipt = signing.whole_receipt(row)
        facts = signing.facts(row) | {"sender": row.sender}
    except msgspec.DecodeError:
        return "It cannot be read."
    differs = any(receipt.statement.get(name) != value for name, value in facts.items())
    return receipts.flaw(receipt, keys) or ("It differs from its receipt." if differs else None)


def _ledger_faults(row: ledger.Permanent, entry: LedgerEntry | None, keys: Keys) -> Iterator[str]:
    name = ledger.name_of(row)
    if entry is None:
        yield f"{name}: It was added, or its entry in the ledger was deleted."
        return
    if flaw := _entry_flaw(entry, keys):
        yield f"{name}: Its entry in the ledger is not sound. {flaw}"
        return
    signed, found = entry.manifest.parts, ledger.digests(ledger.parts_of(row))
    for part in signed | found:
        if signed.get(part) != found.get(part):
            fault = "was changed" if part in signed else "was added"
            place = f"{name}, {part}" if part else name
            yield f"{place}: It {fault if part in found else 'is missing'}."


def _entry_flaw(entry: LedgerEntry, keys: Keys) -> str | None:
    signed = _read(entry.signed_json)
    if signed is None:
        return "It cannot be read."
    facts = ledger.facts(entry)
    same = all(signed.statement.get(name) == value for name, value in facts.items())
    if not same or sha256(entry.manifest_json) != entry.digest:
        return "It is not the one that was signed for."
    return receipts.flaw(signed, keys)


def _rowless(entries: Sequence[LedgerEntry]) -> Iterator[tuple[str, str]]:
    uids, days = [], set()
    for entry in entries:
        try:
            uids.append(UUID(entry.record[-36:]))
        except ValueError:
            days.add(entry.day or date.min)
    tables: list[Any] = [
        *(
            m.objects.filter(uid__in=uids).only("uid")
            for m in (Submission, Document, SchedulingRun)
        ),
        Book.objects.filter(day__in=days),
        Calculation.objects.filter(day__in=days).only("day", "version"),
    ]
    stored = {ledger.name_of(row) for table in tables for row in table}
    return ((entry.record, "It is missing.") for entry in entries if entry.record not in stored)


def _broken_cites(entries: Sequence[LedgerEntry]) -> Iterator[tuple[str, str]]:
    cites: dict[tuple[str, str], LedgerEntry] = {}
    for entry in entries:
        # An entry that cannot be read is reported with its record.
        with suppress(msgspec.DecodeError):
            cites |= dict.fromkeys(entry.manifest.cites.items(), entry)
    table = LedgerEntry.objects.only("record", "digest")
    stored = table.in_bulk([record for record, _ in cites], field_name="record")
    for (record, digest), citing in cites.items():
        if record not in stored:
            yield record, f"It is missing from the ledger, where {citing} names it."
        elif stored[record].digest != digest:
            yield record, f"Its entry in the ledger is not the one that {citing} names."


def _entry_of(row: ledger.Permanent) -> LedgerEntry | None:
    return LedgerEntry.objects.filter(record=ledger.name_of(row)).first()


def _read(text: str) -> Receipt | None:
    try:
        return msgspec.json.decode(text, type=Receipt)
    except msgspec.DecodeError:
        return None
