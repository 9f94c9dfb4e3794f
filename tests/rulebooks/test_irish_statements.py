from datetime import timedelta
from decimal import Decimal

import pytest

from market.rulebooks.ireland.dispatch import PublishedPrice
from market.rulebooks.ireland.offer_data import UnitKind
from market.rulebooks.numbers import plain
from tests.rulebooks.greek import numbers
from tests.rulebooks.irish import (
    at,
    calculated,
    corners,
    default,
    notified,
    order,
    pairs,
    plant,
    simple,
    so_flag,
)

COSTS = {"no_load": 400, "hot_start": 100, "warm_start": 500, "cold_start": 1000}


def statement(*given, **more):
    return calculated(*given, **more).statements["U"]


@pytest.fixture
def prices(monkeypatch):
    """Other units set the price: 70 until 10:30, and then 100."""
    found = [Decimal(70 if period <= 23 else 100) for period in range(1, 49)]
    monkeypatch.setattr("market.rulebooks.ireland.calculation.settlement_prices", lambda _: found)


def test_the_worked_example_is_made_whole_with_900_euro(prices):
    paid = statement(plant("0 6"), default(80, **COSTS), order("10:00", 60), order("10:50", 0))
    assert [(line.period, line.mwh, line.imbalance, line.premium) for line in paid.lines] == [
        (23, 10, 700, 100),
        (23, 15, 1050, 150),
        (24, 5, 500, 0),
        (24, 20, 2000, 0),
    ]
    [run] = paid.runs
    assert [cost.amount for cost in run.costs] == [1000, 200, 200]
    assert (run.energy_cost, run.paid, run.make_whole, paid.amount) == (4000, 4500, 900, 5400)


def test_each_line_and_each_cost_names_its_instruction_and_its_submission():
    sent, instruction = (
        default(pairs("20 100 @ 70 80"), 0, no_load=400),
        order("10:10", 60, ends="10:30"),
    )
    paid = statement(sent, instruction)
    assert [(line.step, line.price) for line in paid.lines] == [(1, 70), (2, 80)]
    assert {(n.starts_at, n.kind, n.opens_at, n.source) for n in paid.lines} == {
        (at("10:00"), "MOVE", at("10:10"), "DEFAULT_COMPLEX")
    }
    for one in (*paid.lines, *paid.runs[0].costs):
        assert (one.instruction_id, one.submission_id) == (instruction.id, sent.id)


def test_a_statement_shows_the_days_notification():
    paid = statement(notified(50, end="10:00"))
    assert corners(paid.notification) == [("23:00", 50), ("10:00", 50), ("10:00", 0), ("23:00", 0)]


def test_an_idle_day_adds_up_to_exact_zeros():
    paid = statement()
    assert (plain(paid.mwh), plain(paid.payback), plain(paid.amount)) == ("0", "0.00", "0.00")


def test_however_small_an_offer_is_its_extra_is_a_premium(prices):
    [line] = statement(default(80), order("10:00", 1, ends="10:30")).lines
    assert (line.premium, line.discount) == (5, 0)


def test_a_bid_below_the_imbalance_price_gets_a_discount(prices):
    paid = statement(default(90, 80), notified(100), order("10:00", 40, ends="11:00"))
    assert [(line.imbalance, line.discount, line.amount) for line in paid.lines] == [
        (-2100, 0, -2100),
        (-3000, 600, -2400),
    ]


def test_a_run_that_earns_more_than_it_costs_gets_nothing_more(prices):
    [run] = statement(default(10, **COSTS), order("10:00", 60, ends="11:00")).runs
    assert (run.paid, run.make_whole) == (5100, 0)


@pytest.mark.parametrize(
    ("stopped", "cost"),
    [("08:00", 100), ("07:59", 500), ("-2 10:00", 500), ("-2 09:59", 1000), ("-4 10:00", 1000)],
)
def test_a_start_is_hot_warm_or_cold_by_the_time_off(stopped, cost):
    given = plant(hot_hours=2, warm_hours=48), default(**COSTS), notified(50, end=stopped)
    [run] = statement(*given, order("10:00", 60, ends="10:30")).runs
    assert run.costs[0].amount == cost


def test_the_time_off_counts_from_the_end_of_a_ramp_to_zero():
    given = plant(hot_hours=2), default(**COSTS), notified(50, "07:00", "08:00", end_mw=0)
    [run] = statement(*given, order("10:00", 60, ends="10:30")).runs
    assert run.costs[0].item == "hot start cost"


def test_a_run_keeps_within_the_day_and_yesterdays_start_is_not_paid_again():
    [run] = statement(default(**COSTS), order("-1 22:40", 60)).runs
    assert (run.from_period, run.to_period) == (1, 48)
    assert [cost.item for cost in run.costs] == ["no-load cost"] * 48


