"""Curves in levels, in ranges of periods, and moved to another day."""

import tracemalloc

import pytest

from market.rulebooks.greece.curves import by_slot, coverage, in_day_order, in_ranges
from market.rulebooks.greece.moving import moved_curves
from tests.rulebooks.greek import CALENDAR, DAY, DOWN, LONG, UP, curve, offer

TODAY = CALENDAR.day(DAY)


def test_only_downward_curves_are_read_as_cumulative_reductions():
    upward = curve(UP, "60 190 300", "4 5 6")
    typed = offer(upward, curve(DOWN, "60 190 300", "3 2 1"), basis="CUMULATIVE")
    assert typed.level_curves() == [upward, curve(DOWN, "300 240 110", "3 2 1")]


def test_neighbouring_periods_with_equal_steps_become_one_curve():
    apart = [curve(UP, "60", "7", 1, 4), curve(UP, "60", "7", 5, 8)]
    assert in_ranges(by_slot(apart)) == [curve(UP, "60", "7", 1, 8)]


@pytest.mark.parametrize(
    "neighbour",
    [
        curve(UP, "59", "7", 5, 8),
        curve(UP, "60", "8", 5, 8),
        curve(UP, "60", "7", 5, 8, indivisible="1"),
        curve(UP, "60", "7", 5, 8, origin="UPDATED"),
        curve(UP, "60", "7", 6, 8),
        curve(DOWN, "60", "7", 5, 8),
    ],
)
def test_any_difference_keeps_two_curves_apart(neighbour):
    curves = [curve(UP, "60", "7", 1, 4), neighbour]
    assert in_ranges(by_slot(curves)) == curves


def test_coverage_joins_neighbours_of_one_direction_and_origin_whatever_their_steps():
    curves = [
        curve(UP, "60", "1", 5, 8),
        curve(UP, "60", "2", 9, 12, origin="UPDATED"),
        curve(UP, "60", "3", 14, 15, origin="UPDATED"),
        curve(UP, "60", "4", 16, 20, origin="UPDATED"),
        curve(DOWN, "60", "5", 1, 4),
    ]
    assert coverage(curves) == [
        (DOWN, 1, 4, "SUBMITTED"),
        (UP, 5, 8, "SUBMITTED"),
        (UP, 9, 12, "UPDATED"),
        (UP, 14, 20, "UPDATED"),
    ]


def test_a_day_is_listed_by_period_with_upward_curves_first():
    down, up = curve(DOWN, "60", "1", 1, 2), curve(UP, "60", "2", 2, 3)
    assert in_day_order([down, up]) == [(1, down), (2, up), (2, down), (3, up)]


def test_curves_move_to_another_day_by_the_clock_as_the_traders_own():
    curves = [curve(UP, "60", "7", 1, 12), curve(UP, "60", "8", 13, 90, origin="PREVIOUS_DAY")]
    assert moved_curves(curves, TODAY, CALENDAR.day(LONG)) == [
        curve(UP, "60", "7", 1, 16),
        curve(UP, "60", "8", 17, 94),
    ]


def test_what_the_gate_made_at_the_price_limits_is_not_moved():
    assert moved_curves([curve(UP, "60", "5000", origin="PRICE_LIMIT")], TODAY, TODAY) == []


def test_a_wild_range_of_periods_is_moved_without_being_spelled_out():
    tracemalloc.start()
    try:
        moved = moved_curves([curve(UP, "60", "7", -50_000, 50_000)], TODAY, TODAY)
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert moved == [curve(UP, "60", "7")]
    assert peak_bytes < 2_000_000
