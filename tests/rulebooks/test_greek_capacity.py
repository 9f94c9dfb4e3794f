"""Offers of balancing capacity."""

from datetime import timedelta
from decimal import Decimal

import pytest

from market.rulebooks.greece.closing import DayBefore, close
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.validation import curve_grounds
from tests.rulebooks.greek import CALENDAR, DAY, DOWN, UP, curve, grounds_of, numbers, offer, terms


def afrr(**contributions):
    reserves = {
        Product.AFRR: {UP if n == "up" else DOWN: Decimal(v) for n, v in contributions.items()}
    }
    return terms(reserves=reserves, product=Product.AFRR)


def test_a_capacity_level_may_have_three_decimals():
    found = [
        [
            g.code
            for g in curve_grounds(
                offer(curve(UP, levels, "1 2"), product=Product.AFRR), afrr(up=155)
            )
        ]
        for levels in ("51.667 155", "51.6667 155", "51 154.99")
    ]
    assert found == [[], ["QUANTITY_PRECISION"], ["TOTAL_NOT_CAPACITY"]]


def test_capacity_is_copied_and_fitted_and_only_the_rest_is_a_breach():
    before = DayBefore(CALENDAR.day(DAY - timedelta(1)), [curve(UP, "51.67 155", "1 9000")])
    outcome = close(afrr(up="100.5", down=20), [], before)
    [copy] = outcome.curves
    assert (copy.origin, copy.quantities) == ("PREVIOUS_DAY", numbers("51.67 100.5"))
    assert [change.code for change in outcome.adjustments] == ["CUT_TO_CAPACITY", "HELD_TO_LIMITS"]
    assert [(b.code, b.direction) for b in outcome.breaches] == [("CAPACITY_OWED", DOWN)]


def test_a_level_that_is_too_fine_is_told_of_the_three_decimals():
    [ground] = grounds_of(afrr(up=155), curve(UP, "51.6667 155", "1 2"))
    assert ground.message == "The quantity 51.6667 MW has more than 3 decimals."


@pytest.mark.parametrize(
    ("curves", "message"),
    [
        ([], "No FCR capacity is registered."),
        ([curve(UP, "5", "1")], "No upward FCR capacity is registered."),
    ],
)
def test_a_product_needs_a_registered_contribution(curves, message):
    [ground] = grounds_of(terms(product=Product.FCR), *curves)
    assert (ground.code, ground.message) == ("NOT_REGISTERED", message)


def test_a_portfolios_capacity_offer_obliges_it_to_no_other_capacity_offer():
    load = terms(
        kind="LOAD_PORTFOLIO",
        product=Product.FCR,
        reserves={Product.FCR: {UP: Decimal(5)}},
        capacity_offered={(UP, 3)},
    )
    assert close(load, [], None).breaches == []
