"""The gate's copy of the day before, and its account of what it changed."""

from dataclasses import replace
from decimal import Decimal

import pytest

from market.rulebooks.greece.closing import DayBefore, close
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.fitting import Change, fitted
from market.rulebooks.periods import ONE_DAY
from tests.rulebooks.greek import (
    CALENDAR,
    DAY,
    DOWN,
    LOAD,
    LONG,
    SHORT,
    UP,
    brief,
    curve,
    schedule,
    terms,
)

RISING, FALLING = curve(UP, "100 250 400", "10 20 30"), curve(DOWN, "400 250 100", "9 8 7")


def copy(today, *curves, adjustments=()):
    return close(today, [], DayBefore(CALENDAR.day(today.day.day - ONE_DAY), curves, adjustments))


def copied(*steps, **more):
    return curve(*steps, origin="PREVIOUS_DAY", **more)


@pytest.mark.parametrize(
    ("today", "adjustment", "words"),
    [
        (
            terms("300"),
            "CUT_TO_CAPACITY UP 1-96 QUANTITY found 400 bound 300",
            "cut from 400 MW to 300",
        ),
        (terms("450"), "STRETCHED_TO_CAPACITY UP 1-96 QUANTITY found 400 bound 450", "stretched"),
        (
            terms("400", "250"),
            "STEP_MERGED UP 1-96 step 1 found 100",
            "under the minimum of 250 MW",
        ),
        (
            terms(schedule=schedule(0, 25)),
            "HELD_TO_LIMITS UP 1-96 step 3 PRICE found 30 bound 25",
            "30 was held to the limit of 25",
        ),
    ],
)
def test_an_adjustment_says_what_changed_and_where(today, adjustment, words):
    adjustments = copy(today, RISING).adjustments
    assert brief(adjustments) == [adjustment]
    assert words in adjustments[0].message


def test_a_curve_cut_at_the_top_of_a_step_keeps_that_steps_price():
    found = copy(terms("100"), RISING, FALLING)
    assert found.curves == [copied(UP, "100", "10"), copied(DOWN, "100", "7")]


def test_a_total_that_is_the_capacity_cut_to_one_decimal_is_left_alone():
    found = copy(terms("400.082"), RISING)
    assert (found.curves, found.adjustments) == ([copied(UP, "100 250 400", "10 20 30")], [])


def test_indivisible_parts_follow_their_steps_and_shrink_with_them():
    typed = curve(UP, "20 70 90", "1 2 3", indivisible="9 50 20")
    assert fitted(typed, LOAD, LOAD.limits[1])[0] == curve(UP, "20 60", "1 2", indivisible="9 40")


def test_a_total_that_could_not_be_changed_has_no_adjustment():
    tiny = terms(product=Product.FCR, reserves={Product.FCR: {UP: Decimal("0.5")}})
    assert copy(tiny, curve(UP, "0.5", "10")).adjustments == []


def test_only_the_gaps_are_copied():
    submitted = curve(UP, "400", "50")
    found = close(terms(), [submitted], DayBefore(CALENDAR.day(DAY - ONE_DAY), [RISING, FALLING]))
    assert found.curves == [submitted, copied(DOWN, "400 250 100", "9 8 7")]


def test_curves_without_steps_give_an_outline_of_the_copy():
    assert copy(terms(), curve(UP, "", "", 5, 8)).curves == [copied(UP, "", "", 5, 8)]


def test_a_copy_of_a_copy_lists_the_earlier_adjustments_first_and_by_the_clock():
    earlier = Change.STEP_MERGED("A step was left out.").at(UP, 13, 16)
    found = copy(terms(day=LONG, schedule=schedule(0, 25)), RISING, FALLING, adjustments=[earlier])
    assert brief(found.adjustments) == [
        "STEP_MERGED UP 17-20",
        "HELD_TO_LIMITS UP 1-100 step 3 PRICE found 30 bound 25",
    ]


@pytest.mark.parametrize(
    ("origin", "expected"), [("PREVIOUS_DAY", ["PERIOD_BORROWED UP 9-12"]), ("SUBMITTED", [])]
)
def test_an_hour_loses_its_own_curve_when_a_copy_passes_through_the_short_day(origin, expected):
    found = copy(terms(day=SHORT + ONE_DAY), curve(UP, "400", "10", last=92, origin=origin))
    assert brief(found.adjustments) == expected


@pytest.mark.parametrize(("minutes", "expected"), [(30, ["PERIOD_BORROWED UP 2-2"]), (15, [])])
def test_a_quarter_loses_its_own_curve_when_periods_grow_longer(minutes, expected):
    today = replace(terms(), day=replace(CALENDAR.day(DAY), period_minutes=minutes))
    curves = curve(UP, "400", "10", 1, 3), curve(UP, "400", "20", 4, 4), curve(UP, "400", "10", 5)
    assert brief(copy(today, *curves).adjustments) == expected
