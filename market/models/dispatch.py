"""What the Irish system operator reports. Units are text, as its reports cover all of them."""

from typing import Self

from django.db import models
from django.db.models import F, Q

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


class Instruction(Published):
    unit = models.CharField(max_length=MAX_CODE_LENGTH)
    code = models.CharField(max_length=MAX_CODE_LENGTH)
    issued_at = models.DateTimeField()
    effective_at = models.DateTimeField(db_index=True)
    ends_at = models.DateTimeField(null=True)
    target_mw = figure("target (MW)")
    ramp_up = figure(optional=True)
    ramp_down = figure(optional=True)

    objects = InstructionQuerySet.as_manager()

    class Meta:
        verbose_name = "dispatch instruction"
        constraints = [
            unique("one_instruction_at_a_time", "unit", "effective_at", "issued_at", "code"),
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
