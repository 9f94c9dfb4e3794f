"""Recovery codes, and the form in which they are stored."""

import base64
import hashlib
import secrets

# A code has 48 random bits, so this makes a search of them cost more than 2 ** 64 hashes.
ROUNDS = 100_000


def new_code() -> str:
    return secrets.token_hex(6)


def stored_form(code: str, user_id: int) -> str:
    """16 characters, which is what django-otp has room for."""
    salt = f"offerbook recovery code of user {user_id}".encode()
    digest = hashlib.pbkdf2_hmac("sha256", code.encode(), salt, ROUNDS, dklen=10)
    return base64.b32encode(digest).decode().lower()
