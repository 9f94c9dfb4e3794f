from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.errors import BadInput
from market.management.base import MarketCommand, argument
from market.management.progress import progress
from market.models import Actor
from market.plumbing import clock
from market.rulebooks.greece.curves import BalancingProcess
from market.rulebooks.greece.feeds import RunKind
from market.rulebooks.periods import parse_day
from market.services.greece import feeds
from market.services.greece.days import DayRegistry


class Command(MarketCommand):
    help = "Write a sealed day's feed for a scheduling run, or for mFRR or aFRR."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("day", type=argument(parse_day), help="the Dispatch Day")
        parser.add_argument(
            "feed",
            type=lambda text: text.upper().replace("-", "_"),
            choices=list(map(str, [*RunKind, *BalancingProcess])),
        )
        parser.add_argument(
            "--output", type=Path, required=True, metavar="FILE", help=".csv or .xlsx"
        )
        parser.add_argument("--from-period", type=int, help="for an ad-hoc run")
        parser.add_argument("--to-period", type=int, help="for an ad-hoc run")
        parser.add_argument("--period", type=int, help="for mFRR or aFRR: only this quarter hour")

    def handle(self, *args: Any, **options: Any) -> None:
        day, name, output = options["day"], options["feed"], options["output"]
        first, last = options["from_period"], options["to_period"]
        actor, now = Actor.command_line(), clock.read()
        # A run is on record for good, so a file that cannot be written must fail first.
        if output.suffix.lower() not in (".csv", ".xlsx") or not output.parent.is_dir():
            raise BadInput(f"{output}: name a .csv or .xlsx file in a folder that exists.")
        if name in list(RunKind):
            if options["period"] is not None:
                raise BadInput("--period is for mFRR and aFRR.")
            run = feeds.start_run(day, RunKind(name), actor=actor, now=now, first=first, last=last)
            feed = feeds.run_feed(run, DayRegistry())
        elif (first, last) == (None, None):
            feed = feeds.balancing_feed(
                day, BalancingProcess(name), actor=actor, now=now, period=options["period"]
            )
        else:
            raise BadInput("Only an ad-hoc run chooses its periods.")
        with progress("Exporting"):
            output.write_bytes(feed.file(output.name).content)
        self.say(f"Wrote {output} from the book with digest {feed.book.digest}.")
