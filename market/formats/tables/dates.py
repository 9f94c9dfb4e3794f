"""Days and periods as people type them, and as spreadsheets store them."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, tzinfo

from market.formats.faults import quoted
from market.formats.tables.words import words
from market.formats.tables.zones import is_only_a_zone, is_zone_word, zone_named
from market.formats.xml_documents import xs_duration
from market.rulebooks.periods import ONE_DAY, MarketDay, checked_day

__all__ = [
    "ALL_PERIODS",
    "TURNED_INTO_A_DATE",
    "Start",
    "is_zone_word",
    "parse_day",
    "parse_periods",
    "zone_named",
]  # fmt: skip

_MONTHS = [
    words(names).split()
    for names in (
        "january Ιανουαρίου Ιανουάριος",
        "february Φεβρουαρίου Φεβρουάριος",
        "march Μαρτίου Μάρτιος",
        "april Απριλίου Απρίλιος",
        "may Μαΐου Μάιος",
        "june Ιουνίου Ιούνιος",
        "july Ιουλίου Ιούλιος",
        "august Αυγούστου Αύγουστος",
        "september Σεπτεμβρίου Σεπτέμβριος",
        "october Οκτωβρίου Οκτώβριος",
        "november Νοεμβρίου Νοέμβριος",
        "december Δεκεμβρίου Δεκέμβριος",
    )
]
_FILLERS = re.compile(
    r"(mon|tue|wed|thu|fri|sat|sun|δευ|τρι|τετ|πεμ|παρ|σαβ|κυρ)\w*|st|nd|rd|th|of"
)
_MIDNIGHT = re.compile(r"[T ]\s*(0?0:00(:00(\.0+)?)?|12:00(:00)? ?AM)$", re.IGNORECASE)
_GREEK_HALF = re.compile(r"(?i)(?<=[0-9 ])([πμ])\.?μ\b\.?")
_SERIAL_ZERO = date(1899, 12, 30)
_RANGE = re.compile(r"([0-9]{1,6})(?:[.,]0)?(?:\s*(?:[-–—−]|\.\.|to|έως)\s*([0-9]{1,6}))?", re.I)
_CLOCK = re.compile(
    r"(?P<day>.*?)[T ]?\b(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9.]+))?"
    r"\s*(?P<half>[AP]M\b)?\s*(?P<zone>.*)",
    re.IGNORECASE,
)
_CLOCK_RANGE = re.compile(
    r"(?i)(.*?[0-9]:[0-9]{2}.*?)\s*(?:[-–—−]|\.\.|\bto\b|έως)\s*(.*[0-9]:[0-9]{2}.*)"
)
_WEST_OF_GREENWICH = re.compile(
    r"(?i)(?:.*[0-9] +[0-9]{1,2}:[0-9]{2}:[0-9.]+|.*(?:UTC|GMT)) ?-[0-9]{2}:[0-9]{2}"
)
_DAY_AND_MONTH = re.compile(
    r"(?i)[0-9]{1,2}[-./ ]+([^\W\d_]{3,})\.?|([^\W\d_]{3,})[-./ ]+[0-9]{1,2}"
)
TURNED_INTO_A_DATE = (
    "is a date; a spreadsheet turns a range such as 1-4 into a date, so format the column as "
    "text and type the range again"
)
ALL_PERIODS = "all"


def parse_day(cell: object) -> date:
    if isinstance(cell, datetime):
        cell = _to_the_second(cell)
        if cell.time() != time(0):
            raise ValueError(f"{quoted(cell)} has a time; give the day alone")
        return checked_day(cell.date())
    if isinstance(cell, date):
        return checked_day(cell)
    text = _MIDNIGHT.sub("", str(cell)[:100]).removesuffix(".0")
    if re.fullmatch(r"[3-7][0-9]{4}", text):
        return checked_day(_SERIAL_ZERO + timedelta(days=int(text)))
    text = re.sub(r"^(20[0-9]{2})([0-9]{2})([0-9]{2})$", r"\1-\2-\3", text)
    parts = [part for part in words(text).split() if not _FILLERS.fullmatch(part)]
    if len(parts) == 3 and not parts[0].isdigit():
        parts[:2] = parts[1], parts[0]
    if len(parts) == 3 and len(parts[0]) == 4:
        parts.reverse()
    if len(parts) == 3 and re.fullmatch(r"[0-9]{1,2} ([0-9]{2}){1,2}", f"{parts[0]} {parts[2]}"):
        day, month, year = int(parts[0]), _month(parts[1]), int(parts[2])
        if day <= 12 < month <= 31:
            raise ValueError(f"{quoted(cell)} has its month first; put the day first, or use ISO")
        try:
            found = date(year + 2000 if year < 100 else year, month, day)
        except ValueError:
            raise ValueError(f"{quoted(cell)} is not a day of the calendar") from None
        return checked_day(found)
    raise ValueError(f"{quoted(cell)} is not a date, such as 2026-04-29 or 29/04/2026")


def _month(word: str) -> int:
    if re.fullmatch("[0-9]{1,2}", word):
        return int(word)
    found = [n for n, names in enumerate(_MONTHS, 1) if any(m.startswith(word) for m in names)]
    return found[0] if len(found) == 1 and len(word) >= 3 else 0


@dataclass(frozen=True)
class Start:
    """A period's start on the clock; with `day`, on that day of the calendar."""

    clock: time
    day: date | None = None
    zone: str = ""
    # It was given as 24:00, which can only be an end.
    is_late: bool = False
    # Where the cell held a range of the clock.
    end: "Start | None" = None

    def moment(self, zone: tzinfo) -> datetime | None:
        return datetime.combine(self.day, self.clock, zone) if self.day else None

    def period(self, day: MarketDay, zone: tzinfo, label: str) -> int:
        """In the repeated hour, a label such as CEST or CET tells the two apart."""
        if self.is_late:
            raise ValueError(
                "24:00 is where a day ends, and no period starts. If these times are the ends of "
                "periods, give their starts; if it is the next day, write its date and 00:00"
            )
        starts = {period: day.period_start(period).astimezone(zone) for period in day.periods}
        found = [
            period
            for period, start in starts.items()
            if start.time() == self.clock and self.day in (None, start.date())
        ]
        if len(found) > 1:
            found = [
                period for period in found if starts[period].tzname() == label.upper()
            ] or found
        if len(found) > 1:
            raise ValueError(
                f"{self.clock:%H:%M} comes twice on {day.day}; add its offset, such as +02:00, or "
                "give the period's number"
            )
        if not found:
            raise ValueError(
                f"no period of {day.day} starts at {self.clock} in that zone{_span(day, zone)}"
            )
        return found[0]

    def period_ending(self, day: MarketDay, zone: tzinfo, first: int, label: str) -> int:
        """Taken as an end. Where the clocks change, it may be told by the old time or the new."""
        found = {}
        for period in range(max(first, 1), day.period_count + 1):
            start, end = (day.period_start(p).astimezone(zone) for p in (period, period + 1))
            for edge in (end, start + day.period_length):
                told = edge.date() - ONE_DAY * self.is_late
                if edge.time() == self.clock and self.day in (None, told):
                    found[period] = start.tzname()
        periods = [p for p, name in found.items() if len(found) == 1 or name == label.upper()]
        if len(periods) == 1:
            return periods[0]
        shown = "24:00" if self.is_late else f"{self.clock:%H:%M}"
        if found:
            raise ValueError(f"{shown} comes twice on {day.day}; give the periods' numbers")
        raise ValueError(
            f"no period of {day.day} from period {first} on ends at {shown}{_span(day, zone)}"
        )


