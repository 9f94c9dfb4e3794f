"""Exact numbers. Prices and quantities are decimals from the first byte to the last."""

import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal

Numbers = tuple[Decimal, ...]

ZERO = Decimal(0)
TENTH = Decimal("0.1")
CENT = Decimal("0.01")
THOUSANDTH = Decimal("0.001")

# Far more decimals than any rule allows, so that too many is a ground and not a syntax error.
PLAIN_DECIMAL = r"[-+]?+[0-9]{1,15}+(?:\.[0-9]{1,100}+)?+"
_is_plain = re.compile(PLAIN_DECIMAL).fullmatch

# The default context keeps 28 digits, and would round a sender's stray decimals away.
_EXACT = Context(prec=130)
add, subtract = _EXACT.add, _EXACT.subtract
# For text that is known to be plain. It takes a quarter less time than `Decimal`.
from_plain = _EXACT.create_decimal


@dataclass(frozen=True)
class Limits:
    minimum: Decimal
    maximum: Decimal

    def hold(self, price: Decimal) -> Decimal:
        return min(max(price, self.minimum), self.maximum)


def parse_decimal(text: str) -> Decimal:
    """Read digits with an optional sign and point; `Decimal` alone also takes NaN and 1_0."""
    if not _is_plain(text):
        raise ValueError(f"{text[:40]!r} is not a plain decimal number, such as 85.10")
    return Decimal(text)


def plain(value: Decimal) -> str:
    """The number as it was typed, never with an exponent."""
    return format(value, "f")


def trimmed(value: Decimal) -> Decimal:
    """The same number without trailing zeros."""
    text = plain(value)
    return Decimal(text.rstrip("0")) if "." in text else value


def rounded(value: Decimal, unit: Decimal) -> Decimal:
    """Round as in commerce: halves go away from zero, and zero has no sign."""
    return value.quantize(unit, ROUND_HALF_UP) + ZERO
