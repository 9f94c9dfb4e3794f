"""Check what is stored against its digests and signatures."""

from collections.abc import Iterator

from market.formats import receipts
from market.formats.receipts import sha256
from market.models import Book, Submission
from market.services import signing
from market.services.greece.sealing import book_digest, entry_digest


def book_faults(book: Book) -> Iterator[str]:
    digests = map(entry_digest, book.entries.iterator(100))
    if book_digest(book.day, book.period_minutes, digests) != book.digest:
        yield f"{book} does not match its digest."
    for run in book.runs.exclude(book_digest=book.digest):
        yield f"{run} used another book."


def submission_faults() -> Iterator[str | None]:
    """For each submission, its fault or None."""
    keys = receipts.read_public_keys(signing.public_keys().encode())
    for row in Submission.objects.iterator(100):
        receipt = signing.whole_receipt(row)
        flaw = receipts.flaw(receipt, keys)
        facts = signing.facts(row) | {"digest": sha256(row.proposal_json)}
        if not flaw and any(receipt.statement.get(name) != value for name, value in facts.items()):
            flaw = "It differs from its receipt."
        yield flaw and f"Submission {row.uid}: {flaw}"
