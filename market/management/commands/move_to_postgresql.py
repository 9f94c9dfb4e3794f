from typing import Any

from django.core.management import call_command

from market.management.base import MarketCommand
from market.management.progress import progress
from market.services.operating.moving import move_to_postgresql


class Command(MarketCommand):
    help = "Copy a market from SQLite into the empty database at DATABASE_URL, and verify it."
    requires_migrations_checks = False

    def handle(self, *args: Any, **options: Any) -> None:
        with progress("Preparing the tables"):
            kept = move_to_postgresql()
        self.say(f"The market is now in PostgreSQL. Its SQLite file is kept as {kept}.")
        call_command("verify", stdout=self.stdout)
