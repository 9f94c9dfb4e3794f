"""What the Irish system operator reports. Units are text, as its reports cover all of them."""

from typing import Any, Self

from django.db import models
from django.db.models import F, Q
from django.db.models.signals import post_save
from django.dispatch import receiver

from market.models.accounts import Actor
from market.models.base import Published, PublishedQuerySet, as_struct, check, figure, unique
from market.models.irish_registry import IrishUnit
from market.rulebooks.codes import MAX_CODE_LENGTH
from market.rulebooks.ireland import dispatch


class InstructionQuerySet(PublishedQuerySet):
    def visible_to(self, actor: Actor) -> Self:
        if actor.is_operator:
            return self.all()
        return self.filter(unit__in=IrishUnit.objects.visible_to(actor).values("code"))

    def followed(self) -> Self:
        """Those that open acceptances, in the order in which they do."""
        codes = Q(code__iregex=dispatch.MODELLED_PATTERN)
        return self.filter(codes, withdrawn_at=None).order_by("effective_at", "issued_at", "place")


class Instruction(Published):
    unit = models.CharField(max_length=MAX_CODE_LENGTH)
    code = models.CharField(max_length=MAX_CODE_LENGTH)
    issued_at = models.DateTimeField()
    effective_at = models.DateTimeField(db_index=True)
    ends_at = models.DateTimeField(null=True)
    target_mw = figure("target (MW)")
    ramp_up = figure(optional=True)
    ramp_down = figure(optional=True)
    # Of a unit's instructions with the same times, the one in the last place is followed.
    place = models.PositiveIntegerField(default=0, editable=False)
    withdrawn_at = models.DateTimeField(null=True)
    withdrawn_by = models.CharField(max_length=150, default="")
    withdrawal_reason = models.CharField(max_length=500, default="")

    objects = InstructionQuerySet.as_manager()

    class Meta:
        verbose_name = "dispatch instruction"
        indexes = [
            models.Index(name="instructions_of_a_code", fields=["unit", "code", "effective_at"])
        ]
        constraints = [
            unique(
                "one_instruction_of_a_kind",
                "unit",
                "effective_at",
                "issued_at",
                "code",
                "target_mw",
            ),
            check("instruction_ends_after_start", Q(ends_at__gt=F("effective_at"))),
        ]

    def __str__(self) -> str:
        return f"{self.code} for {self.unit}"

    def as_rule(self) -> dispatch.Instruction:
        return as_struct(self, dispatch.Instruction, id=str(self.uid))


class PhysicalNotification(models.Model):
    unit = models.CharField(max_length=MAX_CODE_LENGTH)
    starts_at = models.DateTimeField(db_index=True)
    ends_at = models.DateTimeField()
    start_mw = figure("from (MW)")
    end_mw = figure("to (MW)")

    class Meta:
        constraints = [
            unique("one_notification_at_a_time", "unit", "starts_at"),
            check("notification_ends_after_start", Q(ends_at__gt=F("starts_at"))),
        ]

    def __str__(self) -> str:
        return f"Notification of {self.unit}"


class Flag(models.Model):
    unit = models.CharField(max_length=MAX_CODE_LENGTH)
    starts_at = models.DateTimeField(db_index=True)
    price = figure(optional=True)
    quantity = figure("quantity (MWh)", optional=True)
    so_flagged = models.BooleanField("SO-flagged")
    non_marginal = models.BooleanField("non-marginal")

    def __str__(self) -> str:
        return f"Flags of {self.unit}"


class PublishedPrice(models.Model):
    starts_at = models.DateTimeField()
    minutes = models.PositiveSmallIntegerField()
    niv = figure("NIV", optional=True)
    price = figure()
    backup_price = figure("back-up price", optional=True)

    class Meta:
        constraints = [unique("one_published_price", "starts_at", "minutes")]

    def __str__(self) -> str:
        return f"Published price at {self.starts_at}"


@receiver(post_save, sender=IrishUnit)
def _claim_reports(instance: IrishUnit, created: bool, **_: Any) -> None:
    """Rows that came before their unit was registered may spell its code in another case."""
    tables: list[type[models.Model]] = [Instruction, PhysicalNotification, Flag]
    for table in tables if created else ():
        rows = table._default_manager.filter(unit__iexact=instance.code)
        if rows.values("unit").distinct().count() == 1:
            rows.exclude(unit=instance.code).update(unit=instance.code)
