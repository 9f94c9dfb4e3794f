from typing import Any

from django.core.management.base import CommandParser

from market.management.base import MarketCommand, argument
from market.models import Actor, DeadlineExtension
from market.plumbing import clock
from market.rulebooks.periods import parse_day, parse_instant
from market.services.registry.editing import editing


class Command(MarketCommand):
    help = "Move the deadline of a day that is not sealed, and tell every participant."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("day", type=argument(parse_day), help="the Dispatch Day")
        parser.add_argument("instant", type=argument(parse_instant), help="the new deadline")
        parser.add_argument("--reason", required=True)

    def handle(self, *args: Any, **options: Any) -> None:
        extension = DeadlineExtension(
            day=options["day"], closes_at=options["instant"], reason=options["reason"].strip()
        )
        with editing(Actor.command_line(), clock.read().market) as editor:
            editor.save(extension)
        self.say(f"{extension}.")
