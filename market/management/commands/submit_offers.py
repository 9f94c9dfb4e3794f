from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.management.base import add_json_flag, naming, read_file
from market.management.progress import progress
from market.management.verdicts import OfferCommand, Result
from market.models import Actor, Channel
from market.plumbing import workers
from market.services.offers.offer_files import OfferFile


class Command(OfferCommand):
    help = "Submit each offer in a file, on its owner's behalf."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a spreadsheet, CSV or ReserveBid document")
        parser.add_argument("--dry-run", action="store_true", help="judge, and store nothing")
        add_json_flag(parser)

    def judge(self, **options: Any) -> tuple[OfferFile, Sequence[Result], datetime]:
        file, actor = read_file(options["file"]), Actor.command_line()
        with naming(options["file"]), progress("Judging offers"), workers.arrival() as arrived:
            offers, now = OfferFile.read(file, actor), arrived.market
            if options["dry_run"]:
                return offers, offers.check(actor=actor, at=now), now
            return offers, offers.submit(actor=actor, channel=Channel.COMMAND_LINE, at=now), now
