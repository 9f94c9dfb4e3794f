"""The merit order of one period, as a chart and a table."""

import math
from collections.abc import Sequence

from django.http import HttpRequest
from django.template.response import TemplateResponse

from market import models
from market.admin.base import actor_of
from market.admin.day import asked_day
from market.errors import BadInput
from market.models.packed import load_deferred
from market.rulebooks.greece.curves import Curve, Product, by_slot
from market.rulebooks.greece.entities import PUMPING
from market.rulebooks.greece.merit_order import RankedStep
from market.rulebooks.greece.merit_order import merit_order as rank
from market.rulebooks.grounds import Direction
from market.services.greece.days import DayRegistry
from market.services.greece.positions import effective_entries
from market.services.greece.registry import load_entities
from market.web.middleware import arrival_time

LEFT, TOP, WIDTH, HEIGHT = 56, 12, 640, 260


def merit_order(request: HttpRequest) -> TemplateResponse:
    parameters = DayRegistry()
    day = parameters.day(asked_day(request, parameters))
    if (text := request.GET.get("period", "1")) not in map(str, day.periods):
        raise BadInput(f"period: {day.day} has periods 1 to {day.period_count}.")
    period = int(text)
    entities = list(load_entities(models.Entity.objects.values_list("code", flat=True)).values())
    found = effective_entries(entities, day.day, actor=actor_of(request), now=arrival_time(request))
    entries = [entry for entry in found if entry.product == Product.ENERGY]
    load_deferred(entries, "curves_json")
    sides = []
    for direction in Direction:
        # A unit runs in one configuration at a time, so only its largest is counted.
        largest: dict[tuple[str, bool], tuple[str, Curve]] = {}
        for entry in entries:
            curve = by_slot(entry.curves).get((direction, period))
            key = entry.entity, entry.mode == PUMPING
            if curve and (
                key not in largest or max(curve.quantities) > max(largest[key][1].quantities)
            ):
                largest[key] = entry.subject, curve
        steps = rank(largest.values(), direction)
        sides.append(
            {"name": direction.adjective, "steps": steps, **(_chart(steps) if steps else {})}
        )
    context = {
        "title": "Merit order",
        "gate": day,
        "period": period,
        "starts_at": day.period_start(period),
        "sealed": any(entry.is_sealed for entry in entries),
        "sides": sides,
    }
    return TemplateResponse(request, "admin/market/merit_order.html", context)


def _chart(steps: Sequence[RankedStep]) -> dict[str, object]:
    """Steps at the price limits would flatten the rest, so the scale follows the middle 80%."""
    total = float(steps[-1].to_mw)
    middle = [float(s.price) for s in steps if s.to_mw >= total * 0.1 and s.from_mw <= total * 0.9]
    prices = _ticks(min(0, *middle) * 1.25, max(1, *middle) * 1.25)
    low, high = prices[0], prices[-1]

    def x(mw: object) -> float:
        return round(LEFT + float(str(mw)) / total * WIDTH, 1)

    def y(price: object) -> float:
        return round(
            TOP + (high - min(max(float(str(price)), low), high)) / (high - low) * HEIGHT, 1
        )

    return {
        "bars": [
            {
                "step": step,
                "x": x(step.from_mw),
                "width": round(x(step.to_mw) - x(step.from_mw), 1),
                "y": min(y(step.price), y(0)),
                "height": max(1, round(abs(y(step.price) - y(0)), 1)),
                "cut": not low <= step.price <= high,
            }
            for step in steps
        ],
        "price_ticks": [(f"{price:,g}", y(price)) for price in prices],
        "mw_ticks": [(f"{mw:,g}", x(mw)) for mw in _ticks(0, total) if mw <= total],
    }


def _ticks(low: float, high: float) -> list[float]:
    rough = (high - low) / 6
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    return [index * step for index in range(math.floor(low / step), math.ceil(high / step) + 1)]
