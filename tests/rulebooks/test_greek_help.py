"""Suggested repairs, and warnings for slips."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from market.rulebooks.greece.closing import DayBefore
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.repair import suggest
from market.rulebooks.greece.slips import slips
from market.rulebooks.greece.validation import curve_grounds
from market.rulebooks.periods import ONE_DAY
from tests.rulebooks.greek import (
    CALENDAR,
    DAY,
    DOWN,
    UP,
    any_terms,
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
