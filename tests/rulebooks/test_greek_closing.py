from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from market.rulebooks.greece.closing import DayBefore, Outcome, close, copies_day_before
from market.rulebooks.greece.curves import Origin
from market.rulebooks.greece.limits import LimitSchedule, Restriction
from market.rulebooks.greece.validation import curve_grounds
from market.rulebooks.periods import ONE_DAY
from tests.rulebooks.greek import (
    CALENDAR,
    DAY,
    DOWN,
    EVER,
    UP,
    any_terms,
    brief,
    curve,
    numbers,
    offer,
    pumping,
    schedule,
    terms,
    valid_curves,
)

YESTERDAY = DayBefore(
    CALENDAR.day(DAY - ONE_DAY),
    [curve(UP, "100 250 400", "10 20 30"), curve(DOWN, "400 250 100", "9 8 7")],
)
AWKWARD_DAYS = [
    "2024-10-27",
    "2024-10-28",
    "2025-03-30",
    "2025-03-31",
    "2025-10-01",
    "2026-10-25",
    "2026-10-26",
    "2027-03-28",
    "2027-03-29",
]


@pytest.mark.parametrize(
    ("today", "up", "down", "change"),
    [
        (terms("400"), ("100 250 400", "10 20 30"), ("400 250 100", "9 8 7"), set()),
        (terms("200"), ("100 200", "10 20"), ("200 100", "8 7"), {"CUT_TO_CAPACITY"}),
        (
            terms("450"),
            ("100 250 450", "10 20 30"),
            ("450 250 100", "9 8 7"),
            {"STRETCHED_TO_CAPACITY"},
        ),
        (terms("400", "120"), ("250 400", "20 30"), ("400 250", "9 8"), {"STEP_MERGED"}),
        (
            terms(schedule=schedule(8, 25)),
            ("100 250 400", "10 20 25"),
            ("400 250 100", "9 8 8"),
            {"HELD_TO_LIMITS"},
        ),
    ],
)
def test_each_range_of_output_keeps_its_price(today, up, down, change):
    outcome = close(today, [], YESTERDAY)
    assert [(c.quantities, c.prices) for c in outcome.curves] == [
        tuple(map(numbers, side)) for side in (up, down)
    ]
    assert {c.origin for c in outcome.curves} == {Origin.PREVIOUS_DAY}
    assert {adjustment.code for adjustment in outcome.adjustments} == change


@pytest.mark.parametrize(("binds", "lowest"), [(True, 0), (False, -500)])
def test_gaps_in_pumping_are_filled_at_the_limits_and_never_copied(binds, lowest):
    ban = Restriction(in_force_from=EVER, minimum=Decimal(0), binds_automatic_offers=binds)
    outcome = close(
        pumping(approved=True, schedule=schedule(restrictions=[ban])),
        [curve(UP, "120", "7", last=90)],
        YESTERDAY,
    )
    assert [
        (c.direction, c.from_period, c.prices[0], c.indivisible, c.origin) for c in outcome.curves
    ] == [
        (UP, 1, 7, (), Origin.SUBMITTED),
        (UP, 91, 5000, (120,), Origin.PRICE_LIMIT),
        (DOWN, 1, lowest, (120,), Origin.PRICE_LIMIT),
    ]


@pytest.mark.parametrize(
    ("today", "before", "breach"),
    [
        (terms(), None, "NOTHING_TO_COPY"),
        (terms(schedule=LimitSchedule([])), YESTERDAY, "NO_PRICE_LIMITS"),
        (pumping(schedule=LimitSchedule([])), None, "NO_PRICE_LIMITS"),
        (terms(kind="RES_PORTFOLIO", capacity_offered={(UP, 5)}), YESTERDAY, "ENERGY_OWED"),
    ],
)
def test_no_price_is_invented(today, before, breach):
    outcome = close(today, [], before)
    assert (outcome.curves, {found.code for found in outcome.breaches}) == ([], {breach})


@given(st.data(), st.sampled_from(AWKWARD_DAYS).map(date.fromisoformat))
def test_every_automatic_offer_passes_every_rule(data, day):
    before = data.draw(any_terms(day - ONE_DAY))
    curves = data.draw(valid_curves(before))
    assert curve_grounds(offer(*curves), before) == []
    kind = data.draw(
        st.sampled_from([{}, {"kind": "PUMPED_STORAGE_UNIT", "mode": "PUMPING", "approved": True}])
    )
    today = data.draw(any_terms(day, **kind))
    outcome = close(today, [], DayBefore(before.day, curves))
    assert outcome.breaches == []
    assert curve_grounds(offer(*outcome.curves), today) == []
    assert sum(len(c.periods) for c in outcome.curves) == 2 * today.day.period_count


def test_charging_is_ruled_as_pumping():
    charging = terms("50", kind="STORAGE_UNIT", mode="CHARGING")
    assert curve_grounds(offer(curve(UP, "50", "9", 1, 4)), charging) == []
    assert {c.origin for c in close(charging, [], None).curves} == {"PRICE_LIMIT"}
    generating = terms("50", kind="STORAGE_UNIT", mode="GENERATION")
    assert {g.code for g in curve_grounds(offer(), generating)} == {"MISSING_CURVE"}


def test_a_complete_offer_counts_as_it_is():
    submitted = [curve(UP, "400", "50"), curve(DOWN, "400", "40")]
    assert close(terms(), submitted, YESTERDAY) == Outcome(submitted)


def test_without_an_approval_the_automatic_step_is_divisible():
    submitted = curve(UP, "120", "7")
    automatic = curve(DOWN, "120", "-500", origin="PRICE_LIMIT")
    assert close(pumping(), [submitted], None) == Outcome([submitted, automatic])


def test_a_breach_says_where_the_offer_is_lacking():
    bound = terms(kind="RES_PORTFOLIO", capacity_offered={(UP, 5), (UP, 6), (UP, 7)})
    assert brief(close(bound, [curve(UP, "9", "1", 5, 5)], None).breaches) == ["ENERGY_OWED UP 6-7"]


def test_only_a_generating_mode_is_copied():
    modes = terms(), pumping(), terms(kind="RES_PORTFOLIO")
    assert [copies_day_before(mode) for mode in modes] == [True, False, False]
