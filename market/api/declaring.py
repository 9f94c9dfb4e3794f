"""Declare GraphQL types with their docstrings as descriptions.

A type's fields are read off whatever object its parent's resolver returns, a row or a rulebook
value, which reaches a method as `root`.
"""

import inspect
from collections.abc import Callable
from enum import Enum
from typing import Any, TypeVar, dataclass_transform

import strawberry
from strawberry.types import get_object_definition
from strawberry.utils.str_converters import to_camel_case

C = TypeVar("C", bound=type)


def described(text: str, **options: Any) -> Any:
    return strawberry.field(description=text, **options)


def column(attribute: str, text: str) -> Any:
    """A field that the row has under another name, or that only some rows have."""
    return strawberry.field(description=text, resolver=lambda root: getattr(root, attribute, None))


def row_id() -> Any:
    return column("uid", "Its identifier.")


@dataclass_transform(kw_only_default=True)
def output(cls: C) -> C:
    return strawberry.type(cls, description=_doc(cls))


@dataclass_transform(kw_only_default=True, field_specifiers=(described,))
def input_type(cls: C) -> C:
    return strawberry.input(cls, description=_doc(cls))


@dataclass_transform(kw_only_default=True, field_specifiers=(described,))
def bulk_input_type(cls: C) -> C:
    """For records of scalars that come by the thousand: Strawberry need not look into each."""
    definition = get_object_definition(input_type(cls), strict=True)
    names = {to_camel_case(one.python_name): one.python_name for one in definition.fields}
    definition.from_input = lambda kind, given, _: kind(**{names[n]: given[n] for n in given})
    return cls


def field(graphql_type: Any = None) -> Callable[[Callable[..., Any]], Any]:
    """`graphql_type` is for a resolver that returns rows or values, and not the type itself."""
    return lambda resolver: strawberry.field(
        resolver, description=_doc(resolver), graphql_type=graphql_type
    )


def enum(cls: type[Enum], text: str, name: str | None = None, **values: str) -> None:
    strawberry.enum(cls, name=name, description=text)
    for value in cls.__strawberry_definition__.values:  # type: ignore[attr-defined]
        value.description = values[value.name]


def _doc(thing: object) -> str:
    return inspect.cleandoc(thing.__doc__ or "")
