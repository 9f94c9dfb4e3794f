from typing import Any

from market.management.base import MarketCommand
from market.services.operating.installation import set_sealing_paused


class Command(MarketCommand):
    help = "End the pause that serve --pause-sealing began."

    def handle(self, *args: Any, **options: Any) -> None:
        set_sealing_paused(False)
        self.say("Sealing has resumed.")
