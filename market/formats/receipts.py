"""Statements signed with Ed25519: a submission's receipt, and the digest of a ledger entry."""

import base64
import hashlib
import re
import secrets
from collections.abc import Mapping

import msgspec
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from msgspec import Struct

from market.errors import BadInput
from market.formats.text import decode

FORMAT, DIGEST_FORMAT = "offerbook-receipt-1", "offerbook-digest-1"
_PEM = re.compile(r"-----BEGIN PUBLIC KEY-----.*?-----END PUBLIC KEY-----", re.DOTALL)


class Receipt(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    """`sent` is the text whose digest the statement holds. Without it, a receipt has no prices."""

    statement: dict[str, str | list[str] | None]
    signature: str
    sent: str | None = None


def sha256(content: str | bytes) -> str:
    raw = content.encode(errors="surrogatepass") if isinstance(content, str) else content
    return hashlib.sha256(raw).hexdigest()


def fingerprint(key: Ed25519PublicKey) -> str:
    return sha256(key.public_bytes_raw())[:16]


def public_pem(key: Ed25519PublicKey) -> str:
    form = serialization.PublicFormat.SubjectPublicKeyInfo
    return key.public_bytes(serialization.Encoding.PEM, form).decode()


def salted(sent: str) -> str:
    """A JSON object with a random key added, so that its digest confirms no guess at the rest."""
    return f'{sent[:-1]},"salt":"{new_salt()}"}}'


def new_salt() -> str:
    return secrets.token_hex(16)


def sign(
    facts: Mapping[str, str | list[str] | None], key: Ed25519PrivateKey, format: str = FORMAT
) -> Receipt:
    statement = {**facts, "format": format, "key": fingerprint(key.public_key())}
    signature = key.sign(msgspec.json.encode(statement, order="sorted"))
    return Receipt(statement=statement, signature=base64.b64encode(signature).decode())


def write_receipt(receipt: Receipt) -> bytes:
    return msgspec.json.format(msgspec.json.encode(receipt))


def read_receipt(content: bytes) -> Receipt:
    try:
        return msgspec.json.decode(decode(content), type=Receipt)
    except (msgspec.DecodeError, RecursionError) as error:
        raise BadInput(f"This is not a receipt: {error}.") from None


def read_public_keys(content: bytes) -> dict[str, Ed25519PublicKey]:
    try:
        keys = [
            serialization.load_pem_public_key(p.encode()) for p in _PEM.findall(decode(content))
        ]
    except (ValueError, UnsupportedAlgorithm):
        raise BadInput("A public key in the file is damaged.") from None
    found = {fingerprint(key): key for key in keys if isinstance(key, Ed25519PublicKey)}
    if not found:
        raise BadInput("The file holds no Ed25519 public key in PEM form.")
    return found


def flaw(receipt: Receipt, keys: Mapping[str, Ed25519PublicKey]) -> str | None:
    """Why the receipt proves nothing; None if it is sound."""
    key = keys.get(str(receipt.statement.get("key")))
    if key is None:
        return "It was signed with none of these keys."
    try:
        signature = base64.b64decode(receipt.signature, validate=True)
        key.verify(signature, msgspec.json.encode(receipt.statement, order="sorted"))
    except (InvalidSignature, ValueError):
        return "The signature does not match the statement."
    if receipt.sent is not None and sha256(receipt.sent) != receipt.statement.get("digest"):
        return "The offer in it is not the one that was signed for."
    return None
