from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from market.home import home_folder
from market.management.base import MarketCommand
from market.management.progress import progress
from market.plumbing import clock, signing
from market.services.operating.installation import initialise
from market.services.registry.readiness import lacking


class Command(MarketCommand):
    help = "Create the database, or upgrade it."
    requires_migrations_checks = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--sandbox",
            action="store_true",
            help="a new database only: for practice, with a clock that can be set",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        with progress("Preparing the database"):
            installation = initialise(sandbox=options["sandbox"])
        signing.current_key()
        self.say(f"The {installation} is ready. Its home is {home_folder()}.")
        for number, lack in enumerate(lacking(clock.read().market)):
            if not number:
                self.say(
                    "Before it can take offers, load a market file, or mend these in the admin:"
                )
            self.say(f"- {lack.text} {settings.PUBLIC_URL}{lack.path}")
