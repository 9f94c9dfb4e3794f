"""The installation's own records."""

from datetime import timedelta

from django.db import models
from django.db.models import Q

from market.models.base import check

RECORD_FORMAT = 2


class Installation(models.Model):
    """One row, written by `init`."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1)
    is_sandbox = models.BooleanField(default=False)
    clock_offset = models.DurationField(default=timedelta)
    sealing_paused = models.BooleanField(default=False)
    # Lower while `init` has yet to bring older records up to it.
    record_format = models.PositiveSmallIntegerField(default=RECORD_FORMAT)

    class Meta:
        constraints = [
            check("one_installation", Q(id=1)),
            check("real_markets_keep_real_time", Q(is_sandbox=True) | Q(clock_offset=timedelta())),
        ]

    def __str__(self) -> str:
        return "sandbox" if self.is_sandbox else "market"


class Worker(models.Model):
    """A server process's word that it has answered all it received before `drained_until`."""

    id = models.UUIDField(primary_key=True)
    seen_at = models.DateTimeField()
    drained_until = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.id)


class RegistryEdit(models.Model):
    edited_at = models.DateTimeField(db_index=True)
    editor = models.CharField(max_length=150)
    table = models.CharField(max_length=100)
    record = models.TextField()
    row_key = models.CharField(max_length=150)
    action = models.CharField(max_length=7)
    changes = models.TextField()

    class Meta:
        verbose_name = "edit"
        verbose_name_plural = "history of edits"
        indexes = [models.Index(name="edits_of_a_row", fields=["table", "row_key"])]

    def __str__(self) -> str:
        return f"{self.record} {self.action}"


class SigningKey(models.Model):
    """The public half of every key that has signed receipts. The private half is a file."""

    fingerprint = models.CharField(primary_key=True, max_length=16)
    public_pem = models.TextField()
    first_used_at = models.DateTimeField()

    class Meta:
        ordering = ["first_used_at"]

    def __str__(self) -> str:
        return self.fingerprint


class RegistryStamp(models.Model):
    """A trigger adds one, at random, for each change of what Greek offers are judged against."""

    stamp = models.CharField(max_length=32)

    def __str__(self) -> str:
        return self.stamp
