"""Warnings for what looks like a slip of the hand."""

import pytest

from market.rulebooks.greece.closing import DayBefore
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.slips import slips
from market.rulebooks.periods import ONE_DAY
from tests.rulebooks.greek import (
    CALENDAR,
    DAY,
    DOWN,
    LONG,
    UP,
    brief,
    curve,
)

SOUND_UP, SOUND_DOWN = curve(UP, "200 400", "100 120"), curve(DOWN, "400 200", "80 60")


@pytest.mark.parametrize(
    ("up", "down", "expected"),
    [
        ("100 130", "80 60", []),
        ("100 1000", "80 60", []),
        ("100 1200", "80 60", ["PRICE_TENFOLD"]),
        ("100 120", "80 6", ["PRICE_TENTH"]),
        ("100 120", "80 -60", ["SIGN_FLIPPED"]),
        ("100 120", "80 0", []),
        ("100 120", "120 100", []),
        ("100 120", "120.01 60", ["PRICES_CROSSED"]),
        ("100 120", "110 100.01", ["PRICES_CROSSED"]),
    ],
)
def test_slips(up, down, expected):
    before = DayBefore(CALENDAR.day(DAY - ONE_DAY), [SOUND_UP, SOUND_DOWN])
    found = slips(
        [curve(UP, "200 400", up), curve(DOWN, "400 200", down)],
        Product.ENERGY,
        CALENDAR.day(DAY),
        before,
    )
    assert [(slip.code, slip.from_period, slip.to_period) for slip in found] == [
        (code, 1, 96) for code in expected
    ]


def warned(curves, earlier=(), day=DAY, earlier_day=None):
    before = DayBefore(CALENDAR.day(earlier_day or day - ONE_DAY), earlier) if earlier else None
    return slips(curves, Product.ENERGY, CALENDAR.day(day), before)


def test_nine_times_the_price_stands_for_ten():
    assert warned([curve(UP, "400", "89.99")], [curve(UP, "400", "10")]) == []
    [slip] = warned([curve(UP, "400", "90")], [curve(UP, "400", "10")])
    assert brief([slip]) == ["PRICE_TENFOLD UP 1-96 step 1 PRICE found 90 bound 10"]
    assert slip.message == "The price 90 is about 9 times the 10 of the day before."


@pytest.mark.parametrize(
    "earlier", [curve(UP, "10 20 30", "1 2 3"), curve(DOWN, "30 20 10", "3 2 1")]
)
@pytest.mark.parametrize(
    ("level", "was"), [("10", 1), ("10.1", 2), ("20", 2), ("30", 3), ("40", 3)]
)
def test_a_price_is_compared_with_that_of_the_same_level_or_else_the_top(earlier, level, was):
    [slip] = warned([curve(earlier.direction, level, "100")], [earlier])
    assert slip.bound == was


def test_periods_are_compared_by_the_clock():
    found = warned([curve(UP, "400", "100", last=100)], [curve(UP, "400", "10", 13, 16)], LONG)
    assert [slip.place for slip in found] == ["upward, periods 17–20, step 1"]


def test_an_update_is_compared_with_its_own_sealed_period_even_in_the_repeated_hour():
    sealed = [curve(UP, "400", "100", 1, 12), curve(UP, "400", "10", 13, 100)]
    [slip] = warned([curve(UP, "400", "100", 9, 16)], sealed, LONG, earlier_day=LONG)
    assert slip.place == "upward, periods 13–16, step 1"
    assert slip.message.endswith("the 10 of the sealed offer.")


def test_crossed_prices_are_found_without_a_day_before():
    curves = [SOUND_UP, curve(DOWN, "400 200", "110 105", 1, 8), curve(DOWN, "400", "80", 9)]
    assert brief(warned(curves)) == ["PRICES_CROSSED DOWN 1-8 step 2 PRICE found 105 bound 100"]


@pytest.mark.parametrize(
    "curves",
    [[SOUND_UP], [SOUND_DOWN], [curve(UP, "200", "100"), curve(DOWN, "400 200", "150 90")]],
)
def test_prices_do_not_cross_where_only_one_direction_is_offered(curves):
    assert warned(curves) == []


def test_an_update_meets_the_sealed_curve_of_the_other_direction_but_an_offer_does_not():
    cheap, earlier = [curve(UP, "400", "12")], [SOUND_UP, SOUND_DOWN]
    tenth = "PRICE_TENTH UP 1-96 step 1 PRICE found 12 bound 120"
    crossed = "PRICES_CROSSED UP 1-96 PRICE found 80 bound 12"
    assert brief(warned(cheap, earlier, earlier_day=DAY)) == [tenth, crossed]
    assert brief(warned(cheap, earlier)) == [tenth]
