from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.management.base import MarketCommand
from market.management.progress import progress
from market.services.operating.backups import back_up


class Command(MarketCommand):
    help = "Write the database and the keys to one file. Safe while serving."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a new .zip file; keep it secret")

    def handle(self, *args: Any, **options: Any) -> None:
        with progress("Backing up"):
            back_up(options["file"])
        self.say(f"Wrote {options['file']}. It holds every offer and the keys: keep it secret.")
