from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from market.rulebooks.ireland.offer_data import PriceCurve
from market.rulebooks.ireland.profiles import (
    Line,
    Profile,
    Shift,
    accepted,
    by_period,
    crossing,
    shifts_between,
)
from tests.rulebooks.greek import decimals, numbers
from tests.rulebooks.irish import pairs

D = Decimal


def line(minutes, levels):
    """'0 10', '20 60' runs for ten minutes, from 20 MW to 60."""
    return Line(*numbers(minutes), *numbers(levels))


def test_a_ramp_ends_exactly_on_its_level_though_its_minutes_are_recurring_decimals():
    ramps = [Line(D(0), D(mw) / 7, D(0), D(mw)) for mw in range(1, 100)]
    assert all(ramp.at(ramp.end) == ramp.end_mw for ramp in ramps)


def test_the_area_under_a_line_is_that_of_the_line_held_between_two_levels():
    assert line("10 20", "0 100").area_within(D(20), D(60)) == 2 * 20 + 4 * 40 + 4 * 60


def test_a_profile_is_zero_where_nothing_is_notified():
    profile = Profile(30, [line("10 30", "5 5")])
    assert profile.lines == [line("0 10", "0 0"), line("10 30", "5 5")]
    assert profile.within(D(20), D(20)) == []


@pytest.mark.parametrize(
    ("target", "down", "lines"),
    [
        (90, D(2), [line("0 5", "60 90"), line("5 30", "90 90")]),
        (30, D(2), [line("0 15", "60 30"), line("15 30", "30 30")]),
        (30, None, [line("0 30", "30 30")]),
    ],
)
def test_a_profile_moves_at_the_rate_for_that_way_or_else_at_once(target, down, lines):
    profile = Profile(30, [line("0 30", "60 60")])
    profile.instruct(D(0), D(30), D(target), up=D(6), down=down)
    assert profile.lines == lines


@pytest.mark.parametrize(
    ("levels", "moment"),
    [("-10 30", 15), ("10 30", None), ("30 10", None), ("11 30", None)],
)
def test_lines_cross_only_where_they_change_places(levels, moment):
    assert crossing(line("10 20", "10 10"), line("10 20", levels)) == moment


@pytest.mark.parametrize("levels", ["-1e-30 1", "1 -1e-30"])
def test_a_crossing_too_near_an_end_to_tell_from_it_is_none(levels):
    assert crossing(line("10 20", "0 0"), line("10 20", levels)) is None


def test_profiles_that_step_at_the_same_moment_have_one_shift_on_each_side_of_it():
    old = [line("0 10", "0 0"), line("10 20", "5 5")]
    new = [line("0 10", "7 7"), line("10 20", "9 9")]
    assert list(shifts_between(old, new)) == [(old[0], new[0]), (old[1], new[1])]


def test_a_shift_is_cut_at_the_edges_of_periods():
    assert by_period([Shift(line("3 8", "0 5"), line("3 8", "10 20"))], minutes=5) == {
        1: [(line("3 5", "0 2"), line("3 5", "10 14"))],
        2: [(line("5 8", "2 5"), line("5 8", "14 20"))],
    }


def test_a_shift_that_fills_one_step_touches_no_other():
    bands = pairs("30 60 90 @ 10 20 30").bands()
    hour = Shift(line("0 60", "30 30"), line("0 60", "60 60"))
    assert accepted([hour], bands, bands) == {("UP", 2, 20): 30}


LEVEL = decimals(-100, 300, 1)
CURVES = st.sets(LEVEL, min_size=1, max_size=10).map(
    lambda q: PriceCurve(tuple(sorted(q)), tuple(map(D, range(len(q)))))
)


def area(profile):
    return (
        sum((line.end - line.start) * (line.start_mw + line.end_mw) / 2 for line in profile.lines)
        / 60
    )


@given(
    LEVEL,
    LEVEL,
    st.lists(
        st.tuples(decimals(0, 59, 1), decimals(1, 60, 0), LEVEL, st.none() | decimals(1, 20, 1)),
        max_size=4,
    ),
    CURVES,
    CURVES,
)
def test_accepted_quantities_add_up_to_the_area_whichever_curve_cuts_them(
    start_mw, end_mw, orders, inc, dec
):
    profile = Profile(120, [Line(D(10), D(90), start_mw, end_mw)])
    for start, length, target, ramp in orders:
        before = area(profile)
        shifts = profile.instruct(start, start + length, target, ramp, ramp)
        for minutes, curves in [(5, (inc, dec)), (30, (dec, inc))]:
            parts = [
                accepted(within, *(c.bands() for c in curves))
                for within in by_period(shifts, minutes).values()
            ]
            assert abs(sum(sum(part.values()) for part in parts) - (area(profile) - before)) < 1e-15
            assert all(
                (mwh if key[0] == "UP" else -mwh) > -1e-15
                for part in parts
                for key, mwh in part.items()
            )


def test_a_ramp_is_cut_at_the_curves_steps():
    shifts = Profile(30, []).instruct(D(0), D(30), D(60), D(6), None)
    bands = PriceCurve(numbers("30 100"), numbers("10 20")).bands()
    assert accepted(shifts, bands, bands) == {("UP", 1, 10): D("13.75"), ("UP", 2, 20): D("11.25")}


@given(LEVEL, LEVEL, LEVEL, CURVES)
def test_each_step_gets_the_area_between_the_lines_within_its_band(was, now, now_then, curve):
    old, new = Line(D(0), D(6), was, was), Line(D(0), D(6), now, now_then)
    found = accepted(shifts_between([old], [new]), curve.bands(), curve.bands())
    for step, (low, high, _) in enumerate(curve.bands(), 1):
        mwh = sum(mwh for key, mwh in found.items() if key[1] == step)
        assert abs(mwh * 60 - new.area_within(low, high) + old.area_within(low, high)) < 1e-15
