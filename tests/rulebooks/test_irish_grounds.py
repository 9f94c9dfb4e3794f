from datetime import timedelta
from decimal import Decimal

import pytest

from market.rulebooks.ireland.offer_data import UnitKind
from market.rulebooks.ireland.validation import data_grounds, gate_grounds
from tests.rulebooks.irish import JUNE, data, pairs, terms

TICK = timedelta(microseconds=1)


def codes(sent, **given):
    return [ground.code for ground in data_grounds(sent, terms(**given))]


@pytest.mark.parametrize(
    ("code", "inside", "outside"),
    [
        ("MALFORMED_CURVE", data("1 2 @ 5 6"), data("1 2 @ 5")),
        (
            "STEP_COUNT",
            data("0 1 2 3 4 5 6 7 8 9 @" + " 5" * 10),
            data("-1 0 1 2 3 4 5 6 7 8 9 @" + " 5" * 11),
        ),
        ("QUANTITY_PRECISION", data("-1.001 @ 5"), data("-1.0001 @ 5")),
        ("PRICE_PRECISION", data("1 @ 5.01"), data("1 @ 5.001")),
        ("QUANTITY_ORDER", data("1 1.001 @ 5 5"), data("1 1 @ 5 5")),
        ("PRICE_ORDER", data("1 2 @ 5 5"), data("1 2 @ 5 4.99")),
        ("PRICE_OUT_OF_LIMITS", data("1 @ 18577"), data("1 @ 18577.01")),
        ("PRICE_OUT_OF_LIMITS", data(dec="1 @ -1000"), data(dec="1 @ -1000.01")),
        (
            "DEC_ABOVE_INC",
            data("50 100 @ 10 30", "50 100 @ 10 20"),
            data("50 100 @ 10 30", "49 100 @ 10 20"),
        ),
        ("NEGATIVE_COST", data(no_load=0), data(no_load="-0.01")),
        ("COST_NOT_APPLICABLE", data(hot_start=1), data(shutdown=1)),
        ("NOT_COST_REFLECTIVE", data(), data(cost_reflective=False)),
        ("PERIOD_OUT_OF_RANGE", data(periods=(1, 48)), data(periods=(1, 49))),
        ("PERIOD_OUT_OF_RANGE", data(periods=(5, 5)), data(periods=(5, 4))),
    ],
)
def test_each_side_of_a_boundary(code, inside, outside):
    assert (codes(inside), codes(outside)) == ([], [code])


@pytest.mark.parametrize(
    ("inc", "column", "found", "bound", "fault"),
    [
        ("1 2 3.0001 @ 5 6 7", "QUANTITY", "3.0001", None, "has more than 3 decimals"),
        ("1 2 3 @ 5 6 7.001", "PRICE", "7.001", None, "has more than 2 decimals"),
        ("1 4 3 @ 5 6 7", "QUANTITY", "3", 4, "must be above the 4 before it"),
        ("1 2 3 @ 5 8 7", "PRICE", "7", 8, "is below the 8 before it"),
        ("1 2 3 @ 5 6 20000", "PRICE", "20000", 18577, "is above the cap of 18577"),
    ],
)
def test_a_faulty_figure_is_quoted_with_its_cell_and_its_bound(inc, column, found, bound, fault):
    [ground] = data_grounds(data(inc), terms())
    assert str(ground) == f"upward, step 3: The inc {column.lower()} {found} {fault}."
    assert (ground.column, ground.found, ground.bound) == (column, Decimal(found), bound)


def test_a_dec_price_is_held_to_the_lowest_inc_price_in_its_range():
    [ground] = data_grounds(data("20 50 100 @ 10 30 40", "20 100 @ 5 45"), terms())
    assert str(ground) == (
        "downward, step 2: The dec price 45 is above the inc price 30 at the same level."
    )
    assert (ground.column, ground.found, ground.bound) == ("PRICE", 45, 30)


