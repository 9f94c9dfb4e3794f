from typing import Any

from market.api.schema import schema
from market.management.base import MarketCommand


class Command(MarketCommand):
    help = "Print the GraphQL schema."
    requires_migrations_checks = False

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(str(schema))
