from typing import Any

from django.core.management.base import CommandParser

from market.management.base import MarketCommand
from market.services.accounts import tokens


class Command(MarketCommand):
    help = "Print a new token for a participant's programs, or the operator's."

    def add_arguments(self, parser: CommandParser) -> None:
        holder = parser.add_mutually_exclusive_group(required=True)
        holder.add_argument("--participant", metavar="CODE", help="trades for this participant")
        holder.add_argument("--operator", action="store_true", help="acts as the operator")
        parser.add_argument(
            "--days", type=int, default=tokens.DEFAULT_DAYS, help="until it expires"
        )
        parser.add_argument("--read-only", action="store_true", help="refuse mutations to it")

    def handle(self, *args: Any, **options: Any) -> None:
        user = tokens.program_account(options["participant"])
        _, secret = tokens.issue(
            user, name="command line", days=options["days"], read_only=options["read_only"]
        )
        self.say(secret)