@pytest.mark.parametrize(
    ("sent", "found", "words"),
    [
        (data(dec="1 2 @ 5"), None, "downward: The dec curve has 2 quantities and 1 prices."),
        (data(inc="@"), 0, "upward: The inc curve has 0 pairs; it must have 1 to 10."),
        (data(no_load=-1), -1, "The no-load cost -1 is below zero."),
        (data(shutdown=7), 7, "The shutdown cost 7 is not for this kind of unit."),
        (data(hot_start="0.125"), 0.125, "The hot start cost 0.125 has more than 2 decimals."),
        (
            data(periods=(40, 49)),
            None,
            "periods 40–49: Give a rising range within periods 1 to 48.",
        ),
        (data(cost_reflective=False), None, "Complex data must reflect costs"),
    ],
)
def test_a_fault_in_a_whole_curve_a_cost_or_a_range_is_named(sent, found, words):
    [ground] = data_grounds(sent, terms())
    assert str(ground).startswith(words)
    assert ground.found == found


def test_a_demand_side_unit_has_a_shutdown_cost_and_no_other():
    assert codes(data(shutdown=1), kind=UnitKind.DEMAND_SIDE) == []
    assert codes(data(no_load=1), kind=UnitKind.DEMAND_SIDE) == ["COST_NOT_APPLICABLE"]


@pytest.mark.parametrize(
    ("rate", "price", "fault"),
    [
        ("1.15", -900, "is -1035.00 in euro, which is below the floor of -1000"),
        (None, -1001, "is below the floor of -1000"),
    ],
)
def test_pounds_meet_the_limits_in_euro_or_unconverted_with_no_rate(rate, price, fault):
    [ground] = data_grounds(data(dec=f"1 2 @ {price} -800"), terms(rate))
    assert ground.code == "PRICE_OUT_OF_LIMITS"
    assert str(ground) == f"downward, step 1: The dec price {price} {fault}."


def test_nothing_is_valid_with_no_floor_and_cap():
    [ground] = data_grounds(data(), terms(limits=None))
    assert ground.code == "NO_PRICE_LIMITS"
    assert "no floor and cap" in ground.message


@pytest.mark.parametrize(
    ("sent", "boundary", "before", "after"),
    [
        (data(), JUNE.starts_at - timedelta(days=19), ["GATE_NOT_OPEN"], []),
        (data(), JUNE.ends_at - timedelta(minutes=90), [], ["GATE_CLOSED"]),
        (data(periods=(5, 9)), JUNE.starts_at + timedelta(hours=1), [], ["GATE_CLOSED"]),
    ],
)
def test_gates(sent, boundary, before, after):
    assert [
        [g.code for g in gate_grounds(sent, JUNE, at)] for at in (boundary - TICK, boundary)
    ] == [before, after]


@pytest.mark.parametrize(
    ("into_day", "words"),
    [
        (timedelta(days=-20), "Submissions open at 23:00 Dublin time on 21 May 2026."),
        (timedelta(hours=2), "periods 5–7: GC2 of period 7 was at 01:00 Dublin time on 10 June"),
        (timedelta(hours=9), "periods 5–9: GC2 of period 9 was at 02:00 Dublin time on 10 June"),
    ],
)
def test_a_shut_gate_gives_its_time_and_the_periods_that_it_shuts(into_day, words):
    [ground] = gate_grounds(data(periods=(5, 9)), JUNE, JUNE.starts_at + into_day)
    assert str(ground).startswith(words)


def test_a_price_covers_the_range_towards_zero_and_the_outermost_extend():
    bands = [tuple(map(float, band)) for band in pairs("-50 -20 30 80 @ 1 2 3 4").bands()]
    assert bands == [(float("-inf"), -20, 1), (-20, 0, 2), (0, 30, 3), (30, float("inf"), 4)]


def test_a_step_may_end_a_fraction_above_zero():
    assert pairs("0.5 80 @ 1 2").bands()[0].high == 0.5
