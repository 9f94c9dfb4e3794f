from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from market.rulebooks.greece.curves import Product, to_cumulative
from market.rulebooks.greece.limits import Decision, LimitSchedule, Restriction
from market.rulebooks.greece.rules import Rule
from market.rulebooks.greece.validation import gate_grounds
from market.rulebooks.numbers import Limits
from tests.rulebooks.greek import (
    CALENDAR,
    DAY,
    DOWN,
    EVER,
    FINE,
    LOAD,
    UNIT,
    UP,
    curve,
    decimals,
    grounds_of,
    schedule,
    terms,
)

UNAPPROVED = terms("60", kind="LOAD_PORTFOLIO")
TEN = " ".join(str(n) for n in range(310, 401, 10))


# The code, the terms, a curve just inside the boundary, and one just outside it.
BOUNDARIES = [
    ("PERIOD_OUT_OF_RANGE", UNIT, curve(UP, "400", "1"), curve(UP, "400", "1", last=97)),
    ("PERIOD_OUT_OF_RANGE", UNIT, curve(UP, "400", "1"), curve(UP, "400", "1", first=0)),
    ("PERIOD_OUT_OF_RANGE", LOAD, curve(UP, "5", "1", 7, 7), curve(UP, "5", "1", 7, 6)),
    (
        "PERIOD_OUT_OF_RANGE",
        terms(day=date(2027, 3, 28)),
        curve(UP, "400", "1", last=92),
        curve(UP, "400", "1", last=93),
    ),
    ("MISSING_CURVE", UNIT, curve(UP, "400", "1"), curve(UP, "400", "1", last=95)),
    (
        "MISSING_CURVE",
        terms(day=date(2026, 10, 25)),
        curve(UP, "400", "1", last=100),
        curve(UP, "400", "1"),
    ),
    ("TOTAL_NOT_CAPACITY", UNIT, curve(UP, "400.0", "1"), curve(UP, "399.9", "1")),
    ("TOTAL_NOT_CAPACITY", UNIT, curve(DOWN, "400", "1"), curve(DOWN, "400.1", "1")),
    ("TOTAL_NOT_CAPACITY", FINE, curve(UP, "400.1", "1"), curve(UP, "400.2", "1")),
    ("TOTAL_ABOVE_CAPACITY", LOAD, curve(UP, "60", "1"), curve(UP, "60.1", "1")),
    ("MALFORMED_CURVE", UNIT, curve(UP, "200 400", "1 2"), curve(UP, "200 400", "1")),
    (
        "MALFORMED_CURVE",
        LOAD,
        curve(UP, "5 9", "1 2", indivisible="1 0"),
        curve(UP, "5 9", "1 2", indivisible="1"),
    ),
    ("PRICE_PRECISION", UNIT, curve(UP, "400", "12.300"), curve(UP, "400", "12.301")),
    (
        "PRICE_PRECISION",
        UNIT,
        curve(UP, "400", "12.3" + "0" * 40),
        curve(UP, "400", "12.3" + "0" * 40 + "1"),
    ),
    ("QUANTITY_PRECISION", UNIT, curve(UP, "200.10 400", "1 2"), curve(UP, "200.15 400", "1 2")),
    ("QUANTITY_PRECISION", FINE, curve(UP, "400.182", "1"), curve(UP, "400.18", "1")),
    (
        "QUANTITY_PRECISION",
        FINE,
        curve(DOWN, "400.182 300.082", "2 1"),
        curve(DOWN, "400.182 300.083", "2 1"),
    ),
    ("QUANTITY_BELOW_MINIMUM", LOAD, curve(UP, "1 1.1", "1 2"), curve(UP, "0.9 1.1", "1 2")),
    ("STEP_COUNT", UNIT, curve(UP, TEN, "1 " * 10), curve(UP, f"300 {TEN}", "1 " * 11)),
    ("STEP_COUNT", UNIT, curve(UP, "400", "1"), curve(UP, "", "")),
    (
        "QUANTITY_ORDER",
        UNIT,
        curve(UP, "200 200.1 400", "1 2 3"),
        curve(UP, "200 200 400", "1 2 3"),
    ),
    ("QUANTITY_ORDER", UNIT, curve(DOWN, "400 399.9", "2 1"), curve(DOWN, "400 400", "2 1")),
    ("PRICE_ORDER", UNIT, curve(UP, "200 400", "5 5"), curve(UP, "200 400", "5 4.99")),
    ("PRICE_ORDER", UNIT, curve(DOWN, "400 200", "5 5"), curve(DOWN, "400 200", "5 5.01")),
    ("BELOW_TECHNICAL_MINIMUM", UNIT, curve(UP, "100 400", "1 2"), curve(UP, "99.9 400", "1 2")),
    (
        "BELOW_TECHNICAL_MINIMUM",
        UNIT,
        curve(DOWN, "400 100", "2 1"),
        curve(DOWN, "400 99.9", "2 1"),
    ),
    ("PRICE_OUT_OF_LIMITS", UNIT, curve(UP, "400", "5000"), curve(UP, "400", "5000.01")),
    ("PRICE_OUT_OF_LIMITS", UNIT, curve(DOWN, "400", "-500"), curve(DOWN, "400", "-500.01")),
    (
        "INDIVISIBLE_NOT_ALLOWED",
        UNAPPROVED,
        curve(UP, "9", "1", indivisible="0"),
        curve(UP, "9", "1", indivisible="1"),
    ),
    (
        "INDIVISIBLE_TOO_LARGE",
        LOAD,
        curve(UP, "5 9", "1 2", indivisible="5 4"),
        curve(UP, "5 9", "1 2", indivisible="5 4.1"),
    ),
    (
        "INDIVISIBLE_TOO_LARGE",
        LOAD,
        curve(DOWN, "9 5", "2 1", indivisible="4 5"),
        curve(DOWN, "9 5", "2 1", indivisible="4.1 5"),
    ),
]


