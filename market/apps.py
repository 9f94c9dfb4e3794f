from django.apps import AppConfig
from django.db.backends.signals import connection_created


class MarketConfig(AppConfig):
    name = "market"

    def ready(self) -> None:
        from market.plumbing import sessions

        connection_created.connect(sessions.configure)
