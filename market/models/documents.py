"""Files that users sent, kept in the database so that a backup and every server have them."""

from django.db import models

from market.models.base import Published, PublishedQuerySet


class DocumentManager(models.Manager["Document"]):
    def get_queryset(self) -> PublishedQuerySet:
        return PublishedQuerySet(self.model, using=self._db).defer("content")


class Document(Published):
    """It supports an application, or else submissions were read from it."""

    approval = models.ForeignKey("Approval", models.PROTECT, null=True, related_name="documents")
    # Whose users may read it. A file from someone with several participants may hold any of theirs.
    participant = models.ForeignKey("Participant", models.PROTECT, null=True, related_name="+")
    name = models.CharField(max_length=200)
    size = models.PositiveIntegerField()
    digest = models.CharField(max_length=64)
    content = models.BinaryField()
    # How a file of offers was read. Format 1 did not keep it.
    reading_json = models.TextField(null=True)

    objects = DocumentManager()

    class Meta:
        base_manager_name = "objects"

    def __str__(self) -> str:
        return self.name


class LatestRevision(models.Model):
    """Of a bid document, which is known by the digest of its sender and mRID."""

    digest = models.CharField(primary_key=True, max_length=64)
    number = models.PositiveSmallIntegerField()

    def __str__(self) -> str:
        return f"Revision {self.number}"
