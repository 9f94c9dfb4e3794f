"""Strict scalars. Strawberry's own accept NaN, and instants with no offset."""

import base64
import binascii
from collections.abc import Callable
from datetime import UTC, date, datetime
from decimal import Decimal, InvalidOperation
from typing import Any, NewType, TypeVar

import strawberry
from graphql import FloatValueNode, IntValueNode, StringValueNode, ValueNode

from market.api.quick_curves import ReadCurves
from market.rulebooks.numbers import parse_decimal, plain
from market.rulebooks.periods import parse_day, parse_instant

T = TypeVar("T")
Base64 = NewType("Base64", bytes)


class WholeNumber(int):
    """A JSON number such as 1.0: an Int takes it, and a Decimal keeps its digits."""

    exact: Decimal

    def __str__(self) -> str:
        return str(self.exact)


def json_number(text: str) -> Decimal | WholeNumber:
    """One with a point or an exponent, which as a float would lose digits."""
    try:
        exact = Decimal(text)
    except InvalidOperation:
        raise ValueError("a number is out of range") from None
    if exact.adjusted() >= 15 or exact != exact.to_integral_value():
        return exact
    whole = WholeNumber(exact)
    whole.exact = exact
    return whole


def decimal_value(value: object) -> Decimal:
    value = value.exact if isinstance(value, WholeNumber) else value
    if isinstance(value, Decimal) and -100 <= value.adjusted() < 15:
        return parse_decimal(plain(value))
    if isinstance(value, str | int | Decimal):
        return parse_decimal(str(value))
    raise ValueError("give a decimal number, such as 85.10")


def _decimal_literal(node: ValueNode, variables: object = None) -> Decimal:
    if isinstance(node, FloatValueNode) and len(node.value.lower().partition("e")[2]) < 5:
        return decimal_value(Decimal(node.value))
    return decimal_value(node.value if isinstance(node, IntValueNode | StringValueNode) else None)


def _from_text(parse: Callable[[str], T]) -> Callable[[object], T]:
    def parse_value(value: object) -> T:
        if not isinstance(value, str):
            raise ValueError("give it as a string")
        return parse(value)

    return parse_value


def _bytes(text: str) -> bytes:
    try:
        return base64.b64decode("".join(text.split()), validate=True)
    except (binascii.Error, ValueError):
        raise ValueError("this is not base64") from None


SCALARS: dict[object, Any] = {
    Decimal: strawberry.scalar(
        name="Decimal",
        description="An exact number. Send a string of digits or a JSON number; a string returns.",
        serialize=plain,
        parse_value=lambda value: value if isinstance(value, ReadCurves) else decimal_value(value),
        parse_literal=_decimal_literal,
    ),
    date: strawberry.scalar(
        name="Date",
        description="A day from 2000 to 2099, as 2026-04-29.",
        serialize=date.isoformat,
        parse_value=_from_text(parse_day),
    ),
    datetime: strawberry.scalar(
        name="DateTime",
        description="An instant with its offset, as 2026-04-28T16:45:00+03:00. It returns in UTC.",
        serialize=lambda moment: moment.astimezone(UTC).isoformat(),
        parse_value=_from_text(parse_instant),
    ),
    Base64: strawberry.scalar(
        name="Base64",
        description="The bytes of a file, in base64.",
        serialize=lambda content: base64.b64encode(content).decode(),
        parse_value=_from_text(_bytes),
    ),
}
