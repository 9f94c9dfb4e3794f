import sys
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.formats import receipts
from market.management.base import (
    REJECTED,
    MarketCommand,
    naming,
    read_file,
)


class Command(MarketCommand):
    help = "Check a receipt or a day's digest against the public keys, with no server or database."
    requires_migrations_checks = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the receipt or digest")
        parser.add_argument(
            "--key",
            type=Path,
            required=True,
            help="public keys in PEM form, from /receipt-keys.pem",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        with naming(options["file"]):
            receipt = receipts.read_receipt(read_file(options["file"]).content)
        with naming(options["key"]):
            keys = receipts.read_public_keys(read_file(options["key"]).content)
        if flaw := receipts.flaw(receipt, keys):
            self.say(f"NOT VALID. {flaw}")
            sys.exit(REJECTED)
        is_digest = receipt.statement.get("format") == receipts.DIGEST_FORMAT
        self.say(f"The {'digest' if is_digest else 'receipt'} is genuine.")
        for name, value in receipt.statement.items():
            self.say(f"  {name:<12}{', '.join(value) if isinstance(value, list) else value}")
