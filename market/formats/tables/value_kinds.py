"""What kind of thing a cell holds, when its heading does not say."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time, timedelta
from enum import StrEnum

from market.formats.tables.cells import Unread
from market.formats.tables.dates import Start, parse_day, parse_periods
from market.formats.tables.numbers import is_number
from market.formats.tables.units import unit_in
from market.formats.tables.words import vocabulary, words
from market.formats.tables.zones import is_only_a_zone

MOST_VALUES = 300


class Kind(StrEnum):
    """In the order in which they matter."""

    PRODUCT = "products"
    UNIT = "units or currencies"
    WITHHELD = "words that hold a row back"
    TERM = "terms of an offer"
    DATE = "dates"
    TIME = "times"
    ZONE = "time zones"
    NUMBER = "numbers"
    YES = "yes"
    NO = "no"
    UNREAD = "errors or formulas with no value"
    TEXT = "remarks"


# These search what `words` gives.
PRODUCT_WORD = re.compile(r"\b(?:[am]? ?frr|fcr|rr|εδσ|[αχ]εασ)(?:up|down|dn)?\b")
CAPACITY_WORD = re.compile(r"\b(?:capacity|reserves?|εφεδρει\w+|ισχυοσ|ισχυσ)\b(?! (?:of )?[0-9])")
_WITHHOLDING = re.compile(r"(?:ακυρ|διαγρ|διεγρ|ανενεργ|προχειρ)\w+")
_WORDS = vocabulary(
    {
        Kind.WITHHELD: "cancel, cancelled, canceled, delete, deleted, withdraw, withdrawn, draft, "
        "inactive, disabled, ignore, skip, exclude, excluded, void, unavailable, do not submit, "
        "do not send, hold, on hold, suspended, paused, removed, obsolete, superseded, σε αναμονή",
        Kind.TERM: "indivisible, block, linked, exclusive, all or nothing, cumulative, simple, "
        "non divisible, not divisible, block bid, block offer, fill or kill, day complex, "
        "default complex, αδιαίρετη, μη διαιρετή, αθροιστική",
        Kind.YES: "yes, y, true, ναι",
        Kind.NO: "no, n, false, όχι",
    }
)


def kinds_of(values: Sequence[object]) -> dict[Kind, object]:
    """An example of each kind, the one that matters most first."""
    texts = [value for value in values if isinstance(value, str) and not value[0].isdigit()]
    found: dict[Kind, object] = {}
    for value in (*values[:MOST_VALUES], *texts[: 10 * MOST_VALUES]):
        found.setdefault(kind_of(value), value)
    return {kind: found[kind] for kind in Kind if kind in found}


def kind_of(cell: object) -> Kind:
    if isinstance(cell, Unread):
        return Kind.UNREAD
    if isinstance(cell, datetime | time | timedelta):
        return Kind.TIME
    if isinstance(cell, date):
        return Kind.DATE
    text = str(cell)[:100]
    if _gives(parse_day, text) and (
        not is_number(cell) or re.match("20[0-9]{6}|4[6-9][0-9]{3}", text)
    ):
        return Kind.DATE
    if is_number(cell):
        return Kind.NUMBER
    if periods := _gives(parse_periods, text):
        return {Start: Kind.TIME, tuple: Kind.NUMBER}.get(type(periods), Kind.TEXT)
    if (bare := words(text)) in _WORDS:
        return _WORDS[bare]
    if _WITHHOLDING.fullmatch(bare):
        return Kind.WITHHELD
    if PRODUCT_WORD.search(bare) or CAPACITY_WORD.search(bare):
        return Kind.PRODUCT if len(bare.split()) <= 3 else Kind.TERM
    # ENTSO-E's codes, such as A96 for aFRR.
    if re.fullmatch("[AB][0-9]{2}", text):
        return Kind.TERM
    if unit_in(text):
        return Kind.UNIT
    return Kind.ZONE if is_only_a_zone(text) else Kind.TEXT


def _gives(parse: Callable[[object], object], text: str) -> object:
    try:
        return parse(text)
    except ValueError:
        return None
