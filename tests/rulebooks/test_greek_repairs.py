"""Suggested repairs."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.repair import suggest
from market.rulebooks.greece.validation import curve_grounds
from tests.rulebooks.greek import (
    DOWN,
    UP,
    any_terms,
    brief,
    curve,
    decimals,
    offer,
    terms,
    valid_curves,
)

SOUND_UP, SOUND_DOWN = curve(UP, "200 400", "100 120"), curve(DOWN, "400 200", "80 60")


@pytest.mark.parametrize(
    ("typed", "mended", "change"),
    [
        (curve(UP, "200 400", "100.004 119.995"), SOUND_UP, "PRICE_ROUNDED"),
        (curve(UP, "200.04 400", "100 120"), SOUND_UP, "LEVEL_ROUNDED"),
        (curve(UP, "400 200", "120 100"), SOUND_UP, "REORDERED"),
        (curve(UP, "200 400", "120 100"), SOUND_UP, "REORDERED"),
        (curve(UP, "200 440", "100 120"), SOUND_UP, "CUT_TO_CAPACITY"),
        (curve(UP, "50 200 400", "90 100 120"), SOUND_UP, "STEP_MERGED"),
        (curve(UP, "200 400", "100 120", last=90), SOUND_UP, "GAP_FILLED"),
        (curve(UP, "200 400", "100 120", last=100), SOUND_UP, "LEFT_OUT"),
        (curve(UP, "200 400", "100 120", indivisible="5 0"), SOUND_UP, "INDIVISIBLE_REDUCED"),
        (curve(UP, "200 400", "100 9000"), curve(UP, "200 400", "100 5000"), "HELD_TO_LIMITS"),
        (curve(DOWN, "200 400", "80 60"), SOUND_DOWN, "BASIS_SWITCHED"),
    ],
)
def test_repairs(typed, mended, change):
    other = SOUND_DOWN if typed.direction is UP else SOUND_UP
    repair = suggest(offer(typed, other), terms("400", "100"))
    assert set(repair.offer.curves) == {mended, other}
    assert {found.code for found in repair.changes} == {change}


@pytest.mark.parametrize(("typed", "mended"), [("10.26", "10.3"), ("10.24", "10.2")])
def test_a_total_that_is_only_rounded_is_not_said_to_meet_the_capacity(typed, mended):
    repair = suggest(offer(curve(UP, typed, "50")), terms("60", kind="LOAD_PORTFOLIO"))
    assert repair.offer.curves == (curve(UP, mended, "50"),)
    assert [found.code for found in repair.changes] == ["LEVEL_ROUNDED"]


def test_no_repair_invents_a_price():
    assert suggest(offer(SOUND_UP), terms()) is None
    assert suggest(offer(curve(UP, "200 400", "100"), SOUND_DOWN), terms()) is None


@given(
    st.data(),
    st.sampled_from(["LEVEL", "CUMULATIVE"]),
    st.sampled_from(["GENERATING_UNIT", "LOAD_PORTFOLIO"]),
)
def test_every_suggestion_validates_and_a_valid_offer_gets_none(data, basis, kind):
    against = data.draw(any_terms(kind=kind, approved=kind == "LOAD_PORTFOLIO"))
    curves = data.draw(valid_curves(against))
    assert suggest(offer(*curves), against) is None
    step = st.tuples(decimals(-9, 600, 2), decimals(-700, 700, 3), decimals(-1, 30, 2))
    quantities, prices, parts = zip(
        *data.draw(st.lists(step, min_size=1, max_size=13)), strict=True
    )
    index = data.draw(st.integers(0, len(curves) - 1))
    last = curves[index].to_period + data.draw(st.integers(0, 3))
    curves[index] = replace(
        curves[index], quantities=quantities, prices=prices, indivisible=parts, to_period=last
    )
    damaged = offer(*curves, basis=basis)
    if curve_grounds(damaged, against):
        repair = suggest(damaged, against)
        assert repair.changes
        assert curve_grounds(repair.offer, against) == []


def load(minimum=None):
    return terms("60.182", minimum, kind="LOAD_PORTFOLIO", approved=True)


# The terms, what was typed, what is suggested, and the changes.
ACCOUNTS = [
    (
        load(),
        curve(UP, "5 9", "1 2.005"),
        curve(UP, "5 9", "1 2.01"),
        ["PRICE_ROUNDED UP 1-96 step 2 PRICE"],
    ),
    (load(), curve(UP, "9 5", "2 1"), curve(UP, "5 9", "1 2"), ["REORDERED UP 1-96"]),
    (load(), curve(UP, "5 9", "2 1"), curve(UP, "5 9", "1 2"), ["REORDERED UP 1-96 PRICE"]),
    (load(), curve(UP, "5", "1", 8, 3), curve(UP, "5", "1", 3, 8), ["REORDERED UP 3-8"]),
    (load(), curve(UP, "5", "1", 90, 98), curve(UP, "5", "1", 90), ["LEFT_OUT UP 90-98"]),
    (load(), curve(DOWN, "4 9", "2 1"), curve(DOWN, "9 5", "2 1"), ["BASIS_SWITCHED DOWN 1-96"]),
    (
        load(),
        curve(UP, "5 5 9", "2 1 3"),
        curve(UP, "5 9", "1 3"),
        ["REORDERED UP 1-96 PRICE", "STEP_MERGED UP 1-96 step 2 found 5"],
    ),
    # Only a downward level may keep the odd decimals of the capacity.
    (
        load(),
        curve(UP, "5 30.082 60.182", "1 2 3"),
        curve(UP, "5 30.1 60.182", "1 2 3"),
        ["LEVEL_ROUNDED UP 1-96 step 2 found 30.082 bound 30.1"],
    ),
    (
        load(),
        curve(DOWN, "60.182 30.082 5.55", "3 2 1"),
        curve(DOWN, "60.182 30.082 5.6", "3 2 1"),
        ["LEVEL_ROUNDED DOWN 1-96 step 3 found 5.55 bound 5.6"],
    ),
    # A portfolio's total grows only as far as the first level that is allowed.
    (
        load(),
        curve(UP, "0.5", "1"),
        curve(UP, "1", "1"),
        ["STRETCHED_TO_CAPACITY UP 1-96 QUANTITY found 0.5 bound 1.0"],
    ),
    (
        load(minimum="10.01"),
        curve(UP, "5", "1"),
        curve(UP, "10.1", "1"),
        ["STRETCHED_TO_CAPACITY UP 1-96 QUANTITY found 5 bound 10.1"],
    ),
    (
        load(),
        curve(UP, "1", "5001"),
        curve(UP, "1", "5000"),
        ["HELD_TO_LIMITS UP 1-96 step 1 PRICE found 5001.00 bound 5000"],
    ),
    # An indivisible part moves with its step.
    (
        load(),
        curve(UP, "9 5", "2 1", indivisible="3 4"),
        curve(UP, "5 9", "1 2", indivisible="4 3"),
        ["REORDERED UP 1-96"],
    ),
    # An indivisible part never grows, and one that fills its step keeps its decimals.
    (
        load(),
        curve(DOWN, "60 50 20", "3 2 1", indivisible="15 20.19 -1"),
        curve(DOWN, "60 50 20", "3 2 1", indivisible="10 20.1 0"),
        ["INDIVISIBLE_REDUCED DOWN 1-96 INDIVISIBLE"],
    ),
    (
        load(),
        curve(UP, "60.182", "1.001", indivisible="60.182"),
        curve(UP, "60.182", "1", indivisible="60.182"),
        ["PRICE_ROUNDED UP 1-96 step 1 PRICE"],
    ),
]


@pytest.mark.parametrize(("against", "typed", "mended", "changes"), ACCOUNTS)
def test_a_repair_accounts_for_each_change(against, typed, mended, changes):
    repair = suggest(offer(typed), against)
    assert (repair.offer, brief(repair.changes)) == (offer(mended), changes)


def test_a_repeated_level_is_said_to_have_no_width():
    [change] = suggest(offer(curve(UP, "5 5 9", "1 2 3")), load(minimum="5")).changes
    assert change.message == "The step at 5 MW has no width, and was left out."


def test_a_cumulative_offer_is_repaired_in_levels():
    repair = suggest(offer(curve(DOWN, "4 9", "2 1.001"), basis="CUMULATIVE"), load())
    assert repair.offer == offer(curve(DOWN, "9 5", "2 1"))
    assert brief(repair.changes) == ["PRICE_ROUNDED DOWN 1-96 step 2 PRICE"]


@pytest.mark.parametrize(
    ("typed", "mended", "level"),
    [
        (
            curve(UP, "1 2 3 4 5 6 7 8 9 10 11", "10 20 30 40 50 60 70 80 90 98 99"),
            curve(UP, "1 2 3 4 5 6 7 8 9 11", "10 20 30 40 50 60 70 80 90 99"),
            10,
        ),
        (
            curve(DOWN, "11 10 9 8 7 6 5 4 3 2 1", "99 90 80 70 69 60 50 40 30 20 10"),
            curve(DOWN, "11 10 9 8 6 5 4 3 2 1", "99 90 80 70 60 50 40 30 20 10"),
            7,
        ),
    ],
)
def test_of_eleven_steps_the_two_nearest_in_price_become_the_upper_one(typed, mended, level):
    repair = suggest(offer(typed), load())
    assert repair.offer == offer(mended)
    assert [change.message for change in repair.changes] == [
        f"The step at {level} MW joined the one nearest in price."
    ]


def test_of_two_curves_for_a_period_the_later_stays():
    later = curve(UP, "5", "2", 7, 12)
    repair = suggest(offer(curve(UP, "5", "1", 1, 8), later), load())
    assert repair.offer == offer(curve(UP, "5", "1", 1, 6), later)
    assert brief(repair.changes) == ["LEFT_OUT UP 7-8"]


def test_a_gap_is_filled_from_the_nearest_period():
    typed = offer(curve(UP, "400", "90", 1, 40), curve(UP, "400", "95", 45), SOUND_DOWN)
    repair = suggest(typed, terms())
    assert repair.offer == offer(
        curve(UP, "400", "90", 1, 42), curve(UP, "400", "95", 43), SOUND_DOWN
    )
    assert brief(repair.changes) == ["GAP_FILLED UP 41-42", "GAP_FILLED UP 43-44"]


def test_a_direction_that_is_not_registered_is_left_out():
    fcr = terms(product=Product.FCR, reserves={Product.FCR: {UP: Decimal(5)}})
    upward = curve(UP, "5", "1")
    repair = suggest(offer(curve(DOWN, "5", "1", 3, 8), upward, product=Product.FCR), fcr)
    assert (repair.offer.curves, brief(repair.changes)) == ((upward,), ["LEFT_OUT DOWN 3-8"])
