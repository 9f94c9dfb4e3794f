from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.management.base import MarketCommand
from market.management.progress import progress
from market.services.operating.backups import restore


class Command(MarketCommand):
    help = "Put a backup's database and keys in place."
    requires_migrations_checks = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="what backup wrote")
        parser.add_argument(
            "--replace", action="store_true", help="overwrite a market that holds submissions"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        with progress("Restoring"):
            saved = restore(options["file"], replace=options["replace"])
        self.say("Restored." + (f" What it replaced is in {saved}." if saved else ""))
        self.remark("Members and tokens are as they were then. Remove again any removed since.")
