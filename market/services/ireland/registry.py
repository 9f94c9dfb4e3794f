"""The Irish registry and units' validated data, read into the rulebook's own values."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import Q

from market import models
from market.models import Actor, IrishUnit, Kind, Submission
from market.models.base import as_struct
from market.models.submissions import IRISH_KINDS
from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import Offer
from market.rulebooks.ireland.calendar import Parameters, TradingDay
from market.rulebooks.ireland.offer_data import Currency, Received
from market.rulebooks.numbers import Limits


class IrishRegistry:
    """Each table is read once. One lives for one request, never longer."""

    @cached_property
    def _parameters(self) -> list[Parameters]:
        return [as_struct(row, Parameters) for row in models.IrishParameters.objects.all()]

    @cached_property
    def limits(self) -> list[tuple[datetime, Limits]]:
        rows = models.IrishPriceLimit.objects.all()
        return [(row.in_force_from, Limits(row.minimum, row.maximum)) for row in rows]

    def __init__(self) -> None:
        self._rates: dict[date, Decimal | None] = {}

    def day(self, day: date) -> TradingDay:
        return TradingDay.of(day, self._parameters)

    def limits_at(self, moment: datetime) -> Limits | None:
        return next((limits for start, limits in reversed(self.limits) if start <= moment), None)

    def rate(self, unit: IrishUnit, day: date) -> Decimal | None:
        """Euro for one of the unit's currency."""
        if unit.currency == Currency.EUR:
            return Decimal(1)
        if day not in self._rates:
            row = models.ExchangeRate.objects.filter(valid_from__lte=day).first()
            self._rates[day] = row.eur_per_gbp if row else None
        return self._rates[day]


def own_unit(actor: Actor, code: str) -> IrishUnit | None:
    return IrishUnit.objects.visible_to(actor).filter(key=code_key(code)).first()


def histories(units: Iterable[IrishUnit], day: date) -> dict[str, list[Received]]:
    """Each unit's validated data that can bear on the day, in the order received."""
    return histories_over(units, [day])


def histories_over(units: Iterable[IrishUnit], days: Collection[date]) -> dict[str, list[Received]]:
    bearing = Q(day__in=days, kind__in=IRISH_KINDS) | Q(
        day__lt=max(days), kind=Kind.DEFAULT_COMPLEX
    )
    rows = Submission.objects.validated().filter(bearing, entity__in=[unit.code for unit in units])
    found = defaultdict(list)
    for row in rows.order_by("received_at", "pk"):
        if not isinstance(data := row.proposal, Offer):
            found[row.entity].append(
                Received(id=str(row.uid), received_at=row.received_at, day=row.day, data=data)
            )
    return found