def _span(day: MarketDay, zone: tzinfo) -> str:
    start, end = (f"{at.astimezone(zone):%H:%M on %d %B}" for at in (day.starts_at, day.ends_at))
    return f"; the day runs from {start} to {end} there, in steps of {day.period_minutes} minutes"


def parse_periods(cell: object) -> tuple[int, int] | Start | str:
    """A range of numbers, a time or a range of times, or ALL_PERIODS."""
    # So an .ods file gives the times from 24:00 on.
    if re.fullmatch("PT[0-9]{2}H[0-9]{2}M[0-9.]{2,12}S", str(cell)):
        cell = xs_duration(str(cell)) or cell
    if isinstance(cell, date | time | timedelta):
        return _stored_time(cell)
    text = re.sub(r"(?<=[0-9])T(?=[0-9])", " ", str(cell)[:100])
    text = _GREEK_HALF.sub(lambda half: "AM" if half[1].lower() == "π" else "PM", text)
    if words(text) in ("all", "all day", "ολεσ", "ολα"):
        return ALL_PERIODS
    if match := _RANGE.fullmatch(text):
        if not match[2] and re.fullmatch("[3-7][0-9]{4}", match[1]):
            raise ValueError(f"{match[1]} {TURNED_INTO_A_DATE}")
        return int(match[1]), int(match[2] or match[1])
    if (match := _CLOCK_RANGE.fullmatch(text)) and not _WEST_OF_GREENWICH.fullmatch(text):
        halves = [bool(re.search("(?i)[AP]M", side)) for side in match.groups()]
        if any(halves) and not all(halves):
            raise ValueError(f"{quoted(cell)} needs AM or PM at both of its ends")
        start, end = _typed_time(match[1], cell), _typed_time(match[2], cell)
        if start.day and not (start.zone or end.zone or end.day) and "T" in str(cell):
            raise ValueError(f"{quoted(cell)} may end in an offset or in a time; add its zone")
        return replace(start, zone=start.zone or end.zone, end=end)
    return _typed_time(text, cell)


