from datetime import date, datetime

import pytest

from market.rulebooks.greece.calendar import corresponding_periods, dispatch_day_of
from market.rulebooks.greece.limits import earliest_enforcement
from tests.rulebooks.greek import CALENDAR


def day(text):
    return CALENDAR.day(date.fromisoformat(text))


@pytest.mark.parametrize(
    ("text", "periods", "starts", "closes"),
    [
        ("2022-04-29", 48, "2022-04-28T22:00Z", "2022-04-28T13:45Z"),
        ("2025-03-30", 46, "2025-03-29T23:00Z", "2025-03-29T14:45Z"),
        ("2024-10-27", 50, "2024-10-26T22:00Z", "2024-10-26T13:45Z"),
        ("2025-09-30", 48, "2025-09-29T22:00Z", "2025-09-29T13:45Z"),
        ("2025-10-01", 96, "2025-09-30T22:00Z", "2025-09-30T13:45Z"),
        ("2026-10-25", 100, "2026-10-24T22:00Z", "2026-10-24T13:45Z"),
        ("2026-10-26", 96, "2026-10-25T23:00Z", "2026-10-25T14:45Z"),
        ("2027-03-28", 92, "2027-03-27T23:00Z", "2027-03-27T14:45Z"),
    ],
)
def test_days(text, periods, starts, closes):
    found = day(text)
    assert (found.period_count, found.starts_at, found.gate_closes_at) == (
        periods,
        datetime.fromisoformat(starts),
        datetime.fromisoformat(closes),
    )


def test_half_past_midnight_in_athens_belongs_to_the_month_before():
    assert dispatch_day_of(datetime.fromisoformat("2026-07-01T00:30+03:00")) == date(2026, 6, 30)
    assert dispatch_day_of(datetime.fromisoformat("2026-07-01T01:00+03:00")) == date(2026, 7, 1)


@pytest.mark.parametrize(
    ("today", "before", "expected"),
    [
        ("2026-10-25", "2026-10-24", {9: 9, 12: 12, 13: 9, 16: 12, 17: 13, 100: 96}),
        ("2026-10-26", "2026-10-25", {9: 9, 12: 12, 13: 17, 96: 100}),
        ("2027-03-28", "2027-03-27", {8: 8, 9: 13, 92: 96}),
        ("2027-03-29", "2027-03-28", {8: 8, 9: 8, 12: 8, 13: 9}),
        ("2025-10-01", "2025-09-30", {1: 1, 2: 1, 3: 2, 96: 48}),
    ],
)
def test_periods_correspond_by_the_clock(today, before, expected):
    assert expected.items() <= corresponding_periods(day(today), day(before)).items()


@pytest.mark.parametrize(
    ("issued", "earliest"),
    [("2025-12-31", "2026-02-28"), ("2027-12-31", "2028-02-29"), ("2026-11-15", "2027-01-15")],
)
def test_two_months_of_notice(issued, earliest):
    assert str(earliest_enforcement(date.fromisoformat(issued))) == earliest
