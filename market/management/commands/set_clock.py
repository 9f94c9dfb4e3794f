from typing import Any

from django.core.management.base import CommandParser

from market.management.base import MarketCommand, argument
from market.rulebooks.greece.calendar import athens_time
from market.rulebooks.periods import parse_instant
from market.services.operating import sandbox


class Command(MarketCommand):
    help = "In a sandbox, let market time run on from an instant."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "instant", type=argument(parse_instant), help="such as 2026-04-28T16:40:00+03:00"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        now = sandbox.set_clock(options["instant"])
        self.say(f"The market's clock runs on from {athens_time(now.market)}.")
