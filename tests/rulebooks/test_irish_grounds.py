from datetime import date, timedelta
from decimal import Decimal

import pytest

from market.rulebooks.ireland.calendar import Parameters, TradingDay
from market.rulebooks.ireland.offer_data import ComplexData, PriceCurve, SimpleData, UnitKind
from market.rulebooks.ireland.validation import Terms, data_grounds, gate_grounds
from market.rulebooks.numbers import Limits
from tests.rulebooks.greek import numbers

DAY = TradingDay.of(date(2026, 6, 10), [Parameters(valid_from=date(2000, 1, 1))])
TICK = timedelta(microseconds=1)


def pairs(text):
    return PriceCurve(*map(numbers, text.split("@")))


def data(inc="100 @ 50", dec="100 @ -1000", periods=None, **costs):
    common = {"unit": "U", "trading_day": DAY.day, "inc": pairs(inc), "dec": pairs(dec)}
    if periods:
        return SimpleData(**common, from_period=periods[0], to_period=periods[1])
    return ComplexData(**common, **{"cost_reflective": True} | costs)


def codes(sent, rate="1", limits=(-1000, 18577)):
    terms = Terms(
        day=DAY,
        kind=UnitKind.GENERATOR,
        limits=limits and Limits(*map(Decimal, limits)),
        rate=Decimal(rate),
    )
    return [ground.code for ground in data_grounds(sent, terms)]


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
        ("NEGATIVE_COST", data(no_load_cost=Decimal(0)), data(no_load_cost=Decimal("-0.01"))),
        ("COST_NOT_APPLICABLE", data(hot_start_cost=Decimal(1)), data(shutdown_cost=Decimal(1))),
        ("NOT_COST_REFLECTIVE", data(), data(cost_reflective=False)),
        ("PERIOD_OUT_OF_RANGE", data(periods=(1, 48)), data(periods=(1, 49))),
    ],
)
def test_each_side_of_a_boundary(code, inside, outside):
    assert (codes(inside), codes(outside)) == ([], [code])


def test_pounds_meet_the_cap_in_euro_and_limits_are_needed():
    assert codes(data("1 @ 17000", "1 @ 1"), rate="1.15") == ["PRICE_OUT_OF_LIMITS"]
    assert codes(data(), limits=None) == ["NO_PRICE_LIMITS"]


@pytest.mark.parametrize(
    ("sent", "boundary", "before", "after"),
    [
        (data(), DAY.starts_at - timedelta(days=19), ["GATE_NOT_OPEN"], []),
        (data(), DAY.ends_at - timedelta(minutes=90), [], ["GATE_CLOSED"]),
        (data(periods=(5, 9)), DAY.starts_at + timedelta(hours=1), [], ["GATE_CLOSED"]),
    ],
)
def test_gates(sent, boundary, before, after):
    assert [
        [g.code for g in gate_grounds(sent, DAY, at)] for at in (boundary - TICK, boundary)
    ] == [before, after]


def test_a_price_covers_the_range_towards_zero_and_the_outermost_extend():
    bands = [tuple(map(float, band)) for band in pairs("-50 -20 30 80 @ 1 2 3 4").bands()]
    assert bands == [(float("-inf"), -20, 1), (-20, 0, 2), (0, 30, 3), (30, float("inf"), 4)]
