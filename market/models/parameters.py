"""The Greek market's dated parameters: the calendar and the price limits."""

from dataclasses import fields
from datetime import time

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q

from market.models.base import check, limits_in_order, money, unique
from market.rulebooks.greece import calendar, limits
from market.rulebooks.greece.calendar import ATHENS, athens_time
from market.rulebooks.numbers import Limits


class CalendarParameters(models.Model):
    valid_from = models.DateField(unique=True, help_text="The first Dispatch Day.")
    period_minutes = models.PositiveSmallIntegerField(choices=[(15, "15"), (30, "30")], default=15)
    gate_opens_days_before = models.PositiveSmallIntegerField(default=7)
    gate_opens_at = models.TimeField(default=time(0), help_text="All times are Athens time.")
    gate_closes_at = models.TimeField(
        default=time(16, 45), help_text="On the day before. ISP1 runs then."
    )
    isp2_at = models.TimeField("ISP2 at", default=time(0))
    isp3_at = models.TimeField("ISP3 at", default=time(12))
    isp3_covers_from = models.TimeField("ISP3 covers from", default=time(13))
    update_gate_minutes = models.PositiveSmallIntegerField(
        default=15, help_text="Real-time updates close this long before each period."
    )
    prices_may_worsen = models.BooleanField(
        default=False, help_text="Whether an update may be dearer than the sealed offer."
    )

    class Meta:
        verbose_name = verbose_name_plural = "calendar parameters"
        ordering = ["-valid_from"]
        constraints = [
            check("known_period_length", Q(period_minutes__in=[15, 30]), "Use 15 or 30 minutes."),
            check(
                "gate_opens_before_it_closes",
                Q(gate_opens_days_before__range=(2, 31))
                | Q(gate_opens_days_before=1, gate_opens_at__lt=F("gate_closes_at")),
                "The gate opens before it closes, and at most 31 days ahead.",
            ),
            check(
                "update_gate_near",
                Q(update_gate_minutes__lte=240),
                "Updates close at most 240 minutes ahead.",
            ),
            check(
                "runs_in_order",
                Q(isp2_at__lt=F("isp3_at"), isp3_at__lte=F("isp3_covers_from")),
                "ISP2 runs before ISP3, and ISP3 before the periods that it covers.",
            ),
        ]

    def __str__(self) -> str:
        return f"Calendar from {self.valid_from}"

    def as_rule(self) -> calendar.CalendarParameters:
        names = [field.name for field in fields(calendar.CalendarParameters)]
        return calendar.CalendarParameters(**{name: getattr(self, name) for name in names})


class DeadlineExtension(models.Model):
    day = models.DateField("Dispatch Day", db_index=True)
    closes_at = models.DateTimeField(
        "new deadline", help_text="Athens time, before the day starts."
    )
    reason = models.CharField(max_length=500, help_text="Every participant is told.")

    class Meta:
        ordering = ["-day", "-closes_at"]

    def __str__(self) -> str:
        return f"Deadline for {self.day} extended to {athens_time(self.closes_at)}"


class PriceLimit(models.Model):
    class Scope(models.TextChoices):
        ENERGY = "ENERGY"
        CAPACITY = "CAPACITY"

    scope = models.CharField(max_length=8, choices=Scope, default=Scope.ENERGY)
    issued_on = models.DateField()
    in_force_from = models.DateTimeField(help_text="Athens time; two months or more after issue.")
    minimum = money()
    maximum = money()

    class Meta:
        verbose_name = "price-limit decision"
        ordering = ["-in_force_from"]
        constraints = [
            unique("one_decision_at_a_time", "scope", "in_force_from"),
            check("known_limit_scope", Q(scope__in=["ENERGY", "CAPACITY"])),
            limits_in_order("limits_in_order"),
        ]

    def __str__(self) -> str:
        return f"{self.scope.capitalize()} price limits from {athens_time(self.in_force_from)}"

    def clean(self) -> None:
        if not (self.issued_on and self.in_force_from):
            return
        earliest = limits.earliest_enforcement(self.issued_on)
        if self.in_force_from.astimezone(ATHENS).date() < earliest:
            message = (
                f"Article 12.2(5) asks for two months' notice: a decision issued on "
                f"{self.issued_on} can hold from {earliest} at the earliest."
            )
            raise ValidationError({"in_force_from": message})

    def as_rule(self) -> limits.Decision:
        return limits.Decision(self.in_force_from, Limits(self.minimum, self.maximum))


class PriceRestriction(models.Model):
    in_force_from = models.DateTimeField(unique=True, help_text="Athens time.")
    in_force_until = models.DateTimeField(null=True, blank=True)
    minimum = money(optional=True)
    maximum = money(optional=True)
    binds_automatic_offers = models.BooleanField(default=True)
    reason = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ["-in_force_from"]
        constraints = [
            check(
                "restriction_restricts",
                Q(minimum__isnull=False) | Q(maximum__isnull=False),
                "Give a minimum, a maximum or both.",
            ),
            limits_in_order("restriction_in_order"),
            check(
                "restriction_ends_after_start",
                Q(in_force_until__gt=F("in_force_from")),
                "A restriction ends after it begins.",
            ),
        ]

    def __str__(self) -> str:
        return f"Price restriction from {athens_time(self.in_force_from)}"

    def as_rule(self) -> limits.Restriction:
        names = [field.name for field in fields(limits.Restriction)]
        return limits.Restriction(**{name: getattr(self, name) for name in names})
