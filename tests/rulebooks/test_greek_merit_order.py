"""The order in which steps would be taken."""

from dataclasses import replace
from decimal import Decimal

import pytest

from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.merit_order import Precedence, cut_at, merit_order
from tests.rulebooks.greek import (
    DAY,
    DOWN,
    UP,
    curve,
    terms,
)

RISING, FALLING = curve(UP, "200 400", "120 150"), curve(DOWN, "400 200", "80 60")


def test_downward_energy_is_ranked_from_the_highest_price():
    curves = [("A", curve(DOWN, "400 100", "9 5")), ("B", curve(DOWN, "50", "7"))]
    assert merit_order(curves, DOWN) == [("A", 9, 0, 300), ("B", 7, 300, 350), ("A", 5, 350, 450)]


def mode(entity, kind="GENERATING_UNIT", name="", **figures):
    found = terms(kind=kind, mode=name).registration
    held = replace(found.characteristics, **figures)
    return replace(found, entity=entity, characteristics=held)


def test_equal_prices_go_by_class_then_by_ramp_rate_then_by_a_lot_that_repeats():
    expected = [
        mode("res", "RES_PORTFOLIO"),
        mode("fast storage", "STORAGE_UNIT", "CHARGING", ramp_up_mw_per_min=Decimal(50)),
        mode("hydro", hydro=True, ramp_up_mw_per_min=Decimal(9)),
        mode("pumped", "PUMPED_STORAGE_UNIT", "GENERATION"),
        mode("load", "LOAD_PORTFOLIO", hydro=True),
        mode("fast", ramp_up_mw_per_min=Decimal(8)),
        mode("standing", "MULTI_SHAFT_UNIT", "1GT", ramp_up_mw_per_min=Decimal(0)),
        mode("unknown"),
    ]
    mixed = expected[1::2] + expected[::2]
    assert sorted(mixed, key=lambda one: Precedence.of(one, DAY, 1)) == expected
    twins = [mode("a"), mode("b")]
    firsts = [min(twins, key=lambda one: Precedence.of(one, DAY, p)).entity for p in range(1, 97)]
    assert 30 < firsts.count("a") < 66


@pytest.mark.parametrize(
    ("sent", "product", "available", "expected"),
    [
        (RISING, "ENERGY", 250, [(120, 200), (150, 250)]),
        (RISING, "ENERGY", 200, [(120, 200)]),
        (FALLING, "ENERGY", 250, [(80, 50), (60, 250)]),
        (FALLING, "ENERGY", 150, [(60, 150)]),
        (curve(DOWN, "10 30", "4 9"), "FCR", 25, [(4, 10), (9, 25)]),
    ],
)
def test_the_merit_order_leaves_out_the_levels_that_are_not_available(
    sent, product, available, expected
):
    cut = cut_at(sent, Decimal(available), Product(product))
    ranked = merit_order([("E", cut)], sent.direction, Product(product))
    assert [(step.price, step.to_mw) for step in ranked] == expected


def test_no_lot_puts_a_mode_without_a_ramp_rate_before_one_with_a_rate_of_zero():
    standing, unknown = mode("a", ramp_up_mw_per_min=Decimal(0)), mode("b")
    assert all(
        Precedence.of(standing, DAY, p) < Precedence.of(unknown, DAY, p) for p in range(1, 97)
    )


def test_steps_of_equal_price_stay_in_the_order_given():
    curves = [("B", curve(UP, "30 40", "5 5")), ("A", curve(UP, "20", "5"))]
    assert merit_order(curves, UP) == [("B", 5, 0, 30), ("B", 5, 30, 40), ("A", 5, 40, 60)]


def test_a_cut_curve_has_no_indivisible_parts():
    whole = curve(UP, "20 60", "7 8", indivisible="20 40")
    assert cut_at(whole, Decimal(15), Product.ENERGY) == curve(UP, "15", "7")
