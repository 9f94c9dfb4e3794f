"""A price that is so far from an earlier one that it looks like a slip of the hand."""

from decimal import Decimal
from typing import NamedTuple

# A misplaced point on a price that also moved a little is not quite a factor of ten.
TENFOLD = 9
# Around zero, ratios and signs say nothing.
SMALLEST_COMPARED = Decimal(1)


class Jump(NamedTuple):
    code: str
    # As in "the price is about 10 times the earlier one".
    relation: str


def jump(price: Decimal, was: Decimal) -> Jump | None:
    if min(abs(price), abs(was)) < SMALLEST_COMPARED:
        return None
    if price * was < 0:
        return Jump("SIGN_FLIPPED", "has the opposite sign to")
    if abs(price) >= TENFOLD * abs(was):
        return Jump("PRICE_TENFOLD", f"is about {price / was:.0f} times")
    if abs(was) >= TENFOLD * abs(price):
        return Jump("PRICE_TENTH", f"is about 1/{was / price:.0f} of")
    return None
