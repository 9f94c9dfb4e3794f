from typing import Any

from market.management.base import MarketCommand
from market.management.progress import progress
from market.models import Book, Installation
from market.plumbing import clock
from market.services.greece.sealing import close_gates


class Command(MarketCommand):
    help = "Seal every day whose deadline has passed."

    def handle(self, *args: Any, **options: Any) -> None:
        sealed: list[Book] = []

        def tell(book: Book) -> None:
            sealed.append(book)
            entries = book.entries.all()
            automatic = entries.filter(is_automatic=True).count()
            self.say(
                f"Sealed {book.day}: {entries.count()} entries, {automatic} automatic, "
                f"{entries.filter(is_breach=True).count()} in breach. Digest {book.digest}"
            )

        with progress("Sealing"):
            close_gates(clock.read(), tell)
        if Installation.objects.get().sealing_paused:
            self.say("Sealing is paused until `offerbook resume_sealing`.")
        elif not sealed:
            self.say("No day is waiting for its seal.")
