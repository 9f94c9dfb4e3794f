import logging
from typing import Any

from django.core.management.base import CommandParser

from market import demo
from market.cli import DEFAULT_PORT
from market.home import home_folder
from market.management.base import MarketCommand
from market.management.progress import progress
from market.web import server


class Command(MarketCommand):
    help = "Serve a sandbox with a made-up market, made afresh and apart from any real data."
    requires_migrations_checks = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=DEFAULT_PORT)

    def handle(self, *args: Any, **options: Any) -> None:
        host, port = "127.0.0.1", options["port"]
        server.require_free_port(host, port)
        for path in home_folder().glob("offerbook.sqlite3*"):
            path.unlink()
        with progress("Making up a market"):
            demo.build()
        self.say(f"A made-up market is at http://{host}:{port}/\n")
        for name, (_, _, purpose) in demo.LOGINS.items():
            self.say(f"  login: {name:<9} password: {demo.PASSWORD}   {purpose}")
        self.say(f"\nOther commands reach it with OFFERBOOK_HOME={home_folder()}\nCtrl+C stops it.")
        server.serve(host, port, workers=1, log_level=logging.WARNING)
