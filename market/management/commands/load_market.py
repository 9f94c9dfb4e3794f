from collections import Counter
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.formats.market_file import read_market_file
from market.management.base import MarketCommand, naming, read_file
from market.management.progress import progress
from market.models import Actor
from market.plumbing import clock
from market.services.greece.sealing import close_gates
from market.services.registry.loading import load_market


class Command(MarketCommand):
    help = "Load a market file: all or nothing, and harmless to repeat."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the registry, as JSON")
        parser.add_argument(
            "--dry-run", action="store_true", help="list what would change, and change nothing"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        now, dry_run = clock.read(), options["dry_run"]
        with naming(options["file"]), progress("Loading the market") as advance:
            market = read_market_file(read_file(options["file"]).content)
            # A day whose deadline has passed is sealed under the registry that it had.
            close_gates(now)
            edits = load_market(
                market,
                actor=Actor.command_line(),
                now=now.market,
                dry_run=dry_run,
                progress=advance,
            )
        if dry_run:
            for edit in edits:
                is_named = edit.record.lower().startswith(edit.table.lower())
                name = edit.record if is_named else f"{edit.table} {edit.record}"
                self.say(f"{name} would be {edit.action} ({edit.changes})")
            self.say(
                "This was a dry run, and nothing changed." if edits else "Nothing would change."
            )
            return
        for (table, action), count in Counter((e.table, e.action) for e in edits).items():
            self.say(f"{table}: {count} {action}")
        self.say("Loaded." if edits else "Nothing changed.")
