"""Times read as they were meant, or get a message that names the doubt."""

from datetime import date, time, timedelta

import pytest

from tests.formats.tables import IRISH, csv, curve_in, notes, read, refusal, table
from tests.formats.workbooks import WORKBOOKS, Clock, xlsx

AUTUMN, SPRING = "2026-10-25", "2027-03-28"


def under(title, cell):
    return {"period": None, title: cell}


@pytest.mark.parametrize(
    ("columns", "periods"),
    [
        (under("Period (CET)", "08:00-08:15"), (33, 33)),
        (under("MTU (CET/CEST)", "10.06.2026 08:00 - 10.06.2026 09:00"), (33, 36)),
        ({"period": "8:00 – 9:00 CET"}, (33, 36)),
        ({"period": "08:00 CET to 10:00 Athens"}, (33, 36)),
        ({"period": "09:00-10:00", "zone": "Europe/Athens"}, (33, 36)),
        (under("Start (Athens)", "09:00") | {"zone": "UTC+3"}, (33, 33)),
        ({"day": SPRING, "period": "01:45 CET-03:00 CEST"}, (8, 8)),
        ({"period": "11:00 AM-1:00 PM CET"}, (45, 52)),
        ({"period": "23:00-24:00 CET"}, (93, 96)),
        ({"period": "00:00-00:00 CET"}, (1, 96)),
        ({"period": "23:00-01:00 Athens"}, (89, 96)),
        ({"period": "2026-06-10T02:00:00-04:00"}, (33, 33)),
        ({"period": "03:00 UTC-03:00"}, (33, 33)),
        (under("Start (CET)", "08:00") | {"End": "09:00"}, (33, 36)),
        (under("Έναρξη", "09:00 EEST") | {"Λήξη": "24:00"}, (33, 92)),
        ({"End (CET)": "09:00"}, (33, 36)),
        ({"period": "33-36", "duration": 60}, (33, 36)),
        ({"resolution": "PT15M"}, (33, 33)),
        (under("Ώρα", 33), (33, 33)),
        ({"day": AUTUMN, "period": "02:45-03:00 CEST"}, (12, 12)),
        ({"day": AUTUMN, "period": "02:45 CEST-02:15 CET"}, (12, 13)),
        ({"day": AUTUMN, "period": "00:00-24:00 CET"}, (1, 100)),
        ({"day": SPRING, "period": "01:45-02:00 CET"}, (8, 8)),
        ({"day": SPRING, "period": "01:45-03:00 CET"}, (8, 8)),
    ],
)
def test_ranges_and_ends(columns, periods):
    found = curve_in(csv(**columns))
    assert (found.from_period, found.to_period) == periods


