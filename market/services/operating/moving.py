"""Move a market from its SQLite file into an empty PostgreSQL database, row for row."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
from django.apps import apps
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, OperationalError, connection, connections
from django.db.models import Model
from django.db.utils import ConnectionHandler

from market.errors import BadInput, Conflict
from market.home import home_folder
from market.models import Book, RegistryEdit, Submission, User, Worker
from market.models.system import RegistryStamp
from market.plumbing.clock import real_time
from market.plumbing.locks import market_alone
from market.progress import counted
from market.services.operating import installation
from market.settings.environment import sqlite_database

SOURCE = "sqlite"
BATCH = 50


def move_to_postgresql() -> Path:
    """Returns the new name of the SQLite file, under which no server finds it."""
    file: Path = sqlite_database(home_folder())["NAME"]
    if connection.vendor != "postgresql":
        raise BadInput("Set DATABASE_URL to the PostgreSQL database that is to take the market.")
    used = (Submission, RegistryEdit, User)
    if installation.existing() and any(model.objects.exists() for model in used):
        raise Conflict("The PostgreSQL database holds a market already. Create an empty one.")
    if not (file.exists() and file.stat().st_size):
        raise BadInput(f"There is no {file}. Set OFFERBOOK_HOME to the market's home.")
    with _source_alone():
        _check_source()
        call_command("migrate", verbosity=0, skip_checks=True)
        with market_alone():
            _copy_tables()
        return file.rename(file.with_suffix(f".moved-{real_time():%Y%m%d-%H%M%S}"))


@contextmanager
def _source_alone() -> Iterator[None]:
    handler = ConnectionHandler({DEFAULT_DB_ALIAS: {}, SOURCE: sqlite_database(home_folder())})
    connections[SOURCE] = handler[SOURCE]
    try:
        _shut_others_out()
        yield
    finally:
        connections[SOURCE].close()
        del connections[SOURCE]


def _shut_others_out() -> None:
    """SQLite folds its log into the file only if nobody else has that open, awake or frozen."""
    try:
        with connections[SOURCE].cursor() as cursor:
            for setting in ("busy_timeout=0", "journal_mode=DELETE", "locking_mode=EXCLUSIVE"):
                cursor.execute(f"PRAGMA {setting}")
            cursor.execute("BEGIN EXCLUSIVE")
            cursor.execute("COMMIT")
    except OperationalError:
        raise Conflict("A server or a command has the SQLite file open. Stop it first.") from None


def _check_source() -> None:
    if not installation.is_current(SOURCE):
        raise Conflict("The market is of an older release. Run `init` first, with no DATABASE_URL.")


def _copy_tables() -> None:
    # Books go last, since the database takes no entry for a day that has one.
    tables = sorted(apps.get_models(include_auto_created=True), key=lambda model: model is Book)
    tables = [model for model in tables if model not in (Worker, RegistryStamp)]
    with connection.cursor() as cursor:
        for model in counted("Copying tables", tables):
            # Migrations have put first rows into some. Foreign keys are checked at the commit.
            cursor.execute(f"DELETE FROM {model._meta.db_table}")
            _copy_rows(model, cursor.cursor)
        for statement in connection.ops.sequence_reset_sql(no_style(), tables):
            cursor.execute(statement)


def _copy_rows(model: type[Model], cursor: psycopg.Cursor) -> None:
    """By COPY, since saving a row would set its automatic times anew."""
    table, fields = model._meta.db_table, model._meta.concrete_fields
    columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in fields)
    rows = model._base_manager.using(SOURCE).values_list(*(field.attname for field in fields))
    try:
        with cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
            for row in rows.iterator(BATCH):
                copy.write_row(row)
    except (psycopg.DataError, psycopg.IntegrityError) as error:
        cause = error.diag.message_primary or error
        raise Conflict(f"PostgreSQL refuses a row of {table}: {cause}. Nothing moved.") from None
