from datetime import timedelta
from decimal import Decimal

import pytest
from msgspec.structs import replace

from market.errors import Conflict
from market.rulebooks.ireland.calculation import calculate, window_for
from market.rulebooks.ireland.dispatch import Flag
from tests.rulebooks.irish import (
    DAY,
    LONG_AGO,
    PARAMETERS,
    acceptances,
    at,
    calculated,
    default,
    inputs,
    notified,
    of_unit,
    order,
    pairs,
    plant,
    simple,
    so_flag,
)

# Its last hold of yesterday opens at 22:30, and has a tail in the day.
OVERNIGHT = plant("0 6"), order("-1 22:00", 60, ends="-1 23:30")


def test_the_worked_example_of_three_units_is_priced_at_96_67():
    def half_hour(mw):
        return order("10:00", mw, issued="09:50", ends="10:30")

    offered = simple(0)
    offered = replace(offered, data=replace(offered.data, inc=pairs("120 200 @ 90 140")))
    result = calculated(
        *(default(pairs("144 200 @ 70 80"), 0), offered, notified(96), half_hour(156)),
        so_flag("10:00"),
        *of_unit("UP", default(100), half_hour(48)),
        *of_unit("DOWN", default(46), notified(36), half_hour(0)),
    )
    ranked = result.ranked_sets[at("10:00")]
    assert [(a.unit, a.quantity, a.price, a.so_flagged, a.niv_tag) for a in ranked.actions] == [
        ("DOWN", -3, 46, False, 0),
        ("U", 2, 90, True, 1),
        ("UP", 4, 100, False, 1),
        ("U", 3, 140, True, 0),
    ]
    assert (ranked.niv, ranked.marginal_price, ranked.price) == (6, 100, Decimal("96.67"))
    assert result.non_energy == {"U": {23}, "UP": set(), "DOWN": {23}}
    [move] = result.acceptances["U"]
    assert (move.pricing.amount, move.settlement[0].amount) == (3600, 2160)


def test_an_acceptance_and_its_ranked_actions_lead_to_each_other():
    instruction = order("10:00", 60, ends="10:05")
    result = calculated(default(), instruction)
    [action] = result.ranked_sets[at("10:00")].actions
    assert action.instruction == instruction.id
    assert result.acceptances["U"][0].actions == [(at("10:00"), action)]


def test_a_priority_dispatch_bid_is_flagged_though_it_was_reported_at_its_own_price():
    figures = {"price": Decimal(80), "quantity": Decimal(-5)}
    flag = Flag(unit="U", starts_at=at("10:00"), non_marginal=True, **figures)
    given = (
        plant(priority_dispatch=True),
        default(80),
        notified(60),
        order("10:00", 0, ends="10:05"),
    )
    [action] = calculated(*given, flag).ranked_sets[at("10:00")].actions
    assert (action.price, action.non_marginal) == (0, True)


def test_a_period_with_no_actions_has_the_dated_back_up_price():
    assert calculated(backup=Decimal(77)).ranked_sets[at("10:00")].price == 77


def test_yesterdays_tail_keeps_yesterdays_data_and_exchange_rate():
    yesterdays = simple(200, day=DAY - timedelta(days=1))
    found = acceptances(*OVERNIGHT, default(80), yesterdays, rate="1.1", rate_before="1.2")
    assert [one.pricing.quantities[0].price for one in found] == [240, 88]


@pytest.mark.parametrize(
    ("caps", "price"),
    [
        ({LONG_AGO: 300, "-1 23:00": 400}, 300),
        ({"-1 22:30": 300, "-1 23:00": 400}, 300),
        ({"-1 22:31": 300, "-1 23:00": 400}, 400),
    ],
)
def test_yesterdays_tail_is_held_to_the_cap_of_its_time_or_with_none_to_the_days(caps, price):
    found = acceptances(*OVERNIGHT, default(500), caps=caps)
    assert [one.pricing.quantities[0].price for one in found] == [price, 400]


def test_a_day_cannot_be_calculated_with_no_floor_and_cap_at_its_start():
    with pytest.raises(Conflict, match="in force at 23:00 Dublin time on 13 January 2026"):
        calculated(caps={"10:00": 400})


def test_the_markets_first_day_needs_no_parameters_for_the_day_before():
    first = replace(inputs(*OVERNIGHT, default()), parameters=replace(PARAMETERS, valid_from=DAY))
    assert calculate(first).statements["U"].mwh == 35


@pytest.mark.parametrize(
    ("unit", "days"),
    [
        (plant(), 1),
        (plant(hot_hours=4, warm_hours=22), 1),
        (plant(hot_hours=4, warm_hours=23), 2),
        (plant(hot_hours=60), 3),
    ],
)
def test_a_calculation_reads_back_whole_days_to_two_hours_beyond_a_warm_start(unit, days):
    window = window_for(DAY, unit)
    assert window.day_starts_at - window.opens_at == timedelta(days)
