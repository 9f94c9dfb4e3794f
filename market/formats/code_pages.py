"""Tell a code page by which of them makes the bytes look most like words."""

import re
from collections.abc import Callable

# Those of Windows, Unix, DOS and the Mac. On a tie the earlier wins.
CODE_PAGES = {
    "cp1252": "Windows-1252",
    "cp1253": "Windows-1253",
    "iso8859-7": "ISO 8859-7",
    "iso8859-15": "ISO 8859-15",
    "cp737": "DOS 737",
    "cp869": "DOS 869",
    "cp858": "DOS 850",
    "mac-greek": "Mac Greek",
    "mac-roman": "Mac Roman",
}
MOST_WORDS = 500

_BEYOND_ASCII = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,30}")
_GREEK = re.compile("(?=..)(?:[Α-ΩΆ-Ώ]+|[Α-ΩΆ-Ώ]?[α-ρσ-ωΐά-ίϊ-ώ]*ς?)")
_GREEK_ACCENTS = re.compile("[Ά-Ώΐά-ίό-ώ]")
_WESTERN = re.compile("(?=.*[A-Za-z])(?:[A-ZÀ-Þ]+|[A-ZÀ-Þ]*[a-zß-ÿ]+)")
_COMMON = frozenset("αοιετσνηυρπκμλςάέήίόáéíóúàèäöüñç")
_SIGNS = {**dict.fromkeys("€£", 3), **dict.fromkeys("–—’‘“”«»…°\xa0", 1)}


def code_page_of(content: bytes, sense: Callable[[str], int] | None = None) -> str:
    """`sense` rates a text by what its reader expects in it, and counts before all else."""
    found = dict.fromkeys(_BEYOND_ASCII.findall(content))
    sample = b" ".join(list(found)[:MOST_WORDS])

    def rating(page: str) -> tuple[int, int]:
        expected = sense(content[:20_000].decode(page, errors="replace")) if sense else 0
        pieces = re.findall(r"[^\W\d_]+|[^ ]", sample.decode(page, errors="replace"))
        return expected, sum(_likeness(piece) for piece in pieces if not piece.isascii())

    return max(CODE_PAGES, key=rating)


def _likeness(piece: str) -> int:
    letters = [letter.lower() for letter in piece if not letter.isascii()]
    greek = _GREEK.fullmatch(piece) and len(_GREEK_ACCENTS.findall(piece)) < 2
    if greek or (_WESTERN.fullmatch(piece) and 2 * len(letters) <= len(piece) + 1):
        return sum(1 + (letter in _COMMON) for letter in letters)
    if piece.isalpha():
        return -len(letters) if len(piece) > 1 else 0
    return _SIGNS.get(piece, -2)
