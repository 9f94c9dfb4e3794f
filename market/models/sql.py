"""Plain SQL, above all for the few reads and writes of every submission.

Django takes ten times as long to write one of those as the database takes to answer it.
"""

from collections.abc import Sequence, Sized
from typing import Any

from django.db import connection
from django.db.models import Model


def rows(statement: str, *values: Any) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return list(cursor.fetchall())


def places(values: Sized) -> str:
    """For `IN (…)`."""
    return ", ".join(["%s"] * len(values)) or "NULL"


def insert(new: Sequence[Model]) -> None:
    """Rows of one table, whose keys nobody needs afterwards."""
    if not new:
        return
    row = new[0]
    if len(new) > 1:
        type(row)._default_manager.bulk_create(new)
        return
    fields = [field for field in row._meta.concrete_fields if not field.primary_key]
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = [field.get_db_prep_save(getattr(row, field.attname), connection) for field in fields]
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {row._meta.db_table} ({columns}) VALUES ({places(values)})", values
        )


def refresh_statistics(table: type[Model], *columns: str) -> None:
    """PostgreSQL takes a value that it has not counted for a rare one, and plans accordingly."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {table._meta.db_table} ({', '.join(columns)})")
