from decimal import Decimal

import pytest

from market.rulebooks.ireland.monitor import Departure, departures
from tests.rulebooks.irish import data


def listed(sent, **reference):
    costs = {f"{name}_cost": Decimal(cost) for name, cost in reference.items()}
    return list(departures(sent, costs, margin_percent=Decimal(10)))


def test_each_price_and_cost_is_compared_with_its_own_reference_if_it_has_one():
    sent = data("50 100 @ 100 150", "100 @ 20", no_load=900, hot_start=500, cold_start=9999)
    assert listed(sent, energy=100, no_load=400, hot_start=500) == [
        Departure("no-load cost", 900, 400),
        Departure("inc price 2", 150, 100),
        Departure("dec price 1", 20, 100),
    ]


@pytest.mark.parametrize(
    ("reference", "inside", "outside"),
    [(100, "110", "110.01"), (100, "90", "89.99"), (-100, "-110", "-110.01"), (0, "0", "0.01")],
)
def test_only_what_is_beyond_the_margin_is_listed(reference, inside, outside):
    sent = data(inc=f"1 @ {inside}", dec=f"1 @ {outside}")
    assert [one.submitted for one in listed(sent, energy=reference)] == [Decimal(outside)]
