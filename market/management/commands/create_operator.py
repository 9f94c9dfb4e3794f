from typing import Any

from django.core.management.base import CommandParser

from market.management.base import MarketCommand
from market.models import Actor, User
from market.plumbing import clock
from market.services.accounts.members import password_link
from market.services.registry.editing import editing


class Command(MarketCommand):
    help = "Add an operator, and print the link at which they choose a password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--email", default="", help="for notifications and password resets")

    def handle(self, *args: Any, **options: Any) -> None:
        user = User(username=options["username"], email=options["email"], is_operator=True)
        user.set_unusable_password()
        with editing(Actor.command_line(), clock.read().market) as editor:
            editor.save(user)
        self.say(password_link(user))
