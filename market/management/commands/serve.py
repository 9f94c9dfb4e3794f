import logging
from typing import Any

from django.core.management.base import CommandParser

from market.cli import DEFAULT_PORT
from market.errors import BadInput
from market.management.base import MarketCommand
from market.models import Installation
from market.plumbing import sessions, signing
from market.services.operating.installation import set_sealing_paused
from market.web import server


class Command(MarketCommand):
    help = "Serve the portal, the admin and the API, and close the gates on time."
    has_pulse = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on")
        parser.add_argument("--port", type=int, default=DEFAULT_PORT)
        parser.add_argument("--workers", type=int, default=2, help="processes; one for each core")
        parser.add_argument(
            "--pause-sealing", action="store_true", help="no server seals until resume_sealing"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        host, port = options["host"], options["port"]
        if options["workers"] < 1:
            raise BadInput("--workers must be 1 or more.")
        server.require_free_port(host, port)
        sessions.require_visible_pulses()
        signing.current_key()
        if options["pause_sealing"]:
            with sessions.pulse():
                set_sealing_paused(True)
        if Installation.objects.get().sealing_paused:
            self.say("Sealing is paused until `offerbook resume_sealing`.")
        self.say(f"Serving on http://{host}:{port}/")
        server.serve(host, port, workers=options["workers"], log_level=logging.INFO)
