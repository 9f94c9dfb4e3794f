"""The right to offer indivisible steps (Article 12.2(6)), from application to revocation."""

from enum import StrEnum
from typing import Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q

from market.models.accounts import Actor, Participant
from market.models.base import Published, PublishedQuerySet, check, choices
from market.models.entities import Entity
from market.rulebooks.greece.entities import EntityKind


class ApprovalStatus(StrEnum):
    APPLIED = "APPLIED"
    APPROVED = "APPROVED"
    REFUSED = "REFUSED"
    REVOKED = "REVOKED"


DECISIONS = {("APPLIED", "APPROVED"), ("APPLIED", "REFUSED"), ("APPROVED", "REVOKED")}


class ApprovalQuerySet(PublishedQuerySet):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(actor.own())


class Approval(Published):
    entity = models.ForeignKey(Entity, models.PROTECT, related_name="approvals")
    participant = models.ForeignKey(Participant, models.PROTECT)
    status = models.CharField(max_length=8, choices=choices(ApprovalStatus))
    applied_at = models.DateTimeField(null=True, blank=True)
    justification = models.TextField(blank=True, max_length=10_000)
    valid_from = models.DateField(null=True, blank=True, help_text="The first Dispatch Day.")
    revoked_from = models.DateField(null=True, blank=True, help_text="The first day without it.")
    reason = models.TextField(blank=True, max_length=2_000, help_text="The participant reads it.")

    objects = ApprovalQuerySet.as_manager()

    class Meta:
        verbose_name = "approval of indivisible steps"
        verbose_name_plural = "approvals of indivisible steps"
        constraints = [
            check(
                "approval_dates_match_status",
                Q(status__in=["APPLIED", "REFUSED"], valid_from=None, revoked_from=None)
                | Q(status="APPROVED", valid_from__isnull=False, revoked_from=None)
                | Q(status="REVOKED", valid_from__isnull=False, revoked_from__isnull=False),
                "An approval needs its first day, a revocation that and its own; others have none.",
            ),
            check(
                "revoked_after_approval",
                Q(revoked_from__gte=F("valid_from")),
                "An approval cannot be revoked from before its first day.",
            ),
            check(
                "refusal_has_reason",
                ~Q(status__in=["REFUSED", "REVOKED"], reason=""),
                "A refusal or a revocation needs a reason.",
            ),
        ]

    def __str__(self) -> str:
        return f"Indivisible steps for {self.entity_id}"

    def clean(self) -> None:
        stored = Approval.objects.filter(pk=self.pk).values_list("status", flat=True).first()
        if stored not in (None, self.status) and (stored, self.status) not in DECISIONS:
            raise ValidationError(f"What is {stored.lower()} cannot become {self.status.lower()}.")
        entity = getattr(self, "entity", None)
        if entity and not EntityKind(entity.kind).may_be_indivisible:
            raise ValidationError("Only load portfolios and pumping may have indivisible steps.")
