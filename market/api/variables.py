"""Coerce a request's variables.

graphql-core walks the type and builds a path for each of an offer's 3,840 numbers. Here each input
type is turned once into a function for well-formed values. On anything else it gives up, and
graphql-core does the work again, to say what is wrong and where.
"""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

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

from market.api.scalars import decimal_values

Coerce = Callable[[Any], Any]
MAX_ERRORS = 20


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
    required = isinstance(kind, GraphQLNonNull)
    coerce = _of_values(kind.of_type if required else kind)

    def or_null(value: Any) -> Any:
        if value is not None:
            return coerce(value)
        if required:
            raise ValueError
        return None

    return or_null


def _of_values(kind: Any) -> Coerce:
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
    coercers = {name: _coercer(field.type) for name, field in fields.items()}
    defaults = {n: f.default_value for n, f in fields.items() if f.default_value is not Undefined}
    required = {
        n for n, f in fields.items() if isinstance(f.type, GraphQLNonNull)
    } - defaults.keys()

    def coerce(given: Any) -> dict[str, Any]:
        if not required <= _checked(given, dict).keys():
            raise ValueError
        return defaults | {name: coercers[name](value) for name, value in given.items()}

    return coerce


def _checked(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError
    return value
