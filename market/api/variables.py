"""Coerce a request's variables.

graphql-core walks the type and builds a path for each of an offer's 3,840 numbers. Here each input
type is turned once into a function for well-formed values. On anything else it gives up, and
graphql-core does the work again, to say what is wrong and where.
"""

from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cache, partial
from typing import Any

import strawberry
from graphql import (
    GraphQLError,
    GraphQLInputObjectType,
    GraphQLList,
    GraphQLNonNull,
    GraphQLSchema,
    OperationDefinitionNode,
    Undefined,
    get_variable_values,
    type_from_ast,
)
from strawberry.types.base import StrawberryObjectDefinition

from market.api.scalars import SCALARS, decimal_values

Coerce = Callable[[Any], Any]
MAX_ERRORS = 20


def build_inputs_while_coercing(schema: strawberry.Schema) -> None:
    """Strawberry would walk each coerced input once more, looking up every field's name and type.

    So graphql-core makes the instances, and Strawberry is told to pass them on like scalars.
    """
    converter = schema.schema_converter
    for known in converter.type_map.values():
        kind, definition = known.implementation, known.definition
        if isinstance(kind, GraphQLInputObjectType) and isinstance(
            definition, StrawberryObjectDefinition
        ):
            for field in definition.fields:
                kind.fields[
                    schema.config.name_converter.from_field(field)
                ].out_name = field.python_name
            kind.out_type = partial(_instance, definition.origin)  # type: ignore[method-assign]
            converter.scalar_registry[definition.origin] = SCALARS[Decimal]  # type: ignore[index]


def _instance(cls: type, values: dict[str, Any]) -> Any:
    """graphql-core calls this even after it has reported that a field is missing."""
    try:
        return cls(**values)
    except TypeError:
        return Undefined


def coerced(
    schema: GraphQLSchema, operation: OperationDefinitionNode, given: dict[str, Any]
) -> dict[str, Any] | list[GraphQLError]:
    definitions = operation.variable_definitions or ()
    try:
        quick = {
            name: _coercer(type_from_ast(schema, definition.type))(given[name])
            for definition in definitions
            if (name := definition.variable.name.value) in given
        }
    except (GraphQLError, ValueError, TypeError, KeyError):
        quick = {}
    rest = [d for d in definitions if d.variable.name.value not in quick]
    values = get_variable_values(schema, rest, given, max_errors=MAX_ERRORS)
    return values if isinstance(values, list) else values | quick


def _coercer(kind: Any) -> Coerce:
    if isinstance(kind, GraphQLNonNull):
        return _of_values(kind.of_type)
    coerce = _of_values(kind)
    return lambda value: None if value is None else coerce(value)


def _of_values(kind: Any) -> Coerce:
    """Each of these refuses a null."""
    if isinstance(kind, GraphQLList):
        if str(kind.of_type) == "Decimal!":
            return lambda values: decimal_values(_checked(values, list))
        item = _coercer(kind.of_type)
        return lambda values: list(map(item, _checked(values, list)))
    parse: Coerce = (
        _of_objects(kind) if isinstance(kind, GraphQLInputObjectType) else kind.parse_value
    )
    return parse


@cache
def _of_objects(kind: GraphQLInputObjectType) -> Coerce:
    fields: Mapping[str, Any] = kind.fields
    coercers = {name: (field.out_name, _coercer(field.type)) for name, field in fields.items()}

    def coerce(given: Any) -> Any:
        """The class itself supplies the defaults, and notices a missing field."""
        values = {}
        for name, value in _checked(given, dict).items():
            attribute, coerce_field = coercers[name]
            values[attribute] = coerce_field(value)
        if (instance := kind.out_type(values)) is Undefined:
            raise ValueError
        return instance

    return coerce


def _checked(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError
    return value
