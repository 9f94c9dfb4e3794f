"""Plain SQL, for the few reads of every submission.

Django takes ten times as long to write one of these as the database takes to answer it.
"""

from collections.abc import Sized
from typing import Any

from django.db import connection


def rows(statement: str, *values: Any) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(statement, values)
        return list(cursor.fetchall())


def places(values: Sized) -> str:
    """For `IN (…)`."""
    return ", ".join(["%s"] * len(values)) or "NULL"
