from datetime import date, datetime

import pytest

from market.errors import BadInput
from market.rulebooks.ireland.calendar import TradingDay, dublin_time
from tests.rulebooks.irish import PARAMETERS


@pytest.mark.parametrize(
    ("day", "closes"),
    [
        (date(2026, 1, 14), "2026-01-13T13:30:00+00:00"),
        (date(2026, 6, 10), "2026-06-09T12:30:00+00:00"),
    ],
)
def test_gate_closure_1_is_at_13_30_in_dublin_on_the_day_before(day, closes):
    assert TradingDay.of(day, [PARAMETERS]).gate_closure_1.isoformat() == closes


def test_there_is_no_trading_day_before_the_first_parameters():
    with pytest.raises(BadInput, match="No Irish parameters are in force on 1999-12-31"):
        TradingDay.of(date(1999, 12, 31), [PARAMETERS])


@pytest.mark.parametrize(
    ("moment", "words"),
    [
        ("2026-06-09T23:30Z", "00:30 Dublin time on 10 June 2026"),
        ("2026-01-14T10:00:05Z", "10:00:05 Dublin time on 14 January 2026"),
    ],
)
def test_a_time_is_told_by_dublins_clock_with_seconds_only_if_it_has_any(moment, words):
    assert dublin_time(datetime.fromisoformat(moment)) == words
