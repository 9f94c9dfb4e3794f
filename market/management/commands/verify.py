import sys
from typing import Any

from market.management.base import (
    REJECTED,
    MarketCommand,
    progress,
)
from market.models import Book, Submission
from market.services.verifying import book_faults, submission_faults


class Command(MarketCommand):
    help = "Check every sealed book against its digest, and every submission against its receipt."

    def handle(self, *args: Any, **options: Any) -> None:
        books, total, done = list(Book.objects.order_by("day")), Submission.objects.count(), 0
        faults: list[str] = []
        with progress("Checking books") as advance:
            for index, book in enumerate(books):
                faults += book_faults(book)
                advance(index, len(books))
        with progress("Checking submissions") as advance:
            for done, fault in enumerate(submission_faults(), 1):
                faults += [fault] if fault else []
                advance(done, total)
        self.say(
            "\n".join(
                [*faults, f"Books: {len(books)}. Submissions: {done}. Faults: {len(faults)}."]
            )
        )
        if faults:
            sys.exit(REJECTED)
