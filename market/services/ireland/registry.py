"""The Irish registry and units' validated data, read into the rulebook's own values."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property

from django.db.models import OuterRef, Q, Subquery

from market import models
from market.models import Actor, IrishUnit, Kind, Submission
from market.models.base import as_struct
from market.rulebooks.codes import code_key
from market.rulebooks.ireland.calendar import Parameters, TradingDay
from market.rulebooks.ireland.offer_data import Currency, OfferData, Received
from market.rulebooks.numbers import Limits
from market.rulebooks.periods import in_force

_OF_A_DAY = Kind.SIMPLE, Kind.DAY_COMPLEX


class IrishRegistry:
    """Each table is read once. One lives for one request, never longer."""

    @cached_property
    def versions(self) -> list[Parameters]:
        return [as_struct(row, Parameters) for row in models.IrishParameters.objects.all()]

    @cached_property
    def limits(self) -> list[tuple[datetime, Limits]]:
        rows = models.IrishPriceLimit.objects.all()
        return [(row.in_force_from, Limits(row.minimum, row.maximum)) for row in rows]

    def __init__(self) -> None:
        self._rates: dict[date, Decimal | None] = {}

    def day(self, day: date) -> TradingDay:
        return TradingDay.of(day, self.versions)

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


def histories(
    units: Iterable[IrishUnit], day: date, issued_from: datetime | None = None
) -> dict[str, list[Received]]:
    """Each unit's validated data that can bear on the day, in the order received."""
    return histories_over(units, [day], issued_from)


def histories_over(
    units: Iterable[IrishUnit], days: Collection[date], issued_from: datetime | None = None
) -> dict[str, list[Received]]:
    """Of default data, that which held at a day's first GC2, and what came until its last.

    An instruction that was issued before that GC2 may select older data: give its `issued_from`.
    """
    codes, registry = [unit.code for unit in units], IrishRegistry()
    validated = Submission.objects.validated().filter(entity__in=codes)
    keys = set(validated.filter(day__in=days, kind__in=_OF_A_DAY).values_list("pk", flat=True))
    for day in (registry.day(day) for day in days if in_force(registry.versions, day)):
        since = min(filter(None, [day.gate_closure_2(1), issued_from]))
        defaults = Submission.objects.validated().filter(
            kind=Kind.DEFAULT_COMPLEX, day__lte=day.day
        )
        came = Q(received_at__gte=since, received_at__lt=day.gate_closure_2(day.period_count))
        keys.update(defaults.filter(came, entity__in=codes).values_list("pk", flat=True))
        before = defaults.filter(entity=OuterRef("code"), received_at__lt=since)
        held = Subquery(before.order_by("-received_at", "-pk").values("pk")[:1])
        keys.update(IrishUnit.objects.filter(code__in=codes).values_list(held, flat=True))
    rows = Submission.objects.only("uid", "received_at", "day", "entity", "proposal_json")
    found = defaultdict(list)
    for row in sorted(
        rows.in_bulk(keys - {None}).values(), key=lambda row: (row.received_at, row.pk)
    ):
        if isinstance(data := row.proposal, OfferData):
            found[row.entity].append(
                Received(id=str(row.uid), received_at=row.received_at, day=row.day, data=data)
            )
    return found
