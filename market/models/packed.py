"""Rulebook values kept as JSON in one text column, with their decimals exact."""

import zlib
from collections.abc import Sequence
from typing import Any, Generic, TypeVar

import msgspec
from django.db import models

T = TypeVar("T")

LONG = 20_000


def pack(value: object) -> str:
    return msgspec.json.encode(value).decode()


def pack_large(value: object, column: str) -> dict[str, str | bytes]:
    """For a JSON column that has a compressed twin, which takes the value if it is long."""
    text = msgspec.json.encode(value)
    if len(text) < LONG:
        return {column: text.decode()}
    return {column: "", _twin_of(column): zlib.compress(text, 1)}


def _twin_of(column: str) -> str:
    return column.replace("_json", "_zlib")


class Unpacked(Generic[T]):
    """Reads a JSON column as values, once and only when asked."""

    def __init__(self, column: str, kind: Any) -> None:
        self.column = column
        self.decoder = msgspec.json.Decoder(kind)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, row: models.Model | None, owner: type) -> T:
        if row is None:
            return self  # type: ignore[return-value]
        text = getattr(row, self.column)
        if text == "" and hasattr(row, _twin_of(self.column)):
            text = zlib.decompress(getattr(row, _twin_of(self.column)))
        value: T = self.decoder.decode("null" if text is None else text)
        row.__dict__[self.name] = value
        return value


def load_deferred(rows: Sequence[models.Model], *columns: str) -> None:
    """Fetch long columns that a query left out, for all of these rows at once."""
    lacking = [row for row in rows if columns[0] not in row.__dict__]
    if lacking:
        table = type(lacking[0])._default_manager.filter(pk__in={row.pk for row in lacking})
        found = {pk: values for pk, *values in table.values_list("pk", *columns)}
        for row in lacking:
            row.__dict__.update(zip(columns, found[row.pk], strict=True))


def insert_long(rows: Sequence[models.Model]) -> None:
    """One statement for each: a batch goes to PostgreSQL as arrays, which are slow when long."""
    if rows:
        type(rows[0])._default_manager.bulk_create(rows, batch_size=1)
