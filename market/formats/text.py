"""Bytes to text, in the encodings that Greek and English machines save in."""

import codecs
import re

from market.errors import BadInput

MAX_FILE_BYTES = 20 * 1024 * 1024

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
# Greek letters come in runs; a Western accent stands beside small Latin letters.
_GREEK_CLUE = re.compile(rb"[\xc0-\xfe]{2}")
_WESTERN_CLUE = re.compile(rb"[a-z][\xc0-\xff]|[\xc0-\xff][a-z]")
SAMPLE = 1 << 20


def check_size(content: bytes) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise BadInput(f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    if not content:
        raise BadInput("The file is empty.")


def decode(content: bytes, *, code_pages: bool = False) -> str:
    """Unicode; or with `code_pages`, also what a Greek or Western Windows machine saves."""
    marked = marked_encoding(content)
    text = content.decode(marked or "utf-8", errors="replace")
    # Where most letters beyond ASCII are sound UTF-8, the rest is damage and no code page.
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    if code_pages and not marked and 0 < beyond_ascii < 2 * text.count("\ufffd"):
        text = content.decode(_code_page(content), errors="replace")
    if fault := re.search("[\0\ufffd]", text):
        line = text.count("\n", 0, fault.start()) + 1
        raise BadInput(f"line {line}: this is not readable text. Save the file as UTF-8.")
    return text.lstrip("\ufeff")


def marked_encoding(content: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:1000]
    odd, even = head[1::2].count(0), head[::2].count(0)
    if abs(odd - even) > len(head) // 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(content: bytes) -> str:
    greek, western = (len(clue.findall(content[:SAMPLE])) for clue in (_GREEK_CLUE, _WESTERN_CLUE))
    return "cp1252" if western > greek else "cp1253"
