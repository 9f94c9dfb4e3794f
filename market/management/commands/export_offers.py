from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.management.base import MarketCommand, argument
from market.management.progress import progress
from market.models import Actor, Book
from market.plumbing import clock
from market.rulebooks.periods import parse_day
from market.services.greece.exporting import Layout, export_offers
from market.services.ireland.exporting import export_offer_data

IRELAND = "ireland"


class Command(MarketCommand):
    help = "Write a day's effective offers as .csv, .xlsx or ENTSO-E .xml."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "day", type=argument(parse_day), help="the Dispatch Day, or Irish Trading Day"
        )
        parser.add_argument("--output", type=Path, required=True, metavar="FILE")
        parser.add_argument(
            "--layout",
            choices=[*map(str, Layout), IRELAND],
            help="by default, table; for .xml, entsoe",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        day, output = options["day"], options["output"]
        if options["layout"] == IRELAND:
            now = clock.read().market
            file = export_offer_data(output.name, day, actor=Actor.command_line(), now=now)
            output.write_bytes(file.content)
            self.say(f"Wrote {output}.")
            return
        layout = Layout(
            options["layout"] or ("entsoe" if output.suffix.lower() == ".xml" else "table")
        )
        with progress("Exporting"):
            file = export_offers(
                output.name, day, layout, actor=Actor.command_line(), now=clock.read()
            )
        output.write_bytes(file.content)
        sealed = Book.objects.filter(day=day).exists()
        self.say(
            f"Wrote {output}."
            + ("" if sealed else f" {day} is not sealed, so it may still change.")
        )
        for note in file.notes:
            self.say(note)
