"""The ledger: a signed entry for each permanent record, chained to the entries before it."""

from django.db import models
from msgspec import Struct

from market.models.packed import Unpacked


class Manifest(Struct, kw_only=True):
    # So that the digest, which a participant may see, confirms no guess at the content.
    salt: str
    # The digest of each of the record's rows, by the name of the part. Its own row has no name.
    parts: dict[str, str]
    # The digests of earlier entries, by their records.
    cites: dict[str, str]


class LedgerEntry(models.Model):
    # Its name, such as "Book of 2026-06-10". No foreign key, since the entry must outlast it.
    record = models.CharField(max_length=100, unique=True)
    day = models.DateField(null=True, db_index=True)
    # The SHA-256 of the manifest.
    digest = models.CharField(max_length=64)
    signed_json = models.TextField()
    manifest_json = models.TextField()

    manifest = Unpacked[Manifest]("manifest_json", Manifest)

    def __str__(self) -> str:
        return self.record
