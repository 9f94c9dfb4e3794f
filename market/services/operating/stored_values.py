"""Find tampering that a row's digest cannot show, since the row never reaches it as it is."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import connection
from django.db.models import DecimalField, Field, Model, TextField

from market import models

# Each table of parts, and its column for the record that they belong to.
PARTS: dict[type[Model], str] = {
    **dict.fromkeys([models.BookEntry, models.BookTerms, models.SealedEntity], "book"),
    **dict.fromkeys([models.PricedPeriod, models.UnitOutcome], "calculation"),
}
WHOLES = models.Submission, models.Document, models.Book, models.SchedulingRun, models.Calculation


def parts_of_nothing() -> Iterator[str]:
    for model, name in PARTS.items():
        wholes: Any = model._meta.get_field(name).related_model
        strays = model._default_manager.exclude(**{f"{name}__in": wholes.objects.values("pk")})
        for key in strays.values_list("pk", flat=True):
            yield f"{_name(model, key)}: It was added, or its {name} is missing."


def misspelled() -> Iterator[str]:
    """SQLite keeps any value in any column. Python reads 20260610 as a date; no query finds it."""
    tables: list[type[Model]] = [*WHOLES, *PARTS, models.LedgerEntry]
    for model in tables if connection.vendor == "sqlite" else ():
        fields = model._meta.concrete_fields
        columns = ", ".join(map(_as_stored, fields))
        with connection.cursor() as cursor:
            cursor.execute(
                f'SELECT "{model._meta.pk.column}", {columns} FROM {model._meta.db_table}'
            )
            for key, *values in cursor:
                for field, value in zip(fields, values, strict=True):
                    if value is not None and not _is_as_written(field, value):
                        cause = f"Its {field.column} was changed to something that we never write."
                        yield f"{_name(model, key)}: {cause}"


def _is_long(field: Field[Any, Any]) -> bool:
    return isinstance(field, TextField) or field.get_internal_type() == "BinaryField"


def _as_stored(field: Field[Any, Any]) -> str:
    """The plus sign keeps the driver from converting it."""
    return f'typeof("{field.column}")' if _is_long(field) else f'+"{field.column}"'


def _is_as_written(field: Field[Any, Any], stored: object) -> bool:
    if _is_long(field):
        return stored in ("null", "text" if isinstance(field, TextField) else "blob")
    if isinstance(field, DecimalField):
        return isinstance(stored, int | float)
    try:
        is_instant = field.get_internal_type() == "DateTimeField"
        value = field.to_python(f"{stored}+00:00" if is_instant else stored)
        return bool(field.get_db_prep_value(value, connection) == stored)
    except (ValidationError, ValueError, TypeError, OverflowError):
        return False


def _name(model: type[Model], key: object) -> str:
    return f"Table {model._meta.db_table}, row {key}"
