from typing import Any

from market.management.base import MarketCommand
from market.plumbing.signing import rotate_key


class Command(MarketCommand):
    help = "Sign this server's receipts with a new key. Old receipts still verify."

    def handle(self, *args: Any, **options: Any) -> None:
        self.say(f"Receipts are now signed with key {rotate_key()}.")
