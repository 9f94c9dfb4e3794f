"""The merit order of one period, as a chart and a table."""

import math
from collections.abc import Sequence

from django.http import HttpRequest
from django.template.response import TemplateResponse

from market import models
from market.admin.base import actor_of
from market.admin.day import asked_day
from market.errors import BadInput
from market.rulebooks.greece.curves import BalancingProcess, Product
from market.rulebooks.greece.merit_order import RankedStep
from market.services.greece.days import DayRegistry
from market.services.greece.merit import merit_orders
from market.web.middleware import arrival_time

LEFT, TOP, WIDTH, HEIGHT = 56, 12, 640, 260
RANKED: dict[str, tuple[str, Product, BalancingProcess | None]] = {
    **{product.value: (product.label, product, None) for product in Product},
    **{f"{p}_ENERGY": (f"{p.label} energy", Product.ENERGY, p) for p in BalancingProcess},
}


def merit_order(request: HttpRequest) -> TemplateResponse:
    parameters = DayRegistry()
    day = parameters.day(asked_day(request, parameters))
    if (text := request.GET.get("period", "1")) not in map(str, day.periods):
        raise BadInput(f"period: {day.day} has periods 1 to {day.period_count}.")
    period = int(text)
    if (ranked := request.GET.get("of", Product.ENERGY.value)) not in RANKED:
        raise BadInput(f"of: choose one of {', '.join(RANKED)}.")
    label, product, process = RANKED[ranked]
    actor, now = actor_of(request), arrival_time(request)
    sides = [
        {"name": direction.adjective, "steps": steps, **(_chart(steps) if steps else {})}
        for direction, steps in merit_orders(
            day.day, period, product, process, actor=actor, now=now
        ).items()
    ]
    context = {
        "title": "Merit order",
        "gate": day,
        "period": period,
        "starts_at": day.period_start(period),
        "sealed": models.Book.objects.filter(day=day.day).exists(),
        "choices": [(key, name, key == ranked) for key, (name, *_) in RANKED.items()],
        "label": label,
        "process": process,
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