@pytest.mark.parametrize(("code", "against", "inside", "outside"), BOUNDARIES)
def test_each_side_of_a_boundary(code, against, inside, outside):
    assert grounds_of(against, inside) == []
    assert [ground.code for ground in grounds_of(against, outside)] == [code]


def test_every_ground_has_a_case():
    # test_greek_registry.py has these.
    elsewhere = {"UNKNOWN_ENTITY", "UNKNOWN_MODE", "NOT_REGISTERED"}
    # And test_greek_updates.py and test_greek_declarations.py these.
    elsewhere |= {"PRICE_WORSENED", "UNAVAILABLE_OUT_OF_RANGE", "REASON_MISSING"}
    below = {"GATE_NOT_OPEN", "GATE_CLOSED", "DUPLICATE_CURVE", "NO_PRICE_LIMITS"}
    assert {case[0] for case in BOUNDARIES} | elsewhere | below == {rule.name for rule in Rule}


@pytest.mark.parametrize(
    ("instant", "expected"),
    [
        ("2026-06-02T23:59:59.999999+03:00", ["GATE_NOT_OPEN"]),
        ("2026-06-03T00:00:00+03:00", []),
        ("2026-06-09T16:44:59.999999+03:00", []),
        ("2026-06-09T16:45:00+03:00", ["GATE_CLOSED"]),
    ],
)
def test_the_gate(instant, expected):
    grounds = gate_grounds(CALENDAR.day(DAY), datetime.fromisoformat(instant), sealed=False)
    assert [ground.code for ground in grounds] == expected


def test_two_curves_for_a_period():
    assert grounds_of(UNIT, curve(UP, "400", "1", last=40), curve(UP, "400", "2", first=41)) == []
    [ground] = grounds_of(UNIT, curve(UP, "400", "1", last=41), curve(UP, "400", "2", first=41))
    assert (ground.code, ground.from_period, ground.to_period) == ("DUPLICATE_CURVE", 41, 41)


