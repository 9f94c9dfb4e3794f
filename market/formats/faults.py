"""Gather all the faults of a file, so that its author can mend them in one go."""

from collections.abc import Iterable

from market.errors import BadInput
from market.rulebooks.periods import runs

MAX_LISTED = 200


class Faults:
    def __init__(self) -> None:
        self.listed: dict[str, None] = {}
        # By their hashes, as a fault may be added twice, and there may be millions.
        self.unlisted: set[int] = set()

    def add(self, place: str, cause: object) -> None:
        fault = f"{place}: {str(cause).rstrip('.')}."
        if len(self.listed) < MAX_LISTED or fault in self.listed:
            self.listed[fault] = None
        else:
            self.unlisted.add(hash(fault))

    def refuse_if_any(self) -> None:
        if self.listed:
            more = [f"… and {len(self.unlisted):,} more faults."] if self.unlisted else []
            raise BadInput(*self.listed, *more)


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= 40 else f"{text[:40]}…")


def rows_in_words(rows: Iterable[int], most: int = 8) -> str:
    spans = [str(first) if first == last else f"{first}–{last}" for first, last in runs(rows)]
    noun = "row" if len(spans) == 1 and spans[0].isdigit() else "rows"
    return f"{noun} {', '.join(spans[:most])}{', …' if len(spans) > most else ''}"
