"""Read the curves in a request's variables at once, which more than halves a submission's time.

graphql-core and Strawberry would each walk an offer's 3,840 numbers one by one. So a well-formed
list of curves is read here, and passes both as a single stand-in curve, whose one quantity the
Decimal scalar lets through. Anything else is left to the libraries, to take or to explain.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, Protocol

import msgspec
from graphql import GRAPHQL_MAX_INT, GRAPHQL_MIN_INT
from msgspec import Meta, Struct

from market.rulebooks.greece.curves import Curve
from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import PLAIN_DECIMAL, from_plain

# Enough to reach variables.offers[n].energy.curves.
DEPTH = 4
_ALL_PLAIN = re.compile(f"(?:{PLAIN_DECIMAL},)*+")
_Int = Annotated[int, Meta(ge=GRAPHQL_MIN_INT, le=GRAPHQL_MAX_INT)]


@dataclass(frozen=True)
class ReadCurves:
    curves: tuple[Curve, ...]


class _Sent(Struct, rename="camel", forbid_unknown_fields=True, gc=False):
    direction: Direction
    from_period: _Int
    quantities: list[Any]
    prices: list[Any]
    to_period: _Int | None = None
    indivisible: list[Any] | None = None


class _CurveInput(Protocol):
    quantities: list[Decimal]

    def as_rule(self) -> Curve: ...


def with_stand_ins(value: Any, depth: int = DEPTH) -> Any:
    """Every input field that is named `curves` is a list of CurveInput."""
    if depth and isinstance(value, list):
        return [with_stand_ins(item, depth - 1) for item in value]
    if depth and isinstance(value, dict):
        return {
            name: _stand_in(inner) if name == "curves" else with_stand_ins(inner, depth - 1)
            for name, inner in value.items()
        }
    return value


def curves_of(given: Sequence[_CurveInput]) -> tuple[Curve, ...]:
    first: object = given[0].quantities[0] if given and given[0].quantities else None
    if isinstance(first, ReadCurves):
        return first.curves
    return tuple(curve.as_rule() for curve in given)


def _stand_in(given: Any) -> Any:
    try:
        read = ReadCurves(_read(msgspec.convert(given, list[_Sent])))
    except (msgspec.ValidationError, ValueError):
        return given
    return [{"direction": "UP", "fromPeriod": 1, "quantities": [read], "prices": []}]


def _read(sent: list[_Sent]) -> tuple[Curve, ...]:
    texts: list[Any] = []
    for one in sent:
        texts += one.quantities
        texts += one.prices
        texts += one.indivisible or ()
    numbers, end, curves = _decimals(texts), 0, []
    for one in sent:
        start, prices = end, end + len(one.quantities)
        parts = prices + len(one.prices)
        end = parts + len(one.indivisible or ())
        curves.append(
            Curve(
                direction=one.direction,
                from_period=one.from_period,
                to_period=one.from_period if one.to_period is None else one.to_period,
                quantities=numbers[start:prices],
                prices=numbers[prices:parts],
                indivisible=numbers[parts:end],
            )
        )
    return tuple(curves)


def _decimals(texts: list[Any]) -> tuple[Decimal, ...]:
    try:
        joined = ",".join([*texts, ""])
    except TypeError:
        return _decimals(list(map(str, texts)))
    if joined.count(",") != len(texts) or not _ALL_PLAIN.fullmatch(joined):
        raise ValueError
    return tuple(map(from_plain, texts))