@pytest.mark.parametrize(
    "start",
    ["10:00 BST", "10:00 London", "10:00 Irish time", "09:00 UTC", "10:00 GMT/BST", "10:00 GMT+1"],
)
def test_the_names_of_irish_time(start):
    assert read(csv(**IRISH | {"period": start}))[0].from_period == 23


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"period": "08:00-08:15"}, "needs its zone"),
        ({"period": "08:00-09"}, "may end in an offset or in a time"),
        ({"period": "2026-06-10T08:00-09:00"}, "may end in an offset or in a time"),
        ({"period": "09:00-08:00 CET"}, "from period 37 on ends at 08:00"),
        ({"period": "08:00-08:14 CET"}, "ends at 08:14"),
        ({"period": "1:00-3:00 PM CET"}, "AM or PM at both"),
        ({"period": "24:00 CET"}, "24:00 is where a day ends"),
        ({"period": "24:15 CET"}, "beyond 24:00"),
        ({"period": "08:00 CET+1"}, "'CET+1' is not a zone that we know"),
        ({"period": "08:00 EST"}, "'EST' is not a zone"),
        ({"period": "08:00 CEST", "day": "2026-01-14"}, "CEST is summer time"),
        ({"period": "16:00 CET-18:00 CEST", "day": "2026-01-14"}, "CEST is summer time"),
        ({"period": "16:00 CET", "End": "18:00 CEST", "day": "2026-01-14"}, "CEST is summer time"),
        (under("Start (Athens)", "16:15") | {"zone": "UTC+1"}, "contradict each other"),
        (IRISH | {"period": "10:00 GMT"}, "GMT is an hour behind Irish clocks"),
        ({"period": "01:45-02:00 CET", "day": AUTUMN}, "02:00 comes twice"),
        ({"period": "02:00-09:00 CET", "day": AUTUMN}, "02:00 comes twice"),
        ({"period": "08:00 CET", "End": 9}, "may be an hour or a period"),
        ({"period": "33-36", "End": 40}, "already ends at period 36"),
        ({"minutes": 60}, "have 15 minutes"),
        *(
            ({"period": cell}, "turns a range such as 1-4 into a date")
            for cell in ("01-Apr", "Jan-96", "1-Απρ", "01/04/2026", "46113")
        ),
        *(
            (under(title, cell), "may be hours or periods")
            for title in ("Ώρα", "Hour", "Start (CET)")
            for cell in (8, "1-24")
        ),
    ],
)
def test_doubts(columns, cause):
    assert cause in refusal(csv(**columns))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (under("Time (CET)", timedelta(hours=24)), "24:00 is where a day ends"),
        (under("Period (CET)", date(2026, 6, 10)), "turns a range such as 1-4 into a date"),
        (under("Start (CET)", time(0)) | {"End": date(2026, 6, 11)}, "this is a date"),
    ],
)
def test_doubts_in_a_workbook(columns, cause):
    assert cause in refusal(xlsx(S=table(**columns)))


def test_a_whole_day_shown_as_midnight_is_24_00():
    end = Clock(1)
    for save in WORKBOOKS.values():
        assert curve_in(save(table(**under("Start (CET)", time(23)), End=end))).to_period == 96
        assert "24:00" in refusal(save(table(**under("Start (CET)", end))))


def at(*clocks):
    return csv(*({"period": f"{clock} CET"} for clock in clocks))


def test_doubts_that_only_the_whole_column_raises():
    assert "60 minutes apart" in refusal(at(*(f"{hour}:00" for hour in range(24))))
    assert "30 minutes apart" in notes(at("08:00", "08:30"))
    assert "may be the ends of periods" in refusal(at("23:30", "23:45", "00:00"))
    assert notes(at("00:00", "00:15", "08:00")) == ""
    assert "as many as the day has hours" in notes(csv(*({"period": n} for n in range(1, 25))))
    assert "half hours" in notes(csv(period="1-48"))
    assert notes(csv(**IRISH | {"period": "1-48"})) == ""


def starts(heading, *times):
    return csv(*({"period": None, heading: time} for time in times))


def test_times_on_the_hour_may_mean_whole_hours():
    assert "on the hour" in refusal(starts("Hour (CET)", "08:00"))
    assert "on the hour" in refusal(starts("Ώρα Ελλάδας", "08:00", "09:00", "12:00", "17:00"))
    assert "on the hour" in notes(starts("Start (CET)", "08:00", "11:00"))
    assert notes(starts("Start (CET)", "08:00", "08:15")) == ""


@pytest.mark.parametrize("cells", [{"Από": 8, "Έως": 12}, {"Interval": "08-09"}])
def test_small_numbers_under_a_vague_heading_get_a_note(cells):
    assert "read as periods, not hours" in notes(csv(period=None, **cells))


def test_96_periods_of_a_day_of_100_get_a_note():
    assert "2026-10-25 has 100 periods" in notes(csv(day="2026-10-25", period="1-96"))


def test_a_headings_zone_against_a_columns():
    assert "contradict" in refusal(csv(period=None, zone="Athens", **{"Start (CET)": "08:15"}))


def test_a_time_outside_the_day_is_told_when_the_day_runs():
    assert "from 01:00 on 10 June to 01:00 on 11 June" in refusal(csv(period="00:00-24:00 EET"))
    assert "in steps of 15 minutes" in refusal(csv(period="00:00-23:59 CET"))


def test_the_greek_halves_of_the_day():
    assert read(csv(period="4:15 μ.μ. CET")) == read(csv(period="16:15 CET"))
