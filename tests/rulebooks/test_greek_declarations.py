"""Declarations of non-availability."""

from datetime import timedelta
from decimal import Decimal

import pytest

from market.rulebooks.greece.availability import (
    Declaration,
    Outage,
    available_mw,
    declaration_grounds,
    ended_periods,
    lateness,
    outages,
)
from tests.rulebooks.greek import CALENDAR, DAY, LONG, SHORT, brief, instant, terms


def declaration(*ranges, reason="A leak", day=DAY):
    spans = tuple(Outage(first, last, Decimal(mw)) for first, last, mw in ranges)
    return Declaration(entity="E", day=day, reason=reason, ranges=spans)


@pytest.mark.parametrize(
    ("code", "bad", "edge"),
    [
        ("UNAVAILABLE_OUT_OF_RANGE", declaration((1, 2, "400.001")), declaration((1, 2, 400))),
        ("UNAVAILABLE_OUT_OF_RANGE", declaration((1, 2, "-0.001")), declaration((1, 2, 0))),
        (
            "REASON_MISSING",
            declaration((1, 2, 5), reason=" \u200b"),
            declaration((1, 2, 5), reason="x"),
        ),
        (
            "PERIOD_OUT_OF_RANGE",
            declaration((1, 93, 5), day=SHORT),
            declaration((1, 92, 5), day=SHORT),
        ),
        (
            "PERIOD_OUT_OF_RANGE",
            declaration((1, 101, 5), day=LONG),
            declaration((1, 100, 5), day=LONG),
        ),
        ("PERIOD_OUT_OF_RANGE", declaration((3, 2, 5)), declaration((2, 2, 5))),
        ("PERIOD_OUT_OF_RANGE", declaration(), declaration((1, 1, 5))),
        ("DUPLICATE_CURVE", declaration((1, 2, 5), (2, 3, 6)), declaration((1, 2, 5), (3, 3, 6))),
    ],
)
def test_a_declarations_grounds(code, bad, edge):
    found = [declaration_grounds(d, CALENDAR.day(d.day), terms().registration) for d in (bad, edge)]
    assert [[g.code for g in grounds] for grounds in found] == [[code], []]


def test_a_period_can_be_declared_until_it_ends():
    sent, end = declaration((13, 20, 5), day=LONG), instant("2026-10-25T02:15+01:00")
    assert ended_periods(sent, CALENDAR.day(LONG), end - timedelta(microseconds=1)) == []
    [ground] = ended_periods(sent, CALENDAR.day(LONG), end)
    assert (ground.code, ground.place) == ("GATE_CLOSED", "period 13")


def test_a_declaration_from_nine_in_athens_on_the_day_before_is_marked(settings):
    settings.TIME_ZONE = "America/New_York"
    due = instant("2026-06-09T09:00+03:00")
    moments = due - timedelta(microseconds=1), due
    assert [brief(lateness(CALENDAR.day(DAY), at)) for at in moments] == [[], ["DECLARED_LATE"]]


def test_the_last_declaration_counts_in_each_period_and_zero_revokes():
    found = outages([declaration((1, 6, 400)), declaration((2, 2, 0), (4, 4, 50))])
    assert found == [Outage(1, 1, 400), Outage(3, 3, 400), Outage(4, 4, 50), Outage(5, 6, 400)]
    left = available_mw(terms("300").registration, found, range(1, 6))
    assert list(left.values()) == [0, 300, 0, 250, 0]


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        (declaration((3, 4, 401)), "UNAVAILABLE_OUT_OF_RANGE 3-4 QUANTITY found 401 bound 400"),
        (declaration((3, 4, -1)), "UNAVAILABLE_OUT_OF_RANGE 3-4 QUANTITY found -1 bound 0"),
        (declaration((3, 4, 5), reason="?"), "REASON_MISSING"),
        (declaration(), "PERIOD_OUT_OF_RANGE"),
        (declaration((90, 98, 5)), "PERIOD_OUT_OF_RANGE 97-98"),
        (declaration((1, 2, 5), (7, 8, 5), (1, 4, 6)), "DUPLICATE_CURVE 1-2"),
    ],
)
def test_a_ground_points_at_its_fault_and_cites_the_article_on_declarations(sent, expected):
    [ground] = declaration_grounds(sent, CALENDAR.day(DAY), terms().registration)
    assert (brief([ground]), ground.article) == ([expected], "10.6")


def test_a_figure_above_a_tiny_capacity_is_bounded_by_that_capacity():
    sent = declaration((3, 4, "0.7"))
    [ground] = declaration_grounds(sent, CALENDAR.day(DAY), terms("0.5").registration)
    assert ground.bound == Decimal("0.5")


def test_only_the_periods_that_are_over_are_blamed():
    [ground] = ended_periods(
        declaration((1, 20, 5)), CALENDAR.day(DAY), instant("2026-06-10T02:05+03:00")
    )
    assert (brief([ground]), ground.article) == (["GATE_CLOSED 1-4"], "10.6")