def test_costs_in_pounds_are_paid_in_euro():
    [run] = statement(default(**COSTS), order("10:00", 60, ends="10:30"), rate="1.15").runs
    assert [cost.amount for cost in run.costs] == [1150, 230]


def test_a_demand_side_unit_has_its_shutdown_cost():
    given = plant(kind=UnitKind.DEMAND_SIDE), default(shutdown=77)
    [run] = statement(*given, order("10:00", 60, ends="10:30")).runs
    assert [(cost.item, cost.amount) for cost in run.costs] == [("shutdown cost", 77)]


def test_fixed_costs_count_only_where_instructions_caused_them_and_on_complex_data():
    def costs(*given):
        runs = statement(default(**COSTS), *given).runs
        return [(cost.period, cost.amount) for run in runs for cost in run.costs]

    hour = order("10:00", 60, ends="11:00")
    assert costs(hour, notified(20, "10:30", "11:00")) == [(23, 200)]
    assert costs(hour, simple(90, 23, 23)) == [(24, 200)]
    assert costs(order("-1 10:00", 60, ends="-1 23:30")) == [(1, 200)]


def test_a_unit_held_at_zero_pays_back_what_it_avoided():
    given = default(**COSTS), notified(50, "10:00", "11:00")
    whole = statement(*given, order("09:00", 0, "DESY"))
    assert [cost.amount for cost in whole.paybacks] == [-1000, -200, -200]
    assert statement(*given, order("10:30", 0, "DESY")).payback == -200


def test_an_avoided_start_is_as_warm_as_the_notification_would_have_left_it():
    runs = notified(50, "06:00", "08:00"), notified(50, "10:00", "12:00")
    paid = statement(plant(hot_hours=4, warm_hours=12), default(**COSTS), *runs, order("05:00", 0))
    assert [cost.amount for cost in paid.paybacks if "start" in cost.item] == [-1000, -100]


def test_an_so_flag_with_no_action_settles_the_period_on_complex_data():
    given = default(70), simple(900), order("10:05", 72, ends="10:30")
    amounts = [
        calculated(*given, *flags).acceptances["U"][0].settlement[0].amount
        for flags in ([], [so_flag("10:00")])
    ]
    assert amounts == [27000, 2100]


def test_energy_with_no_complex_data_is_named_and_has_no_amount():
    paid = statement(simple(900), order("10:00", 60, ends="11:00"), so_flag("10:00"))
    assert [(line.mwh, line.amount) for line in paid.lines] == [(30, None), (30, 27000)]
    assert paid.amount is None
    assert paid.notes == [
        "30.000 MWh in period 23 have no amount: the unit had no complex data to settle them on."
    ]


def test_a_run_is_not_made_whole_while_a_price_is_missing():
    def figures(*given, **more):
        [run] = statement(*given, **more).runs
        return run.energy_cost, run.paid, run.make_whole

    after_the_first_gate = default(**COSTS, sent="09:10")
    assert figures(after_the_first_gate, order("10:00", 60, ends="11:00")) == (None, None, None)
    ten_minutes = order("10:00", 60, ends="10:10")
    assert figures(default(80, **COSTS), ten_minutes, backup=None) == (800, None, None)


def test_with_no_imbalance_price_there_is_no_amount():
    given = default(), order("10:00", 60, ends="10:10")
    assert "there is no imbalance price" in statement(*given, backup=None).notes[0]
    published = [
        PublishedPrice(
            starts_at=at("10:00") + timedelta(minutes=minutes),
            minutes=5,
            niv=None,
            price=Decimal(20),
            backup_price=Decimal(20),
        )
        for minutes in range(0, 30, 5)
    ]
    assert statement(*given, *published, backup=None).lines[0].imbalance_price == 40


@pytest.mark.parametrize(
    ("given", "prices"),
    [
        ([plant(priority_dispatch=True), default(90, -30)], "0 -30"),
        ([plant(), default(90, -30)], "-30 -30"),
        ([plant()], "0 0"),
    ],
    ids=["priority dispatch", "none", "no data"],
)
def test_the_price_of_a_wind_bid_in_pricing_and_in_settlement(given, prices):
    result = calculated(*given, notified(100), order("10:00", 40, "WIND CURL", ends="10:30"))
    found = result.ranked_sets[at("10:00")].actions[0], result.statements["U"].lines[0]
    assert tuple(one.price for one in found) == numbers(prices)


@pytest.mark.parametrize(
    "instruction",
    [order("10:29:50", 10, ends="10:40"), order("10:00", 10, ends="10:20:05")],
    ids=["its first seconds", "its last seconds"],
)
def test_a_run_keeps_its_costs_in_a_period_with_too_little_energy_for_a_line(instruction):
    paid = statement(plant("0 1"), default(**COSTS), instruction)
    assert len({line.period for line in paid.lines}) == 1
    assert [(c.period, c.amount) for c in paid.runs[0].costs] == [(23, 1000), (23, 200), (24, 200)]
