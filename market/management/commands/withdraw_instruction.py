from typing import Any

from django.core.management.base import CommandParser

from market.management.base import MarketCommand
from market.models import Actor
from market.plumbing import clock
from market.rulebooks.ireland.calendar import dublin_time
from market.services.ireland.instructing import withdraw


class Command(MarketCommand):
    help = "Withdraw a mistaken Irish instruction, so that later calculations omit it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("id", help="the instruction's, as the API, portal and admin show it")
        parser.add_argument("--reason", required=True, help="its unit's participant can read it")

    def handle(self, *args: Any, **options: Any) -> None:
        now = clock.read().market
        row = withdraw(options["id"], options["reason"], actor=Actor.command_line(), now=now)
        self.say(
            f"Withdrew {row} at {dublin_time(row.effective_at)}. "
            "Calculate again each day on which it stood."
        )
