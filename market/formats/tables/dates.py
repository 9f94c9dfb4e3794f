"""Days and periods as people type them, and as spreadsheets store them."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from market.formats.faults import quoted
from market.formats.tables.grid import words
from market.rulebooks.greece.calendar import ATHENS, CENTRAL_EUROPE
from market.rulebooks.ireland.calendar import DUBLIN
from market.rulebooks.periods import MarketDay, checked_day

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
_SERIAL_ZERO = date(1899, 12, 30)
_RANGE = re.compile(r"([0-9]{1,6})(?:[.,]0)?(?:\s*(?:[-–—−]|\.\.|to|έως)\s*([0-9]{1,6}))?", re.I)
_CLOCK = re.compile(
    r"(?P<day>.*?)[T ]?\b(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})(?::(?P<second>[0-9.]+))?"
    r"\s*(?P<half>[AP]M\b)?\s*(?P<zone>.*)",
    re.IGNORECASE,
)
_OFFSET = re.compile(r"(?:UTC|GMT)?([-+])([01]?[0-9]):?([0-5][0-9])?", re.IGNORECASE)
_ZONES: dict[str, tzinfo] = {
    **dict.fromkeys(["cet", "cest", "brussels"], CENTRAL_EUROPE),
    **dict.fromkeys(["eet", "eest", "athens", words("Αθήνας"), words("Ελλάδας")], ATHENS),
    **dict.fromkeys(["dublin", "ist"], DUBLIN),
    **dict.fromkeys(["utc", "gmt", "z"], UTC),
}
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

    def moment(self, zone: tzinfo) -> datetime | None:
        return datetime.combine(self.day, self.clock, zone) if self.day else None

    def period(self, day: MarketDay, zone: tzinfo, label: str) -> int:
        """In the repeated hour, a label such as CEST or CET tells the two apart."""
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
            raise ValueError(f"no period of {day.day} starts at {self.clock} in that zone")
        return found[0]


def parse_periods(cell: object) -> tuple[int, int] | Start | str:
    """A range, a start time, or ALL_PERIODS."""
    if isinstance(cell, timedelta) and timedelta() <= cell < timedelta(days=2):
        cell = (datetime.combine(_SERIAL_ZERO, time(0)) + cell).time()
    if isinstance(cell, time):
        return Start(_to_the_second(datetime.combine(_SERIAL_ZERO, cell)).time())
    if isinstance(cell, datetime):
        moment = _to_the_second(cell)
        return Start(moment.time(), checked_day(moment.date()))
    if isinstance(cell, date):
        return Start(time(0), checked_day(cell))
    text = str(cell)[:100]
    if words(text) in ("all", "all day", "ολεσ", "ολα"):
        return ALL_PERIODS
    if match := _RANGE.fullmatch(text):
        return int(match[1]), int(match[2] or match[1])
    match = _CLOCK.fullmatch(re.sub(r"(?<=[0-9])T", " ", text))
    if not match or int(match["hour"]) > 23 or int(match["minute"]) > 59:
        raise ValueError(f"{quoted(cell)} is not a period; use 17, 1-96, all, or 16:15 CET")
    hour = int(match["hour"])
    if match["half"]:
        hour = hour % 12 + (12 if match["half"].upper() == "PM" else 0)
    day = parse_day(match["day"].strip(" ,")) if match["day"].strip() else None
    seconds = min(float(match["second"] or 0), 60)
    start = datetime.combine(day or _SERIAL_ZERO, time(hour, int(match["minute"])))
    start = _to_the_second(start + timedelta(seconds=seconds))
    return Start(start.time(), day and start.date(), match["zone"].strip("() "))


def zone_named(text: str) -> tzinfo | None:
    if match := _OFFSET.fullmatch(text.strip()):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    if match := re.search(r"(?:UTC|GMT) ?([-+][0-9:]+)", text, re.IGNORECASE):
        return zone_named(match[1])
    zones: set[ZoneInfo | tzinfo] = {_ZONES[w] for w in words(text[:100]).split() if w in _ZONES}
    return zones.pop() if len(zones) == 1 else None


def is_zone_word(word: str) -> bool:
    return word in _ZONES


def _to_the_second(moment: datetime) -> datetime:
    """A time dragged down a column drifts to 16:14:59.999998."""
    if moment.year == date.max.year:
        return moment
    return (moment + timedelta(milliseconds=500)).replace(microsecond=0)
