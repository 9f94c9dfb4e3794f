"""The cost-reflectivity monitor. It lists and never rejects, and looks at complex data only."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from market.rulebooks.ireland.offer_data import ComplexData, cost_label


@dataclass(frozen=True)
class Departure:
    item: str
    submitted: Decimal
    reference: Decimal


def departures(
    data: ComplexData, reference: Mapping[str, Decimal | None], margin_percent: Decimal
) -> Iterator[Departure]:
    """`reference` has the unit's `energy_cost` for a MWh, and its other costs by their names."""
    items = [(cost_label(name), cost, reference.get(name)) for name, cost in data.costs()]
    for side, curve in (("inc", data.inc), ("dec", data.dec)):
        for step, price in enumerate(curve.prices, 1):
            items.append((f"{side} price {step}", price, reference.get("energy_cost")))
    for item, submitted, cost in items:
        if cost is not None and abs(submitted - cost) * 100 > abs(cost) * margin_percent:
            yield Departure(item, submitted, cost)
