"""Gather all that a Trading Day's calculation depends on, and no more of the past than it needs."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any, TypeVar

from django.db.models import OuterRef, QuerySet, Subquery
from msgspec import Struct

from market import models
from market.errors import Conflict
from market.models import IrishUnit
from market.models.base import as_struct
from market.rulebooks.ireland import dispatch
from market.rulebooks.ireland.calculation import Inputs, UnitInputs, window_for
from market.rulebooks.ireland.calendar import PRICING_MINUTES, TradingDay
from market.rulebooks.periods import ONE_DAY, in_force
from market.services.ireland.registry import IrishRegistry, histories_over

S = TypeVar("S", bound=Struct)


def gather(date_: date) -> tuple[Inputs, list[str]]:
    """And notes on what is left out."""
    registry, before = IrishRegistry(), date_ - ONE_DAY
    day = registry.day(date_)
    registered = {unit.code: unit for unit in IrishUnit.objects.prefetch_related("ramp_rates")}
    plants = {code: unit.plant() for code, unit in registered.items()}
    by_opening = defaultdict(list)
    for code, plant in plants.items():
        by_opening[window_for(date_, plant).opens_at].append(code)
    instructions = [
        row.as_rule()
        for opening, codes in by_opening.items()
        for row in _instructions(codes, opening, day)
    ]
    within = {"starts_at__gte": day.starts_at, "starts_at__lt": day.ends_at}
    reported = models.Flag.objects.filter(**within).order_by(
        "starts_at", "unit", "price", "quantity"
    )
    instructed = {order.unit for order in instructions}
    flags = [
        flag
        for flag in _structs(reported, dispatch.Flag)
        if flag.unit in instructed or (flag.so_flagged and flag.unit in registered)
    ]
    first_issue = min(
        (i.issued_at for i in instructions if i.effective_at >= day.starts_at - 2 * ONE_DAY),
        default=None,
    )
    history = histories_over(map(registered.__getitem__, instructed), [before, date_], first_issue)
    units = {}
    for code in sorted(instructed | {flag.unit for flag in flags}):
        unit = registered[code]
        rate = registry.rate(unit, date_)
        if rate is None and history[code]:
            raise Conflict(f"{code} offers in pounds, and no exchange rate is in force on {date_}.")
        units[code] = UnitInputs(
            participant=unit.participant_id,
            rate=rate or Decimal(1),
            rate_before=registry.rate(unit, before),
            history=history[code],
            plant=plants[code],
        )
    prices = models.PublishedPrice.objects.filter(
        **within, minutes=PRICING_MINUTES, backup_price__isnull=False
    ).order_by("starts_at")
    inputs = Inputs(
        day=date_,
        parameters=day.parameters,
        parameters_before=in_force(registry.versions, before),
        limits=[(start, limit) for start, limit in registry.limits if start < day.ends_at],
        units=units,
        dispatch=dispatch.DispatchData(
            instructions=instructions,
            notifications=[
                notification
                for opening, codes in by_opening.items()
                for notification in _notifications(instructed.intersection(codes), opening, day)
            ],
            flags=flags,
            published_prices=[as_struct(price, dispatch.PublishedPrice) for price in prices],
        ),
    )
    return inputs, list(_left_out(day, registered))


def listed(heading: str, items: Iterable[str]) -> list[str]:
    text = ", ".join(items)
    return [f"{heading}: {text}."] if text else []


def _instructions(
    codes: list[str], opening: datetime, day: TradingDay
) -> Iterator[models.Instruction]:
    """Those of the window, and for each unit the last before it, and the last word on each cap."""
    followed = models.Instruction.objects.followed()
    earlier = followed.filter(unit=OuterRef("code"), effective_at__lt=opening).reverse()
    lasts = [earlier, *(earlier.filter(code=code) for code in dispatch.WIND_CODES)]
    found = IrishUnit.objects.filter(code__in=codes).values_list(
        *(Subquery(last.values("pk")[:1]) for last in lasts)
    )
    yield from followed.filter(pk__in=[key for keys in found for key in keys if key])
    yield from followed.filter(
        unit__in=codes, effective_at__gte=opening, effective_at__lt=day.ends_at
    )


def _notifications(
    codes: Collection[str], opening: datetime, day: TradingDay
) -> list[dispatch.PhysicalNotification]:
    rows = models.PhysicalNotification.objects.filter(
        unit__in=codes,
        starts_at__gte=opening - 2 * ONE_DAY,
        starts_at__lt=day.ends_at,
        ends_at__gt=opening,
    )
    return _structs(rows.order_by("unit", "starts_at"), dispatch.PhysicalNotification)


def _structs(rows: QuerySet[Any], kind: type[S]) -> list[S]:
    return [kind(**values) for values in rows.values(*kind.__struct_fields__)]


def _left_out(day: TradingDay, registered: Collection[str]) -> Iterator[str]:
    rows = models.Instruction.objects.filter(
        effective_at__gte=day.starts_at, effective_at__lt=day.ends_at
    )
    found = list(rows.values_list("unit", "code", "withdrawn_at"))
    unmodelled = Counter(code for _, code, _ in found if not dispatch.meaning_of(code))
    unknown = {
        unit for unit, code, _ in found if dispatch.meaning_of(code) and unit not in registered
    }
    withdrawn = Counter(unit for unit, _, at in found if at)
    yield from listed("Not modelled", (f"{code} ({n})" for code, n in sorted(unmodelled.items())))
    yield from listed("Not registered, so left out", sorted(unknown))
    yield from listed(
        "Withdrawn, so left out", (f"{unit} ({n})" for unit, n in sorted(withdrawn.items()))
    )
