"""The revisions of a bid document: an earlier one never replaces a later."""

from collections.abc import Mapping
from typing import NamedTuple

from market.formats.receipts import sha256
from market.models.documents import LatestRevision
from market.models.packed import pack
from market.rulebooks.codes import code_key


class Revision(NamedTuple):
    owner: str
    document: str
    number: int

    @classmethod
    def of(cls, header: Mapping[str, str]) -> "Revision":
        owner = f"party {code_key(header['sender_MarketParticipant.mRID'])}"
        return cls(owner, header["mRID"], int(header["revisionNumber"]))

    @property
    def idempotency_key(self) -> str:
        return f"{self.number} {self.document}"


def admit(revision: Revision) -> bool:
    """It is the latest from now on, unless a later one has come. Ask inside its transaction."""
    digest = sha256(pack([revision.owner, revision.document]))
    table, latest = LatestRevision.objects, {"number": revision.number}
    _, is_first = table.get_or_create(digest=digest, defaults=latest)
    return is_first or bool(
        table.filter(digest=digest, number__lte=revision.number).update(**latest)
    )
