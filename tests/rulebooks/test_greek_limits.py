"""Which price limits hold when."""

from decimal import Decimal

import pytest

from market.rulebooks.greece.limits import Decision, LimitSchedule, LimitSpan, Restriction
from market.rulebooks.numbers import Limits
from tests.rulebooks.greek import CALENDAR, DAY, EVER, UP, brief, curve, grounds_of, schedule, terms

TODAY = CALENDAR.day(DAY)
NOON = TODAY.period_start(49)


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        ({"minimum": 0}, Limits(0, 5000)),
        ({"maximum": 300}, Limits(-500, 300)),
        ({"minimum": -501, "maximum": 5001}, Limits(-500, 5000)),
    ],
)
def test_a_restriction_can_only_narrow_the_limits(bounds, expected):
    restriction = Restriction(in_force_from=EVER, **bounds)
    assert schedule(restrictions=[restriction]).at(NOON) == expected


def test_a_restriction_binds_traders_from_its_first_instant_and_may_spare_automatic_offers():
    ban = Restriction(in_force_from=NOON, minimum=Decimal(0), binds_automatic_offers=False)
    limits, wide, narrow = schedule(restrictions=[ban]), Limits(-500, 5000), Limits(0, 5000)
    assert limits.at(NOON) == narrow
    assert limits.spans(TODAY) == [LimitSpan(1, 48, wide), LimitSpan(49, 96, narrow)]
    assert limits.spans(TODAY, automatic=True) == [LimitSpan(1, 96, wide)]


def test_each_period_has_the_limits_of_its_start_or_none():
    today = terms(schedule=LimitSchedule([Decision(NOON, Limits(0, 100))]))
    assert today.limits == {p: None if p < 49 else Limits(0, 100) for p in range(1, 97)}


def test_each_part_of_the_day_is_judged_by_its_own_limits():
    load = terms(
        kind="LOAD_PORTFOLIO",
        schedule=LimitSchedule([Decision(NOON, Limits(Decimal(0), Decimal(100)))]),
    )
    assert brief(
        grounds_of(load, curve(UP, "5", "101", 48, 49), curve(UP, "5", "102", 60, 60))
    ) == [
        "NO_PRICE_LIMITS 48-48",
        "PRICE_OUT_OF_LIMITS UP 49-49 step 1 PRICE found 101 bound 100",
        "PRICE_OUT_OF_LIMITS UP 60-60 step 1 PRICE found 102 bound 100",
    ]
