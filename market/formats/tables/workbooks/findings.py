"""What an inspector finds in a workbook, beyond the values of its cells."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache

from market.formats.tables.cells import Merge, Position

_TOKEN = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(?i:general)|(.)', re.S
)
SCALED = "in thousands"


@dataclass
class SheetFindings:
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    suffixes: dict[Position, str] = field(default_factory=dict)
    struck: set[Position] = field(default_factory=set)
    errors: dict[Position, str] = field(default_factory=dict)
    # Formulas with no stored value at all, and those with 0 or empty text, each with its text.
    valueless: dict[Position, str] = field(default_factory=dict)
    zeros: dict[Position, str] = field(default_factory=dict)
    blanks: dict[Position, str] = field(default_factory=dict)


@dataclass
class Findings:
    format: str
    sheets: defaultdict[str, SheetFindings] = field(
        default_factory=lambda: defaultdict(SheetFindings)
    )
    # Whether the program that saved it is one that calculates, and not a library that does not.
    was_calculated: bool = True
    # Whether any formula has a value other than those that libraries leave in the place of one.
    has_results: bool = False
    calculates_by_hand: bool = False

    def add_formula(self, sheet: str, position: Position, text: str, value: object) -> None:
        found = self.sheets[sheet]
        if value is None:
            found.valueless[position] = text
        elif value == "":
            found.blanks[position] = text
        elif value == 0:
            found.zeros[position] = text
        else:
            self.has_results = True


@lru_cache(maxsize=1024)
def suffix_of(number_format: str) -> str:
    """The words and signs that a format shows beside a positive number."""
    shown, digits = [], ""
    for token in _TOKEN.finditer(number_format[:255]):
        if token[4] == ";":
            break
        if token[4] and token[4].isascii() and token[4] not in "$%/ ":
            digits += token[4]
        else:
            shown.append(next(filter(None, token.groups()), ""))
    if re.search("[ymdhs]", digits, re.IGNORECASE):
        return ""
    return SCALED if re.search("[0#?],+$", digits) else "".join(shown).strip(" \xa0-+()/")
