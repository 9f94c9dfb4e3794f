"""Units and currencies, wherever a table states them, and the power of ten that converts them."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from market.formats.faults import quoted
from market.formats.tables.words import vocabulary, words

_CURRENCIES = {
    **{"€": "EUR", "£": "GBP", "$": "USD"},
    **vocabulary(
        {
            "EUR": "eur, euro, euros, ευρώ",
            "GBP": "gbp, stg, sterling, pound, pounds, λίρες",
            "USD": "usd, dollar, dollars, δολάρια",
        }
    ),
    **{code.lower(): code for code in "BGN CHF CZK DKK HUF JPY NOK PLN RON RSD SEK TRY".split()},  # noqa: SIM905
}
# Each with its power of ten, and its currency where it tells one.
_PARTS_OF_MONEY = {
    **dict.fromkeys(["¢", "c", "ct", "cts", "cent", "cents"], (-2, "")),
    **dict.fromkeys(["eurocent", "eurocents"], (-2, "EUR")),
    **dict.fromkeys(["p", "pence", "gbx"], (-2, "GBP")),
    **{"keur": (3, "EUR"), "k€": (3, "EUR"), "kgbp": (3, "GBP"), "k£": (3, "GBP")},
}
_POWERS = {"w": -6, "kw": -3, "mw": 0, "maw": 0, "gw": 3}
_TOKEN = re.compile(r"(?i)\bk[€£]|[^\W\d_]+|[^\w\s]")
_PER = re.compile(r"(?i)\s*(/|per\b|ανά\b)")


class Unit(NamedTuple):
    """Powers of ten are against the euro or pound, and against the megawatt."""

    text: str = ""
    # It is in one of these.
    currencies: frozenset[str] = frozenset()
    money: int | None = None
    power: int | None = None
    hourly: bool = False
    per: bool = False
    # It has a sign such as %, or contradicts itself.
    is_odd: bool = False

    @property
    def scales(self) -> bool:
        return bool(self.money or self.power)


NO_UNIT = Unit()


class Measure(Enum):
    POWER = "MW"
    PRICE = "a price per MW or MWh"
    COST = "a sum of money"

    def exponent(self, units: Iterable[Unit]) -> int | None:
        """What converts a number in these, which must agree. None if they say nothing of it."""
        units = [unit for unit in units if unit.text]
        named = " and ".join(dict.fromkeys(quoted(unit.text) for unit in units))
        moneys = {unit.money for unit in units} - {None}
        powers = {unit.power for unit in units} - {None}
        if len(moneys) > 1 or len(powers) > 1:
            raise ValueError(f"the units {named} contradict each other")
        money, power = next(iter(moneys), None), next(iter(powers), None)
        if self is Measure.POWER and money is None and any(unit.hourly for unit in units):
            raise ValueError(f"{named} measures energy, and this is a power; give it in MW")
        misplaced = {Measure.POWER: money, Measure.COST: power}.get(self)
        if misplaced is not None or any(unit.is_odd for unit in units):
            raise ValueError(f"{named} is not a unit for this column, which takes {self.value}")
        if self is not Measure.PRICE:
            return power if self is Measure.POWER else money
        if (money and power is None) or (power and money is None):
            raise ValueError(f"{named} is half a unit; write it whole, as in ct/kWh or €/MWh")
        return None if money is None and power is None else (money or 0) - (power or 0)


@lru_cache(maxsize=4096)
def split_unit(text: str) -> tuple[str, Unit]:
    """The text with a space for each word or sign of a unit, and that unit."""
    currencies, parts, powers = set(), set(), set()
    spans: list[tuple[int, int]] = []
    hourly = per = is_odd = False
    for token in _TOKEN.finditer(text):
        name = words(token[0]) if token[0].isalpha() else token[0].lower()
        if name in _CURRENCIES:
            currencies.add(_CURRENCIES[name])
        elif name in _PARTS_OF_MONEY and (name not in "cp" or _PER.match(text, token.end())):
            scale, currency = _PARTS_OF_MONEY[name]
            parts.add(scale)
            currencies.update(filter(None, [currency]))
        elif name.removesuffix("h") in _POWERS:
            powers.add(_POWERS[name.removesuffix("h")])
            hourly |= name.endswith("h")
        elif name in ("h", "hr", "hour") and spans:
            hourly = True
        elif name in ("%", "‰") or unicodedata.category(token[0][0]) == "Sc":
            is_odd = True
        elif _PER.fullmatch(token[0]) or (name in ("-", "·") and powers):
            per = True
        else:
            continue
        spans.append(token.span())
    if not (currencies or parts or powers or is_odd):
        return text, NO_UNIT
    rest = list(text)
    for start, end in spans:
        rest[start:end] = " " * (end - start)
    return "".join(rest), Unit(
        text=text[spans[0][0] : spans[-1][1]],
        currencies=frozenset(currencies),
        money=min(parts, default=0 if currencies else None),
        power=min(powers, default=None),
        hourly=hourly,
        per=per,
        is_odd=is_odd or len(parts) > 1 or len(powers) > 1,
    )


def unit_in(cell: object) -> Unit | None:
    """For a cell that holds a unit and nothing else."""
    rest, unit = split_unit(cell[:100]) if isinstance(cell, str) else ("", NO_UNIT)
    return unit if unit.text and words(rest) in ("", "in", "σε") else None


def parse_unit(cell: object) -> Unit:
    if unit := unit_in(cell):
        return unit
    raise ValueError(f"{quoted(cell)} is no unit or currency that we know, such as MW or EUR/MWh")
