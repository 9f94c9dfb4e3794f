"""Strict scalars. Strawberry's own accept NaN, and instants with no offset."""

import base64
import binascii
import re
from collections.abc import Callable
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any, NewType, TypeVar

import strawberry
from graphql import FloatValueNode, IntValueNode, StringValueNode, ValueNode

from market.rulebooks.numbers import PLAIN_DECIMAL, parse_decimal, plain
from market.rulebooks.periods import parse_day, parse_instant

T = TypeVar("T")
Base64 = NewType("Base64", bytes)

_ALL_PLAIN = re.compile(f"(?:{PLAIN_DECIMAL},)*+")


def decimal_value(value: object) -> Decimal:
    """A JSON number arrives as a Decimal that holds all of its digits."""
    if isinstance(value, Decimal) and -100 <= value.adjusted() < 15:
        return parse_decimal(plain(value))
    if isinstance(value, str | int | Decimal):
        return parse_decimal(str(value))
    raise ValueError("give a decimal number, such as 85.10")


def decimal_values(values: list[Any]) -> list[Decimal]:
    """The same as `decimal_value` of each, with one match for the whole list."""
    try:
        texts, joined = values, ",".join(values) + ","
    except TypeError:
        texts = list(map(str, values))
        joined = ",".join(texts) + ","
    if joined.count(",") == len(texts) and _ALL_PLAIN.fullmatch(joined):
        return list(map(Decimal, texts))
    return list(map(decimal_value, values))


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
        parse_value=decimal_value,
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
