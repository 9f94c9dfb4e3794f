from dataclasses import replace
from datetime import date, datetime, time

import pytest

from market.errors import BadInput
from market.rulebooks.greece.calendar import (
    Calendar,
    athens_time,
    corresponding_periods,
    dispatch_day_of,
)
from market.rulebooks.greece.limits import earliest_enforcement
from tests.rulebooks.greek import CALENDAR, DAY, instant


@pytest.fixture(autouse=True)
def server_far_from_athens(settings):
    settings.TIME_ZONE = "America/New_York"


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
        ("2028-10-30", "2028-10-29", {12: 12, 13: 17}),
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


def edited(**parameters):
    return Calendar([replace(CALENDAR.parameters[-1], **parameters)]).day(DAY)


def test_the_timetable_is_in_athens_time():
    found = CALENDAR.day(DAY)
    events = found.gate_opens_at, found.gate_closes_at, found.isp2_at, found.isp3_at
    assert [athens_time(event) for event in events] == [
        "00:00 Athens time on 3 June 2026",
        "16:45 Athens time on 9 June 2026",
        "00:00 Athens time on 10 June 2026",
        "12:00 Athens time on 10 June 2026",
    ]


@pytest.mark.parametrize(("start", "period"), [(time(13), 49), (time(13, 10), 49), (time(0), 1)])
def test_isp3_begins_with_the_period_that_holds_its_start(start, period):
    assert edited(isp3_covers_from=start).isp3_first_period == period


def test_the_operator_sets_the_rules_for_updates():
    found = edited(update_gate_minutes=40, prices_may_worsen=True)
    assert found.update_gate(5) == instant("2026-06-10T01:20+03:00")
    assert found.prices_may_worsen


@pytest.mark.parametrize(("asked", "closes"), [("18:00", "18:00"), ("12:00", "16:45")])
def test_an_extension_never_brings_a_deadline_forward(asked, closes):
    extended = replace(CALENDAR, extended_deadlines={DAY: instant(f"2026-06-09T{asked}+03:00")})
    assert extended.day(DAY).gate_closes_at == instant(f"2026-06-09T{closes}+03:00")


@pytest.mark.parametrize(
    ("now", "expected"),
    [
        ("2026-06-09T16:44:59+03:00", "2026-06-10"),
        ("2026-06-09T16:45:00+03:00", "2026-06-11"),
        # The first minute that has parameters.
        ("2000-01-01T00:00:00+02:00", "2000-01-02"),
    ],
)
def test_the_next_day_to_close_is_the_first_whose_deadline_is_ahead(now, expected):
    assert CALENDAR.next_to_close(instant(now)) == day(expected)


def test_there_is_no_day_before_the_first_parameters():
    with pytest.raises(BadInput, match="in force on 1999-12-31"):
        day("1999-12-31")