def _stored_time(cell: date | time | timedelta) -> Start:
    """A spreadsheet keeps 24:00 as a whole day, which may come back as 1 January 1900."""
    zero = datetime.combine(_SERIAL_ZERO, time(0))
    if isinstance(cell, time):
        moment = datetime.combine(_SERIAL_ZERO, cell)
    elif isinstance(cell, timedelta):
        moment = zero + min(abs(cell), 2 * ONE_DAY) + ONE_DAY * (cell < timedelta())
    else:
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time(0))
        moment -= ONE_DAY * (moment.date() == date(1900, 1, 1))
    moment = _to_the_second(moment)
    if moment.year > 1900:
        return Start(moment.time(), checked_day(moment.date()))
    if moment > zero + ONE_DAY:
        raise ValueError("this time lies beyond 24:00; write the next day's date with its time")
    return Start(moment.time(), is_late=moment == zero + ONE_DAY)


def _typed_time(text: str, cell: object) -> Start:
    match = _CLOCK.fullmatch(text)
    if not match and _is_a_date(text):
        raise ValueError(f"{quoted(cell)} {TURNED_INTO_A_DATE}")
    if not match or int(match["hour"]) > 24 or int(match["minute"]) > 59:
        raise ValueError(f"{quoted(cell)} is not a period; use 17, 1-96, all, or 16:15 CET")
    hour, zone = int(match["hour"]), match["zone"].strip("() ")
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].upper() == "PM" else 0)
    day = parse_day(match["day"].strip(" ,")) if match["day"].strip() else None
    if zone.startswith("-") and not day:
        raise ValueError(f"{quoted(cell)} may end in an offset or in a time; write 08:00-09:00")
    if zone and not is_only_a_zone(zone):
        raise ValueError(f"{quoted(zone)} is not a zone that we know; use CET, Athens or +02:00")
    seconds = min(float(match["second"] or 0), 60)
    start = _stored_time(timedelta(hours=hour, minutes=int(match["minute"]), seconds=seconds))
    return replace(start, day=day, zone=zone)


def _is_a_date(text: str) -> bool:
    if match := _DAY_AND_MONTH.fullmatch(text):
        return bool(_month(words(match[1] or match[2])))
    return bool(re.fullmatch(r"[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{1,4}", text))


def _to_the_second(moment: datetime) -> datetime:
    """A time dragged down a column drifts to 16:14:59.999998."""
    if moment.year == date.max.year:
        return moment
    return (moment + timedelta(milliseconds=500)).replace(microsecond=0)
