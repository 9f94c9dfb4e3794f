"""Words as people type them: in any case, and with or without accents and punctuation."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TypeVar

from market.formats.faults import quoted

T = TypeVar("T")


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Lower case, with no accents or punctuation: `Τιμή (€/MWh)` gives `τιμη mwh`."""
    bare = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+|[0-9]+", "".join(bare).casefold()))


def word_set(text: str) -> frozenset[str]:
    return frozenset(words(text).split())


def vocabulary(meanings: Mapping[T, str]) -> dict[str, T]:
    """From each meaning's spellings, separated by commas, to a lookup by `words`."""
    return {words(name): key for key, names in meanings.items() for name in names.split(",")}


def chosen(choices: Mapping[str, T], advice: str) -> Callable[[object], T]:
    def choose(cell: object) -> T:
        if (key := words(str(cell)[:100])) not in choices:
            raise ValueError(f"{quoted(cell)} is not known; use {advice}")
        return choices[key]

    return choose
