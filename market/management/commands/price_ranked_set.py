from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser
from rich.console import Console
from rich.table import Table

from market.formats.semo import read_ranked_set
from market.management.base import (
    MarketCommand,
    add_json_flag,
    argument,
    naming,
    printable,
    read_file,
)
from market.rulebooks.ireland.calendar import Parameters, dublin_time
from market.rulebooks.ireland.pricing import price_period
from market.rulebooks.numbers import THOUSANDTH, Limits, parse_decimal, rounded


class Command(MarketCommand):
    help = "Price one of SEMO's ranked-set reports, with no database."
    requires_migrations_checks = False

    def add_arguments(self, parser: CommandParser) -> None:
        number = argument(parse_decimal)
        parser.add_argument("file", type=Path, help="a PUB_5MinImbalPrcSuppInfo report")
        parser.add_argument(
            "--floor", type=number, default="-1000", help="by default, that of 2024"
        )
        parser.add_argument("--cap", type=number, default="18577", help="by default, that of 2024")
        parser.add_argument("--backup-price", type=number, help="the price if the NIV is zero")
        add_json_flag(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        with naming(options["file"]):
            starts_at, actions = read_ranked_set(read_file(options["file"]).content)
        parameters, limits = (
            Parameters(valid_from=starts_at.date()),
            Limits(options["floor"], options["cap"]),
        )
        ranked = price_period(actions, parameters, limits, options["backup_price"])
        rows = [
            {
                "rank": action.rank,
                "unit": action.unit,
                "quantity": action.quantity,
                "price": action.price,
                "flagged": action.flagged,
                "replaced_price": action.replaced_price,
                "niv_tag": rounded(action.niv_tag, THOUSANDTH),
                "par_tag": rounded(action.par_tag, THOUSANDTH),
            }
            for action in ranked.actions
        ]
        if options["json"]:
            figures = {
                name: getattr(ranked, name)
                for name in ("niv", "marginal_price", "price", "non_energy_units")
            }
            self.print_json(
                figures | {"actions": [row | {"rank": str(row["rank"])} for row in rows]}
            )
            return
        table = Table(
            "Rank", "Unit", "MWh", "Price", "Flagged", "Replaced", "NIV tag", "PAR tag", box=None
        )
        for row in rows:
            table.add_row(*(printable(str(cell)) for cell in row.values()))
        Console(markup=False, emoji=False, highlight=False).print(table)
        self.say(f"\nPricing period from {dublin_time(starts_at)}")
        self.say(
            f"NIV {ranked.niv} MWh, marginal price {ranked.marginal_price}, price {ranked.price}"
        )
        self.say(f"Non-energy: {', '.join(ranked.non_energy_units) or 'none'}")
