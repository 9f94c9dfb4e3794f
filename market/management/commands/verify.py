import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.formats import receipts
from market.management.base import REJECTED, MarketCommand, naming, read_file
from market.management.progress import progress
from market.models import Book, Submission
from market.progress import counted
from market.services.operating import stored_values, verifying


class Command(MarketCommand):
    help = "Check every record against the ledger, and name any that was changed, added or lost."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--key", type=Path, metavar="FILE", help="trust these public keys, not the database's"
        )
        parser.add_argument(
            "--against",
            type=Path,
            nargs="+",
            default=[],
            metavar="FILE",
            help="receipts and days' digests that somebody kept",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        keys = _keys(options["key"])
        if faults := list(stored_values.misspelled()):
            self.say("\n".join([*faults, "Nothing else can be checked until these are put right."]))
            sys.exit(REJECTED)
        for path in options["against"]:
            with naming(path):
                copy = receipts.read_receipt(read_file(path).content)
            if fault := verifying.fault_against(copy, keys):
                faults.append(f"{path}: {fault}")
        books, total = list(Book.objects.order_by("day")), Submission.objects.count()
        with progress("Checking"):
            for book in counted("Checking books", books):
                faults += verifying.book_faults(book, keys)
            found = counted("Checking submissions", verifying.submission_faults(keys), total)
            faults += filter(None, found)
            faults += [*verifying.other_faults(keys), *verifying.missing_records()]
            faults += stored_values.parts_of_nothing()
        for fault in faults:
            self.say(fault)
        if adopted := verifying.adopted_count():
            self.say(f"Records that were signed only at an upgrade: {adopted}.")
        self.say(f"Books: {len(books)}. Submissions: {total}. Faults: {len(faults)}.")
        if faults:
            sys.exit(REJECTED)


def _keys(path: Path | None) -> verifying.Keys:
    if path is None:
        return verifying.stored_keys()
    with naming(path):
        return receipts.read_public_keys(read_file(path).content)
