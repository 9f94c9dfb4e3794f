"""Bytes to text, in the encodings that Greek and English machines save in."""

import codecs
import re
from collections.abc import Callable

from market.errors import BadInput
from market.formats.code_pages import CODE_PAGES, code_page_of

MAX_FILE_BYTES = 20 * 1024 * 1024

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
SAMPLE = 1 << 22


def check_size(content: bytes) -> None:
    if len(content) > MAX_FILE_BYTES:
        raise BadInput(f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    if not content:
        raise BadInput("The file is empty.")


def decode(content: bytes, *, code_pages: bool = False) -> str:
    """Unicode; or with `code_pages`, also what older Greek and Western programs save."""
    encoding = encoding_of(content) if code_pages else marked_encoding(content)
    return decode_as(content, encoding or "utf-8")


def decode_as(content: bytes, encoding: str) -> str:
    text = content.decode(encoding, errors="replace")
    if fault := re.search("[\0\ufffd]", text):
        line = text.count("\n", 0, fault.start()) + 1
        raise BadInput(f"line {line}: this is not readable text. Save the file as UTF-8.")
    return text.lstrip("\ufeff")


def encoding_of(content: bytes, sense: Callable[[str], int] | None = None) -> str:
    if marked := marked_encoding(content):
        return marked
    if content.isascii():
        return "utf-8"
    text = content.decode(errors="replace")
    # Where most letters beyond ASCII are sound UTF-8, the rest is damage and no code page.
    beyond_ascii = len(text) - len(text.encode("ascii", errors="ignore"))
    if beyond_ascii >= 2 * text.count("\ufffd"):
        return "utf-8"
    return code_page_of(content[:SAMPLE], sense)


def encoding_in_words(encoding: str) -> str:
    return CODE_PAGES.get(encoding) or encoding.upper().removesuffix("-SIG")


def beginning(content: bytes) -> str:
    """Enough of the text to tell its format by."""
    head = content[:4000].decode(marked_encoding(content) or "latin-1", errors="ignore")
    return head.lstrip("\ufeff \t\r\n")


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
