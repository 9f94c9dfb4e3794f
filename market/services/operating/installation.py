"""Create or upgrade the database."""

from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.migrations.executor import MigrationExecutor

from market.errors import Conflict
from market.models import Installation
from market.models.system import RECORD_FORMAT
from market.plumbing.locks import market_alone
from market.services.operating.upgrading import upgrade_records


def existing() -> Installation | None:
    if Installation._meta.db_table not in connection.introspection.table_names():
        return None
    return Installation.objects.only("is_sandbox").first()


def initialise(*, sandbox: bool) -> Installation:
    before = existing()
    if sandbox and before and not before.is_sandbox:
        raise Conflict("This database runs a real market. Only a new one can become a sandbox.")
    call_command("migrate", verbosity=0, skip_checks=True)
    installation = Installation.objects.get_or_create(defaults={"is_sandbox": sandbox})[0]
    if installation.record_format < RECORD_FORMAT:
        upgrade_records()
        installation.refresh_from_db()
    return installation


def set_sealing_paused(paused: bool) -> None:
    """It holds for every server, until it is set back."""
    with market_alone():
        Installation.objects.update(sealing_paused=paused)


def is_current(database: str = DEFAULT_DB_ALIAS) -> bool:
    executor = MigrationExecutor(connections[database])
    return not executor.migration_plan(executor.loader.graph.leaf_nodes()) and (
        Installation.objects.using(database).get().record_format >= RECORD_FORMAT
    )


def require_current() -> None:
    if existing() is None:
        raise Conflict("There is no market here yet. Run `offerbook init` first.")
    if not is_current():
        raise Conflict("The database is from an older release. Run `offerbook init` to upgrade it.")
