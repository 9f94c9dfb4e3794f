"""Sealed books. The database refuses to change or delete them."""

from collections.abc import Sequence
from typing import Self

from django.db import models

from market.models.accounts import Actor, Participant
from market.models.base import Published, PublishedQuerySet, check, choices, one_of, unique
from market.models.packed import Unpacked
from market.models.submissions import Submission, offer_name
from market.rulebooks.codes import MAX_CODE_LENGTH
from market.rulebooks.greece.availability import Outage
from market.rulebooks.greece.curves import Covered, Curve, Origin, Product
from market.rulebooks.greece.feeds import RunKind
from market.rulebooks.grounds import Ground

# A participant, an entity and a mode.
ModeKey = tuple[str, str, str]


class Book(models.Model):
    day = models.DateField(primary_key=True)
    gate_closed_at = models.DateTimeField()
    sealed_at = models.DateTimeField()
    period_minutes = models.PositiveSmallIntegerField()
    digest = models.CharField(max_length=64)

    class Meta:
        verbose_name = "sealed book"
        constraints = [
            check("sealed_after_the_gate", models.Q(sealed_at__gte=models.F("gate_closed_at")))
        ]

    def __str__(self) -> str:
        return f"Book of {self.day}"


class BookEntryQuerySet(PublishedQuerySet):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(actor.own())

    def brief(self) -> Self:
        """With the review, and without the curves, which are most of a row."""
        return self.select_related("review__user").defer("curves_json")


class BookEntry(Published):
    """What counts for one mode and product. Before the seal, an unsaved one is the forecast."""

    book = models.ForeignKey(Book, models.PROTECT, related_name="entries", db_index=False)
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+", db_index=False)
    entity = models.CharField(max_length=MAX_CODE_LENGTH)
    mode = models.CharField(max_length=MAX_CODE_LENGTH, blank=True)
    product = models.CharField(max_length=6, choices=choices(Product))
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="+")
    # The submission whose prices were copied, perhaps through several automatic offers. After a
    # change of owner it is a rival's.
    source = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="+")
    priced_by = models.ForeignKey(Participant, models.PROTECT, related_name="+", db_index=False)
    is_automatic = models.BooleanField("automatic")
    is_breach = models.BooleanField("breach")
    breaches_json = models.TextField()
    coverage_json = models.TextField()
    adjustments_json = models.TextField()
    curves_json = models.TextField()

    breaches = Unpacked[Sequence[Ground]]("breaches_json", list[Ground])
    coverage = Unpacked[Sequence[Covered]]("coverage_json", list[Covered])
    adjustments = Unpacked[Sequence[Ground]]("adjustments_json", list[Ground])
    curves = Unpacked[Sequence[Curve]]("curves_json", list[Curve])
    objects = BookEntryQuerySet.as_manager()

    class Meta:
        verbose_name = "sealed offer"
        constraints = [
            unique("one_entry_per_offer", "book", "entity", "mode", "product"),
            one_of("known_product", "product", Product),
        ]
        indexes = [
            models.Index(
                name=f"own_{name}", fields=["participant", "book", "id"], condition=condition
            )
            for name, condition in [
                ("automatic_offers", models.Q(is_automatic=True)),
                ("breaches", models.Q(is_breach=True)),
            ]
        ]

    def __str__(self) -> str:
        return f"{self.subject} for {self.book_id}"

    @property
    def subject(self) -> str:
        return offer_name(self.entity, self.mode, self.product)

    @property
    def key(self) -> tuple[str, str, str]:
        return self.entity, self.mode, self.product

    @property
    def is_sealed(self) -> bool:
        return self.pk is not None

    def shows_prices_to(self, actor: Actor) -> bool:
        return actor.sees(self.participant_id) and actor.sees(self.priced_by_id)

    @property
    def origins(self) -> set[Origin]:
        return {origin for *_, origin in self.coverage}


class Review(models.Model):
    """A trader's mark on an automatic offer, kept apart because the book cannot change."""

    entry = models.OneToOneField(BookEntry, models.PROTECT, related_name="review")
    user = models.ForeignKey("User", models.PROTECT, related_name="+")
    reviewed_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Review of {self.entry}"

    @property
    def reviewed_by(self) -> str:
        return self.user.username


class ClosedPeriods(models.Model):
    """How many of a sealed day's periods have been read as final, and so take no update."""

    day = models.DateField(primary_key=True)
    count = models.PositiveSmallIntegerField()

    def __str__(self) -> str:
        return f"{self.count} closed periods of {self.day}"


class SchedulingRun(Published):
    """A run of the Integrated Scheduling Process, and the book that it was given."""

    book = models.ForeignKey(Book, models.PROTECT, related_name="runs")
    kind = models.CharField(max_length=6, choices=[(kind.value, kind.value) for kind in RunKind])
    from_period = models.PositiveSmallIntegerField()
    to_period = models.PositiveSmallIntegerField()
    book_digest = models.CharField(max_length=64)
    started_at = models.DateTimeField()
    started_by = models.CharField(max_length=150)
    outages_json = models.TextField(null=True)

    # What had been declared unavailable when it started.
    outages = Unpacked[Sequence[tuple[ModeKey, Sequence[Outage]]] | None](
        "outages_json", list[tuple[ModeKey, list[Outage]]] | None
    )
    objects = PublishedQuerySet.as_manager()

    class Meta:
        constraints = [
            one_of("known_run", "kind", RunKind),
            models.UniqueConstraint(
                name="one_scheduled_run_a_day",
                fields=["book", "kind"],
                condition=~models.Q(kind="AD_HOC"),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.kind} for {self.book_id}"
