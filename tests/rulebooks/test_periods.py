from datetime import date

import pytest

from market.rulebooks.periods import parse_day, parse_instant, period_faults
from tests.rulebooks.irish import JUNE

OUTSIDE = "2026-06-10 has periods 1 to 48."


def test_the_days_of_this_century_are_read():
    assert parse_day("2000-01-01") == date(2000, 1, 1)
    assert parse_day("2099-12-31") == date(2099, 12, 31)


def test_an_instant_is_read_into_utc():
    assert parse_instant("2026-04-28T16:45+03:00").isoformat() == "2026-04-28T13:45:00+00:00"


@pytest.mark.parametrize(
    ("parse", "text", "complaint"),
    [
        (parse_day, "29/04/2026", "'29/04/2026' is not a date, such as 2026-"),
        (parse_day, "1999-12-31", "1999-12-31 is outside the years 2000 to 2099"),
        (parse_instant, "noon", "'noon' is not a date and time, such as 2026-"),
        (parse_instant, "2026-04-28T16:45", "needs its offset from UTC, such as 2026-"),
        (parse_instant, "2100-01-01T00:00Z", "2100-01-01 is outside the years 2000 to 2099"),
    ],
)
def test_anything_else_is_refused_with_what_is_wanted(parse, text, complaint):
    with pytest.raises(ValueError, match=complaint):
        parse(text)


@pytest.mark.parametrize(
    ("first", "last", "faults"),
    [
        (1, 48, []),
        (0, 49, [(OUTSIDE, (0, 0)), (OUTSIDE, (49, 49))]),
        (9, 5, [("The range from period 9 to period 5 runs backwards.", (5, 9))]),
    ],
)
def test_a_range_is_faulted_where_it_leaves_the_day_or_runs_backwards(first, last, faults):
    assert list(period_faults(JUNE, first, last)) == faults
