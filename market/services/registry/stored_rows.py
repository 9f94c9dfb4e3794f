"""Find rows of the registry with one query for each table, however many are asked for."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, TypeVar

from django.db.models import Model

from market import models

M = TypeVar("M", bound=Model)

# The tables that can be large, and the way from each to its entity's code.
_ENTITY_PATHS: dict[type[Model], str] = {
    models.Entity: "code",
    models.Ownership: "entity",
    models.Mode: "entity",
    models.Characteristics: "mode__entity",
}


class StoredRows:
    def __init__(self, entities: Collection[str] | None = None) -> None:
        """With `entities`, no others will be asked for."""
        self._entities = entities
        self._rows: dict[type[Model], list[Any]] = {}
        self._indexes: dict[tuple[type[Model], tuple[str, ...]], dict[object, list[Any]]] = {}

    def find(self, model: type[M], **key: object) -> list[M]:
        names = tuple(key)
        if (model, names) not in self._indexes:
            index = self._indexes[model, names] = defaultdict(list)
            for row in self._all(model):
                index[_values(row, names)].append(row)
        wanted = tuple(value.pk if isinstance(value, Model) else value for value in key.values())
        return self._indexes[model, names][wanted]

    def add(self, row: Model) -> None:
        """A row that has just been made, after `find` did not find it."""
        self._rows[type(row)].append(row)
        for (model, names), index in self._indexes.items():
            if isinstance(row, model):
                index[_values(row, names)].append(row)

    def _all(self, model: type[Model]) -> list[Any]:
        if model not in self._rows:
            rows = model._default_manager.all()
            if self._entities is not None and model in _ENTITY_PATHS:
                rows = rows.filter(**{f"{_ENTITY_PATHS[model]}__in": self._entities})
            self._rows[model] = list(rows)
        return self._rows[model]


def _values(row: Model, names: tuple[str, ...]) -> tuple[object, ...]:
    return tuple(map(row.serializable_value, names))