def test_limits_that_begin_in_the_middle_of_the_day():
    noon = CALENDAR.day(DAY).period_start(49)
    later = Decision(noon, Limits(Decimal(0), Decimal(100)))
    [ground] = grounds_of(terms(schedule=schedule(0, 500, later)), curve(UP, "400", "101"))
    assert (ground.code, ground.from_period, ground.to_period, ground.bound) == (
        "PRICE_OUT_OF_LIMITS",
        49,
        96,
        100,
    )
    [ground] = grounds_of(terms(schedule=LimitSchedule([later])), curve(UP, "400", "1"))
    assert (ground.code, ground.from_period, ground.to_period) == ("NO_PRICE_LIMITS", 1, 48)


def test_a_restriction_narrows_the_limits_while_it_lasts():
    ends = CALENDAR.day(DAY).starts_at + timedelta(hours=1)
    ban = Restriction(in_force_from=EVER, in_force_until=ends, minimum=Decimal(0))
    [ground] = grounds_of(terms(schedule=schedule(restrictions=[ban])), curve(DOWN, "400", "-0.01"))
    assert (ground.code, ground.to_period) == ("PRICE_OUT_OF_LIMITS", 4)


def test_all_grounds_come_at_once_and_one_fault_reads_as_one_range():
    faulty = [curve(UP, "50 400", "9.999 3", period, period) for period in range(1, 97)]
    grounds = grounds_of(UNIT, *faulty)
    assert [(g.code, g.article, g.step, g.from_period, g.to_period) for g in grounds] == [
        ("PRICE_PRECISION", "12.2(1)", 1, 1, 96),
        ("PRICE_ORDER", "12.2(2)", 2, 1, 96),
        ("BELOW_TECHNICAL_MINIMUM", "12.2(2)", 1, 1, 96),
    ]
    assert (grounds[2].found, grounds[2].bound) == (50, 100)


def test_pumping_may_have_gaps_and_a_portfolio_owes_only_where_it_offers_capacity():
    assert (
        grounds_of(
            terms("120", kind="PUMPED_STORAGE_UNIT", mode="PUMPING"), curve(UP, "120", "1", 3, 4)
        )
        == []
    )
    bound = terms("60", kind="LOAD_PORTFOLIO", capacity_offered={(UP, 3), (UP, 4)})
    [ground] = grounds_of(bound, curve(UP, "5", "1", 3, 3))
    assert (ground.code, ground.from_period, ground.to_period) == ("MISSING_CURVE", 4, 4)


def test_capacity_rises_both_ways_to_the_registered_contribution():
    afrr = terms("400", "100", product=Product.AFRR, reserves={Product.AFRR: {DOWN: Decimal(20)}})
    assert grounds_of(afrr, curve(DOWN, "5 20", "1 2")) == []
    assert [(g.code, g.article) for g in grounds_of(afrr, curve(DOWN, "19", "1"))] == [
        ("TOTAL_NOT_CAPACITY", "11")
    ]
    assert [g.code for g in grounds_of(afrr, curve(UP, "20", "1"))] == ["NOT_REGISTERED"]


@given(
    st.lists(decimals(-5, 410, 1) | decimals(0, 410, 3), max_size=11),
    st.booleans(),
    st.sampled_from([UNIT, FINE, LOAD]),
)
def test_both_bases_get_one_verdict(drawn, sound, against):
    levels = (against.capacities[DOWN], *sorted(drawn, reverse=True)) if sound else tuple(drawn)
    in_levels = replace(curve(DOWN, "", "1 " * len(levels)), quantities=levels)
    cumulative = replace(in_levels, quantities=to_cumulative(levels))
    one, other = grounds_of(against, in_levels), grounds_of(against, cumulative, basis="CUMULATIVE")
    assert sorted(ground.code for ground in one) == sorted(ground.code for ground in other)
