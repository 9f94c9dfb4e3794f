"""Bytes to text."""

from market.errors import BadInput


def decode(content: bytes) -> str:
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise BadInput(f"line {line}: the file is not UTF-8 text.") from None
