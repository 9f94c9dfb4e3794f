"""JSON from outside, with exact numbers, and with no key given twice."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import msgspec

from market.errors import BadInput
from market.formats.faults import Faults, quoted


class _Pairs(list[tuple[str, Any]]):
    """An object as it was written."""


def parse_json(text: str) -> object:
    try:
        value = msgspec.json.Decoder(float_hook=Decimal).decode(text)
        # msgspec tells more exactly what is malformed, but keeps the last of a repeated key.
        written = json.loads(text, object_pairs_hook=_Pairs, parse_int=str, parse_float=str)
        faults = Faults()
        for place, key in _repeats(written, ""):
            faults.add(place or "at the top", f"the key {quoted(key)} is repeated; keep one")
    except RecursionError:
        raise BadInput("The JSON is nested too deeply.") from None
    except (msgspec.ValidationError, ArithmeticError):
        raise BadInput("The JSON holds a number that is too large to read.") from None
    except msgspec.DecodeError as error:
        offset = re.search(r"byte (\d+)", str(error))
        line = text.encode()[: int(offset[1]) if offset else None].count(b"\n") + 1
        raise BadInput(f"line {line}: {error}") from None
    faults.refuse_if_any()
    return value


def _repeats(value: object, place: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, _Pairs):
        counts = Counter(key for key, _ in value)
        yield from ((place, key) for key, count in counts.items() if count > 1)
        for key, part in value:
            yield from _repeats(part, f"{place}.{key[:40]}".lstrip("."))
    elif isinstance(value, list):
        for index, part in enumerate(value):
            yield from _repeats(part, f"{place}[{index}]")
