"""The Irish registry: units, and the market's dated figures."""

from datetime import time
from decimal import Decimal
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from msgspec.structs import replace

from market.models.accounts import Actor, Participant
from market.models.base import (
    Coded,
    ExactField,
    as_struct,
    check,
    choices,
    limits_in_order,
    megawatts,
    money,
    one_of,
    unique,
)
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.calendar import dublin_time
from market.rulebooks.ireland.offer_data import COSTS, Currency, UnitKind
from market.rulebooks.ireland.plant import MOST_HOURS_OFF, Plant, Ramp


def _hours(help_text: str) -> Any:
    bounds = [MinValueValidator(0), MaxValueValidator(MOST_HOURS_OFF)]
    return ExactField(
        max_digits=6,
        decimal_places=2,
        null=True,
        blank=True,
        validators=bounds,
        help_text=help_text,
    )


class IrishUnitQuerySet(models.QuerySet["IrishUnit"]):
    def visible_to(self, actor: Actor) -> Self:
        return self.filter(actor.own())


class IrishUnit(Coded):
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="irish_units")
    kind = models.CharField(max_length=11, choices=choices(UnitKind))
    currency = models.CharField(max_length=3, choices=[(c.value, c.value) for c in Currency])
    minimum_stable_mw = megawatts("minimum stable generation (MW)", optional=True)
    hot_hours = _hours("A start is hot after at most this long off.")
    warm_hours = _hours("A start is warm after at most this long off, and otherwise cold.")
    priority_dispatch = models.BooleanField(
        default=False, help_text="Its bids are priced at 0 in imbalance pricing."
    )

    objects = IrishUnitQuerySet.as_manager()

    class Meta(Coded.Meta):
        verbose_name = "Irish unit"
        constraints = [
            one_of("known_unit_kind", "kind", UnitKind),
            one_of("known_currency", "currency", Currency),
        ]

    def clean(self) -> None:
        super().clean()
        stored = IrishUnit.objects.filter(code=self.code).first()
        for name in ("participant_id", "currency"):
            if stored and getattr(stored, name) != getattr(self, name):
                message = f"It is registered with {getattr(stored, name)}; register a new unit."
                raise ValidationError({name.removesuffix("_id"): message})
        hot, warm = self.hot_hours, self.warm_hours
        if isinstance(hot, Decimal) and isinstance(warm, Decimal) and hot > warm:
            raise ValidationError({"warm_hours": "A unit stays warm at least as long as hot."})

    def plant(self) -> Plant:
        rates = self.ramp_rates.all()
        up, down = (
            tuple(Ramp(r.from_mw, r.mw_per_minute) for r in rates if r.direction == direction)
            for direction in Direction
        )
        return replace(as_struct(self, Plant, ramp_up=up, ramp_down=down), kind=UnitKind(self.kind))


class RampRate(models.Model):
    unit = models.ForeignKey(IrishUnit, models.PROTECT, related_name="ramp_rates")
    direction = models.CharField(max_length=4, choices=choices(Direction))
    from_mw = megawatts("from (MW)")
    mw_per_minute = megawatts("MW a minute")

    class Meta:
        ordering = ["direction", "from_mw"]
        constraints = [
            unique("one_rate_from_a_level", "unit", "direction", "from_mw"),
            one_of("known_ramp_direction", "direction", Direction),
            check("rate_not_negative", Q(mw_per_minute__gte=0), "A ramp rate cannot be negative."),
        ]

    def __str__(self) -> str:
        return f"Ramp rate of {self.unit_id}, {self.direction.lower()} from {self.from_mw} MW"


class ReferenceCosts(models.Model):
    """In the unit's own currency. The monitor passes over whatever is left empty."""

    unit = models.ForeignKey(IrishUnit, models.PROTECT, related_name="reference_costs")
    valid_from = models.DateField()
    energy_cost = money("energy cost (a MWh)", optional=True)
    no_load_cost = money("no-load cost", optional=True)
    hot_start_cost = money(optional=True)
    warm_start_cost = money(optional=True)
    cold_start_cost = money(optional=True)
    shutdown_cost = money(optional=True)

    class Meta:
        verbose_name = verbose_name_plural = "reference costs"
        constraints = [
            unique("one_set_of_costs_a_day", "unit", "valid_from"),
            check(
                "costs_not_negative",
                Q(**{f"{name}__gte": 0 for name in COSTS}),
                "A cost cannot be negative.",
            ),
        ]

    def __str__(self) -> str:
        return f"Reference costs of {self.unit_id} from {self.valid_from}"

    def by_name(self) -> dict[str, Decimal | None]:
        return {name: getattr(self, name) for name in ("energy_cost", *COSTS)}


class IrishPriceLimit(models.Model):
    in_force_from = models.DateTimeField(unique=True)
    minimum = money("floor")
    maximum = money("cap")

    class Meta:
        verbose_name = "Irish price limit"
        ordering = ["in_force_from"]
        constraints = [limits_in_order("floor_under_cap")]

    def __str__(self) -> str:
        return f"Floor and cap from {dublin_time(self.in_force_from)}"


class ExchangeRate(models.Model):
    valid_from = models.DateField(unique=True, help_text="A Trading Day. It holds until the next.")
    eur_per_gbp = ExactField("euro for a pound", max_digits=9, decimal_places=6)

    class Meta:
        ordering = ["-valid_from"]
        constraints = [check("rate_positive", Q(eur_per_gbp__gt=0), "A rate is above zero.")]

    def __str__(self) -> str:
        return f"Exchange rate from {self.valid_from}"


class IrishParameters(models.Model):
    valid_from = models.DateField(unique=True, help_text="The first Trading Day.")
    opens_days_before = models.PositiveSmallIntegerField(default=19)
    gate_closure_1_at = models.TimeField(
        "Gate Closure 1", default=time(13, 30), help_text="Dublin time, on the day before."
    )
    gate_closure_2_minutes = models.PositiveSmallIntegerField(
        "minutes from GC2 to its period", default=60
    )
    default_data_months = models.PositiveSmallIntegerField(
        "months to renew default data", default=3
    )
    de_minimis_mwh = ExactField(
        "smallest ranked action (MWh)", max_digits=9, decimal_places=3, default=Decimal("0.17")
    )
    par_mwh = ExactField("PAR quantity (MWh)", max_digits=9, decimal_places=3, default=Decimal(10))
    backup_price = money("back-up price", optional=True)
    cost_margin_percent = ExactField(
        "monitor's margin (%)", max_digits=6, decimal_places=2, default=Decimal(10)
    )

    class Meta:
        verbose_name = verbose_name_plural = "Irish parameters"
        ordering = ["-valid_from"]
        constraints = [
            check(
                "irish_figures_positive",
                Q(par_mwh__gt=0, de_minimis_mwh__gte=0, cost_margin_percent__gte=0),
                "The PAR quantity is above zero; the smallest action and the margin are not below.",
            ),
            check(
                "irish_terms_bounded",
                Q(opens_days_before__range=(1, 366), default_data_months__range=(1, 120)),
                "Submissions open 1 to 366 days ahead, and default data lasts 1 to 120 months.",
            ),
        ]

    def __str__(self) -> str:
        return f"Irish parameters from {self.valid_from}"

    def clean(self) -> None:
        if isinstance(self.gate_closure_2_minutes, int) and self.gate_closure_2_minutes > 24 * 60:
            raise ValidationError({"gate_closure_2_minutes": "Use at most 1440, which is a day."})
