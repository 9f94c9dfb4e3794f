from typing import Any

from axes.utils import reset
from django.core.management.base import CommandParser

from market.errors import NotFound
from market.management.base import MarketCommand
from market.models import User
from market.services.accounts.members import password_link
from market.web import second_factor


class Command(MarketCommand):
    help = "Clear a user's password, second factor and lockout, and print a link to start again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, **options: Any) -> None:
        user = User.objects.filter(username=options["username"]).first()
        if user is None:
            raise NotFound(f"There is no user {options['username']!r}.")
        user.set_unusable_password()
        user.save()
        second_factor.forget(user)
        reset(username=user.username)
        self.say(password_link(user))
