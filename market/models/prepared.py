"""Queries whose SQL is written once. Each call still reads the database; no row is ever cached.

Django takes ten times as long to write one of a submission's queries as the database to answer it.
"""

from collections.abc import Callable, Collection
from copy import copy
from datetime import date
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Expression, Field, QuerySet

R = TypeVar("R")
Argument = str | int | date


class _Position(NamedTuple):
    index_: int


class _Placeholder(Expression):
    def __init__(self, index: int) -> None:
        super().__init__(output_field=Field())
        self.index = index

    def as_sql(self, *_: Any) -> Any:
        return "%s", [_Position(self.index)]


def prepared(write: Callable[..., QuerySet[Any, R]]) -> Callable[..., list[R]]:
    """`write` gets a placeholder for each value, and a list of them for each collection."""

    @lru_cache(maxsize=32)
    def compiled(sizes: tuple[int | None, ...]) -> tuple[QuerySet[Any, R], Any, str, Any]:
        placeholders = map(_Placeholder, count())
        rows = write(
            *(
                next(placeholders) if n is None else [next(placeholders) for _ in range(n)]
                for n in sizes
            )
        )
        compiler = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        sql, parameters = compiler.as_sql()
        return rows, compiler, sql, parameters

    def run(*arguments: Argument | Collection[Argument]) -> list[R]:
        sizes = tuple(None if isinstance(given, Argument) else len(given) for given in arguments)
        if 0 in sizes:
            return []
        template, compiler, sql, parameters = compiled(sizes)
        connection = connections[DEFAULT_DB_ALIAS]
        values = [
            connection.ops.adapt_datefield_value(value) if isinstance(value, date) else value
            for given in arguments
            for value in ([given] if isinstance(given, Argument) else given)
        ]
        bound = tuple(values[p.index_] if isinstance(p, _Position) else p for p in parameters)
        compiler = copy(compiler)
        compiler.connection, compiler.as_sql = connection, lambda: (sql, bound)
        rows = template.all()
        rows.query.get_compiler = lambda *_, **__: compiler  # type: ignore[method-assign]
        return list(rows)

    return run
