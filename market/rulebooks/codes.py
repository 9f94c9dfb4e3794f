"""How a typed code is matched to a registered one."""

MAX_CODE_LENGTH = 64


def code_key(code: str) -> str:
    """Codes match whatever their case and surrounding spaces."""
    return code.strip().casefold()
