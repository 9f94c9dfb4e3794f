"""How a typed code is matched to a registered one."""

import unicodedata

MAX_CODE_LENGTH = 64

_GREEK = "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο"
_LATIN = "ABEZHIKMNOPTYXo"
_SCRIPTS = str.maketrans(_GREEK, _LATIN), str.maketrans(_LATIN, _GREEK)


def code_key(code: str) -> str:
    """Codes match whatever their case and surrounding spaces."""
    return unicodedata.normalize("NFC", code).strip().casefold()


def look_alikes(code: str) -> list[str]:
    """The code with each letter that the two alphabets share in Latin, and in Greek."""
    return [code.upper().translate(script) for script in _SCRIPTS]


def look_alike_hint(typed: str, registered: str) -> str:
    """A sentence for two codes that differ only by Greek letters that look Latin, or nothing."""
    if look_alikes(typed.strip())[0] != look_alikes(registered)[0]:
        return ""
    return f" It differs from {registered} only by Greek letters that look Latin."
