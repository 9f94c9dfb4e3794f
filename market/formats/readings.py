"""What a reader tells of a file that it could read: how it did, and what it left aside."""

from msgspec import Struct

from market.formats.faults import MAX_LISTED

_MORE = "… and more of the kind."


class Reading(Struct):
    # Its format, what each column was taken for, and what was converted.
    account: list[str] = []
    # What was not read, or is in doubt, and could matter.
    notes: list[str] = []

    def tell(self, sentence: str) -> None:
        _add(self.account, sentence)

    def note(self, sentence: str) -> None:
        _add(self.notes, sentence)


def _add(sentences: list[str], sentence: str) -> None:
    sentence = f"{sentence[0].upper()}{sentence[1:]}." if len(sentences) < MAX_LISTED else _MORE
    if sentence not in sentences:
        sentences.append(sentence)
