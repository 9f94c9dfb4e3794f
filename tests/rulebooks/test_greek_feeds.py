"""What each scheduling run and balancing process gets of a sealed book."""

from datetime import date

import pytest

from market.errors import BadInput
from market.rulebooks.greece.curves import BalancingProcess, Origin
from market.rulebooks.greece.feeds import FedCurve, RunKind, Selection, run_periods
from tests.rulebooks.greek import CALENDAR, DAY, DOWN, UP, curve, instant

MFRR, AFRR = BalancingProcess
QUARTERS, HALF_HOURS = CALENDAR.day(DAY), CALENDAR.day(date(2025, 6, 10))


@pytest.mark.parametrize(
    ("kind", "chosen", "first", "last"),
    [
        ("ISP1", (None, None), 1, 96),
        ("ISP2", (None, None), 1, 96),
        ("ISP3", (None, None), 49, 96),
        ("AD_HOC", (None, None), 1, 96),
        ("AD_HOC", (90, None), 90, 96),
        ("AD_HOC", (None, 8), 1, 8),
        ("AD_HOC", (7, 7), 7, 7),
    ],
)
def test_the_periods_of_a_run(kind, chosen, first, last):
    assert run_periods(RunKind(kind), QUARTERS, *chosen) == range(first, last + 1)


@pytest.mark.parametrize("chosen", [(1, None), (None, 96)])
def test_a_scheduled_run_cannot_choose_its_periods(chosen):
    with pytest.raises(BadInput, match="ISP2 has its own periods"):
        run_periods(RunKind.ISP2, QUARTERS, *chosen)


@pytest.mark.parametrize("chosen", [(0, 5), (5, 97), (6, 5)])
def test_an_ad_hoc_run_needs_a_range_within_the_day(chosen):
    with pytest.raises(BadInput, match="not a range within 1 to 96"):
        run_periods(RunKind.AD_HOC, QUARTERS, *chosen)


def test_a_run_gets_its_own_periods_in_order_with_upward_curves_first():
    run = Selection(day=QUARTERS, periods=range(3, 5), minutes=15)
    fed = run.of([curve(DOWN, "400", "1"), curve(UP, "400", "2")])
    assert [(one.period, one.direction) for one in fed] == [(3, UP), (3, DOWN), (4, UP), (4, DOWN)]


def test_balancing_gets_a_half_hour_as_two_quarters_with_what_is_available_in_it():
    curves = [curve(UP, "400", "2", 3, 3), curve(DOWN, "400", "1", 3, 3)]
    fed = Selection.for_balancing(HALF_HOURS, MFRR).of(curves, {3: 250, 5: 0, 6: 0})
    assert [(one.period, one.direction, one.available_mw) for one in fed] == [
        (5, UP, 250),
        (5, DOWN, 250),
        (6, UP, 250),
        (6, DOWN, 250),
    ]


@pytest.mark.parametrize(("process", "indivisible"), [(MFRR, (5, 0)), (AFRR, ())])
def test_a_curve_is_fed_whole_but_only_mfrr_gets_its_indivisible_parts(process, indivisible):
    updated = curve(UP, "20 60", "7 8", last=48, indivisible="5 0", origin="UPDATED")
    assert Selection.for_balancing(HALF_HOURS, process, 6).of([updated]) == [
        FedCurve(
            period=6,
            starts_at=instant("2025-06-10T02:15+03:00"),
            direction=UP,
            origin=Origin.UPDATED,
            quantities=(20, 60),
            prices=(7, 8),
            indivisible=indivisible,
        )
    ]


@pytest.mark.parametrize(
    ("day", "quarter", "period"),
    [
        (HALF_HOURS, 1, 1),
        (HALF_HOURS, 2, 1),
        (HALF_HOURS, 3, 2),
        (HALF_HOURS, 96, 48),
        (QUARTERS, 96, 96),
    ],
)
def test_one_quarter_is_read_from_the_period_that_holds_it(day, quarter, period):
    assert list(Selection.for_balancing(day, MFRR, quarter).periods) == [period]


@pytest.mark.parametrize("quarter", [0, 97])
def test_a_quarter_that_the_day_lacks_is_refused(quarter):
    with pytest.raises(BadInput, match=r"has 1 to 96\.$"):
        Selection.for_balancing(HALF_HOURS, MFRR, quarter)
