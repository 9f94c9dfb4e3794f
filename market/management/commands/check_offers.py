from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from market.formats.market_file import read_market_file
from market.management.base import add_json_flag, naming, read_file
from market.management.progress import progress
from market.management.verdicts import OfferCommand, Result
from market.models import Actor
from market.plumbing import clock
from market.services.offers.offer_files import OfferFile
from market.services.operating.installation import initialise
from market.services.registry.loading import load_market


class Command(OfferCommand):
    """It runs on a scratch market in memory, so that its verdicts are the server's own."""

    help = "Judge a file of offers against a market file, with no database and no gate."
    requires_migrations_checks = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a spreadsheet, CSV or ReserveBid document")
        parser.add_argument("--market", type=Path, required=True, help="a market file")
        add_json_flag(parser)

    def judge(self, **options: Any) -> tuple[OfferFile, Sequence[Result], datetime]:
        file, now, actor = read_file(options["file"]), clock.real_time(), Actor.command_line()
        with progress("Judging offers"):
            with naming(options["market"]):
                market = read_market_file(read_file(options["market"]).content)
                initialise(sandbox=True)
                load_market(market, actor=actor, now=now)
            with naming(options["file"]):
                offers = OfferFile.read(file, actor)
                return offers, offers.check(actor=actor, at=None), now
