from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.formats.semo import read_report
from market.management.base import MarketCommand, naming, read_file
from market.management.progress import progress
from market.models import Actor
from market.services.ireland.recording import record


class Command(MarketCommand):
    help = "Record one of SEMO's XML reports: instructions, notifications, flags or prices."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the report, as published")

    def handle(self, *args: Any, **options: Any) -> None:
        with naming(options["file"]), progress("Loading the report"):
            data = read_report(read_file(options["file"]).content)
            recorded = record(data, actor=Actor.command_line())
        self.say("\n".join(recorded.lines()))
