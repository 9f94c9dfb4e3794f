"""Calculations of Irish Trading Days. A correction adds a version; none is ever changed."""

from decimal import Decimal
from typing import Self

from django.db import models

from market.models.accounts import Actor, Participant
from market.models.base import figure, unique
from market.models.irish_registry import IrishUnit
from market.models.packed import Unpacked
from market.rulebooks.codes import MAX_CODE_LENGTH, code_key
from market.rulebooks.ireland.acceptances import Acceptance
from market.rulebooks.ireland.pricing import Action, settlement_prices
from market.rulebooks.ireland.statements import Statement
from market.rulebooks.numbers import CENT, THOUSANDTH


class Calculation(models.Model):
    day = models.DateField("Trading Day")
    version = models.PositiveIntegerField()
    calculated_at = models.DateTimeField()
    calculated_by = models.CharField(max_length=150)
    inputs_digest = models.CharField(max_length=64)
    notes_json = models.TextField()
    inputs_json = models.TextField()
    # Format 1 had no chains and no statements, and gave prices three decimals.
    has_statements = models.BooleanField(null=True)

    notes = Unpacked[list[str]]("notes_json", list[str])

    class Meta:
        ordering = ["-day", "-version"]
        constraints = [unique("one_calculation_of_a_version", "day", "version")]

    def __str__(self) -> str:
        return f"Trading Day {self.day}, version {self.version}"

    def settlement_prices(self) -> list[Decimal | None]:
        prices = list(self.periods.values_list("price", flat=True))
        return settlement_prices(prices, CENT if self.has_statements else THOUSANDTH)


class PricedPeriod(models.Model):
    calculation = models.ForeignKey(Calculation, models.PROTECT, related_name="periods")
    starts_at = models.DateTimeField()
    niv = figure()
    marginal_price = figure(optional=True)
    price = figure(optional=True)
    actions_json = models.TextField()
    actions_zlib = models.BinaryField(null=True)

    actions = Unpacked[list[Action]]("actions_json", list[Action])

    class Meta:
        ordering = ["starts_at"]
        constraints = [unique("one_price_per_period", "calculation", "starts_at")]

    def __str__(self) -> str:
        return f"Pricing period at {self.starts_at}"


class UnitOutcomeQuerySet(models.QuerySet["UnitOutcome"]):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(actor.own())

    def of_unit(self, code: str) -> Self:
        return self.filter(unit__in=IrishUnit.objects.filter(key=code_key(code)).values("code"))

    def holding(self, *values: str) -> Self:
        """With only these of `acceptances` and `statement`, which are long."""
        others = {"acceptances", "statement"} - set(values)
        return self.defer(*(f"{name}_{form}" for name in others for form in ("json", "zlib")))


class UnitOutcome(models.Model):
    calculation = models.ForeignKey(Calculation, models.PROTECT, related_name="outcomes")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="+")
    unit = models.CharField(max_length=MAX_CODE_LENGTH)
    non_energy_json = models.TextField()
    acceptances_json = models.TextField()
    acceptances_zlib = models.BinaryField(null=True)
    statement_json = models.TextField(null=True)
    statement_zlib = models.BinaryField(null=True)

    non_energy_periods = Unpacked[list[int]]("non_energy_json", list[int])
    acceptances = Unpacked[list[Acceptance]]("acceptances_json", list[Acceptance])
    statement = Unpacked[Statement | None]("statement_json", Statement | None)
    objects = UnitOutcomeQuerySet.as_manager()

    class Meta:
        constraints = [unique("one_outcome_per_unit", "calculation", "unit")]

    def __str__(self) -> str:
        return f"Outcome for {self.unit}"
