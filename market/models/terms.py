"""The Greek registry as it was: the copy that a sealed day carries, and what each edit replaced."""

from collections.abc import Sequence
from datetime import date
from typing import Self

from django.db import models
from msgspec import Struct

from market.models.accounts import Actor
from market.models.base import unique
from market.models.books import Book
from market.models.packed import Unpacked
from market.rulebooks.codes import MAX_CODE_LENGTH
from market.rulebooks.greece.calendar import DispatchDay
from market.rulebooks.greece.entities import Registration
from market.rulebooks.greece.limits import LimitSchedule


class DayTerms(Struct, frozen=True, kw_only=True):
    day: DispatchDay
    extension_reason: str | None
    energy: LimitSchedule
    capacity: LimitSchedule
    # The highest keys at the seal. No later submission or edit bears on how the day reads.
    last_submission: int
    last_former_terms: int


class BookTerms(models.Model):
    book = models.OneToOneField(Book, models.PROTECT, primary_key=True, related_name="+")
    terms_json = models.TextField()

    terms = Unpacked[DayTerms]("terms_json", DayTerms)

    def __str__(self) -> str:
        return f"Terms of {self.book_id}"


class SealedEntityQuerySet(models.QuerySet["SealedEntity"]):
    def visible_to(self, actor: Actor, day: date) -> Self:
        return self.filter(actor.own("owner"), book=day)


class SealedEntity(models.Model):
    """It reads like an Entity with its `owner`."""

    book = models.ForeignKey(Book, models.PROTECT, related_name="entities", db_index=False)
    code = models.CharField(max_length=MAX_CODE_LENGTH)
    kind = models.CharField(max_length=24)
    name = models.CharField(max_length=200)
    eic = models.CharField(max_length=16, null=True)
    owner = models.CharField(max_length=MAX_CODE_LENGTH)
    owner_eic = models.CharField(max_length=16, null=True)
    registrations_json = models.TextField()

    registrations = Unpacked[Sequence[Registration]]("registrations_json", list[Registration])
    objects = SealedEntityQuerySet.as_manager()

    class Meta:
        constraints = [unique("one_sealed_entity_of_a_code", "book", "code")]

    def __str__(self) -> str:
        return f"{self.code} on {self.book_id}"


class FormerTerms(models.Model):
    """What an edit replaced: one entity with all its dates, or the calendar and the limits."""

    # An entity's code, or empty for the calendar and the limits.
    subject = models.CharField(max_length=MAX_CODE_LENGTH)
    until = models.DateTimeField(db_index=True)
    terms_json = models.TextField()

    class Meta:
        indexes = [models.Index(name="former_terms_of_a_subject", fields=["subject", "id"])]

    def __str__(self) -> str:
        return f"{self.subject or 'Parameters'} until {self.until}"


class Recheck(models.Model):
    """An edit whose offers have yet to be judged again. It goes once all notices are out."""

    # The keys of the edit's FormerTerms.
    first_terms = models.BigIntegerField()
    last_terms = models.BigIntegerField()
    edited_at = models.DateTimeField()
    last_sealed_day = models.DateField(null=True)
    # The keys of the submissions that are left: after the one, and up to the other.
    judged_until = models.BigIntegerField(default=0)
    last_submission = models.BigIntegerField()
    # In real time. Left alone for long, it is taken over.
    worked_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Recheck after the edit of {self.edited_at}"
