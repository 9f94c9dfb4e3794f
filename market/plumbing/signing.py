"""This server's signing key, and the receipts that it signs."""

from functools import lru_cache
from pathlib import Path

import msgspec
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import transaction

from market.formats import receipts
from market.formats.receipts import Receipt
from market.home import home_folder, stored_secret
from market.models import SigningKey, Submission
from market.models.packed import pack
from market.plumbing.clock import real_time

KEY_FILE = "signing_key"
_published: set[str] = set()


def current_key() -> Ed25519PrivateKey:
    """Read at each use, so that a new key takes effect with no restart."""
    secret = stored_secret(_key_path(), _new_secret)
    key = _parsed(secret)
    if secret not in _published:
        public = key.public_key()
        SigningKey.objects.get_or_create(
            fingerprint=receipts.fingerprint(public),
            defaults={"public_pem": receipts.public_pem(public), "first_used_at": real_time()},
        )
        transaction.on_commit(lambda: _published.add(secret))
    return key


def rotate_key() -> str:
    """The new key's fingerprint. The old private key is gone; its public half stays listed."""
    current_key()
    draft = _key_path().with_suffix(".new")
    draft.unlink(missing_ok=True)
    stored_secret(draft, _new_secret)
    draft.replace(_key_path())
    return receipts.fingerprint(current_key().public_key())


def public_keys() -> str:
    current_key()
    return "".join(f"Key {key}\n{key.public_pem}" for key in SigningKey.objects.all())


def signed(row: Submission, key: Ed25519PrivateKey) -> str:
    return pack(receipts.sign(facts(row) | {"sender": row.sender}, key))


def facts(row: Submission) -> dict[str, str | list[str] | None]:
    return {
        "submission": str(row.uid),
        "participant": row.participant_id,
        "channel": str(row.channel),
        "kind": str(row.kind),
        "entity": row.entity,
        "mode": row.mode,
        "day": row.day.isoformat(),
        "digest": row.digest,
        "received_at": row.received_at.isoformat(),
        "status": str(row.status),
        "grounds": sorted({ground.code for ground in row.grounds}),
    }


def whole_receipt(row: Submission) -> Receipt:
    receipt = msgspec.json.decode(row.receipt_json, type=Receipt)
    receipt.sent = row.proposal_json
    return receipt


def _key_path() -> Path:
    return home_folder() / KEY_FILE


def _new_secret() -> str:
    return Ed25519PrivateKey.generate().private_bytes_raw().hex()


@lru_cache(maxsize=2)
def _parsed(secret: str) -> Ed25519PrivateKey:
    return Ed25519PrivateKey.from_private_bytes(bytes.fromhex(secret))
