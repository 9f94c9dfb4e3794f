from typing import Any

from django.core.management.base import CommandParser

from market.management.base import MarketCommand, argument
from market.management.progress import progress
from market.models import Actor
from market.plumbing import clock
from market.rulebooks.periods import parse_day
from market.services.ireland.calculating import calculate_day, latest_calculation
from market.services.ireland.comparing import differences


class Command(MarketCommand):
    help = "Price and settle an Irish Trading Day. After a correction, it makes a new version."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("day", type=argument(parse_day), help="the Trading Day")

    def handle(self, *args: Any, **options: Any) -> None:
        with progress("Pricing and settling") as advance:
            calculation = calculate_day(
                options["day"],
                actor=Actor.command_line(),
                now=clock.read().market,
                progress=advance,
            )
        self.say("\n".join([f"{calculation}.", *calculation.notes]))
        if before := latest_calculation(calculation.day, calculation.version - 1):
            self.say("\n".join(differences(before, calculation, Actor.command_line()).lines()))
