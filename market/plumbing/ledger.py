"""Sign each permanent record into the ledger, in the transaction that stores it.

An entry holds a digest of each of the record's rows, and cites the entries before it, so that none
can go unnoticed. A book's entry cites the book before, all that it did not, and all of its own day.
"""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

import msgspec
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db.models import Model

from market import models
from market.formats import receipts
from market.formats.files import File
from market.formats.receipts import Receipt, sha256
from market.models import Book, Calculation, Document, LedgerEntry, SchedulingRun, Submission, sql
from market.models.ledger import Manifest
from market.models.packed import pack
from market.plumbing import signing
from market.plumbing.clock import real_time
from market.rulebooks.periods import ONE_DAY

Permanent = Submission | Document | SchedulingRun | Calculation | Book

# Entries that are written at once cannot cite each other, so each cites several.
CITED = 4
ADOPTED = "This record is older than the ledger, and was signed only at an upgrade."

_LATEST = f"SELECT record, digest FROM market_ledgerentry ORDER BY id DESC LIMIT {CITED}"


class Seal(NamedTuple):
    """A book's entry, as every participant may have it. It tells nothing of what the book holds."""

    digest: str
    previous_digest: str | None
    signed_at: datetime
    file: File


def enter(
    rows: Sequence[Permanent], key: Ed25519PrivateKey | None = None, *, adopted: bool = False
) -> None:
    key = key or signing.current_key()
    cites, entries = sql.rows(_LATEST)[::-1], []
    for row in rows:
        entry = _entry(row, digests(parts_of(row)), dict(cites[-CITED:]), key, adopted=adopted)
        cites.append((entry.record, entry.digest))
        entries.append(entry)
    sql.insert(entries)


def enter_book(book: Book, parts: Mapping[str, str], *, adopted: bool = False) -> None:
    entries = LedgerEntry.objects.order_by("pk")
    previous, second = (
        entries.filter(record=name_of(Book(day=book.day - ago * ONE_DAY))).first() for ago in (1, 2)
    )
    # Offers for other days are stored during a seal, so the book before may have missed some.
    since = entries.filter(pk__gt=second.pk) if second else entries
    known = previous.manifest.cites if previous else {}
    cites = {r: digest for r, digest in since.values_list("record", "digest") if r not in known}
    cites |= entries.filter(day=book.day).values_list("record", "digest")
    key = signing.current_key()
    _entry(
        book, parts, cites, key, adopted=adopted, previous=previous.digest if previous else None
    ).save()


def seal_of(day: date) -> Seal | None:
    entries = LedgerEntry.objects.filter(record=name_of(Book(day=day)))
    signed = entries.values_list("signed_json", flat=True).first()
    if signed is None:
        return None
    receipt = msgspec.json.decode(signed, type=Receipt)
    said: Mapping[str, Any] = receipt.statement
    file = File(f"digest-{day}.json", receipts.write_receipt(receipt))
    return Seal(said["digest"], said["previous"], datetime.fromisoformat(said["signed_at"]), file)


def name_of(row: Permanent) -> str:
    if isinstance(row, Book):
        return f"Book of {row.day}"
    if isinstance(row, Calculation):
        return f"Trading Day {row.day}, version {row.version}"
    return f"{type(row).__name__} {row.uid}"


def facts(entry: LedgerEntry) -> dict[str, str | None]:
    return {
        "record": entry.record,
        "day": str(entry.day) if entry.day else None,
        "digest": entry.digest,
    }


def parts_of(row: Permanent) -> Iterator[Model]:
    """The row, and those that belong to it as they are stored."""
    yield row
    if isinstance(row, Book):
        yield from models.BookTerms.objects.filter(book=row)
        yield from row.entities.iterator(100)
        yield from row.entries.iterator(100)
    elif isinstance(row, Calculation):
        yield from row.periods.iterator(100)
        yield from row.outcomes.iterator(100)


def digests(parts: Iterable[Model]) -> dict[str, str]:
    return {_part_name(part): _row_digest(part) for part in parts}


def _part_name(part: Model) -> str:
    match part:
        case models.BookTerms():
            return "its terms"
        case models.SealedEntity():
            return f"entity {part.code}"
        case models.BookEntry():
            return f"offer {part.uid} ({' '.join(filter(None, part.key))})"
        case models.PricedPeriod():
            return f"period from {part.starts_at.astimezone(UTC).isoformat()}"
        case models.UnitOutcome():
            return f"unit {part.unit}"
    return ""


def _row_digest(row: Model) -> str:
    """Of every column that is not empty. So a column that a migration adds must start empty."""
    digest = hashlib.sha256()
    for column in sorted(field.attname for field in row._meta.concrete_fields):
        value = getattr(row, column)
        if isinstance(value, datetime):
            value = value.astimezone(UTC)
        if value not in (None, ""):
            raw = bytes(value) if isinstance(value, bytes | memoryview) else str(value).encode()
            digest.update(f"{column} {len(raw)} ".encode())
            digest.update(raw)
    return digest.hexdigest()


def _entry(
    row: Permanent,
    parts: Mapping[str, str],
    cites: dict[str, str],
    key: Ed25519PrivateKey,
    *,
    adopted: bool,
    **more: str | None,
) -> LedgerEntry:
    manifest = pack(Manifest(salt=receipts.new_salt(), parts=dict(parts), cites=cites))
    entry = LedgerEntry(
        record=name_of(row),
        day=getattr(row, "day", None),
        digest=sha256(manifest),
        manifest_json=manifest,
    )
    statement = facts(entry) | more | {"signed_at": real_time().isoformat()}
    statement |= {"note": ADOPTED} if adopted else {}
    entry.signed_json = pack(receipts.sign(statement, key, receipts.DIGEST_FORMAT))
    return entry
