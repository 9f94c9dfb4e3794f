"""The periods that a row is for, and the doubts that only a whole column can raise."""

import re
from collections import defaultdict
from datetime import date, datetime, timedelta, tzinfo
from functools import cached_property
from itertools import pairwise

from market.errors import BadInput
from market.formats.faults import quoted
from market.formats.files import Directory
from market.formats.tables.dates import TURNED_INTO_A_DATE, Start, parse_day, parse_periods
from market.formats.tables.grid import Grid, as_text
from market.formats.tables.numbers import whole_number
from market.formats.tables.words import word_set
from market.formats.tables.zones import SUMMER_NAMES, is_only_a_zone, zone_named, zone_words
from market.formats.xml_documents import xs_duration
from market.rulebooks.greece.calendar import dispatch_day_of
from market.rulebooks.ireland.calendar import DUBLIN, trading_day_of
from market.rulebooks.periods import MarketDay

Periods = tuple[int, int]

HOURS_IN_THE_LONGEST_DAY = 25
_OF_HOURS = word_set("hour hours time ώρα ώρες")
_OF_WHOLE_HOURS = word_set("hour hours ώρες")
_OF_STARTS = word_set("start from έναρξη έναρξης από")
_OF_PERIODS = word_set("period periods περίοδο περίοδος")


def parse_minutes(cell: object) -> timedelta:
    text = as_text(cell)[:40]
    if match := re.fullmatch(r"(?i)([0-9]{1,4}) ?(?:m|mins?|minutes|λεπτά|')?", text):
        return timedelta(minutes=int(match[1]))
    if match := re.fullmatch("([0-9]{1,2}):([0-9]{2})(?::00)?", text):
        return timedelta(hours=int(match[1]), minutes=int(match[2]))
    if length := xs_duration(text):
        return length
    raise ValueError(f"{quoted(cell)} is not a number of minutes")


def _contradiction(label: str) -> ValueError:
    return ValueError(f"the heading and the zone {quoted(label)} contradict each other")


def _is_summer(moment: datetime) -> bool:
    return bool(moment.astimezone(DUBLIN).utcoffset())


def _refuse_summer_name(label: str, *moments: datetime) -> None:
    """Unless it is true of one of these moments."""
    names = zone_words(label)
    if names and names <= SUMMER_NAMES and not any(map(_is_summer, moments)):
        name = min(names).upper()
        raise ValueError(f"{name} is summer time, which does not hold then; name the city")


class PeriodReader:
    def __init__(self, grid: Grid, directory: Directory) -> None:
        self.grid, self.directory = grid, directory
        self._title = word_set(grid.title("period")) if grid.has("period") else frozenset()
        # In the order of the rows, for each entity and day.
        self._numbers: dict[tuple[str, MarketDay], dict[Periods, None]] = defaultdict(dict)
        self._starts: dict[tuple[str, MarketDay], dict[int, None]] = defaultdict(dict)
        # Midnight comes out of a workbook as a date, but so does a range that it has mangled.
        self._takes_dates = bool(self._title & (_OF_STARTS | _OF_HOURS)) or any(
            isinstance(cell, datetime) for cell in grid.values("period")
        )

    def read(self, row: int, entity: str, day: date | None, *, irish: bool) -> tuple[date, Periods]:
        grid = self.grid
        calendar = self.directory.trading_day if irish else self.directory.dispatch_day
        given = grid.required(row, "period", parse_periods)
        try:
            if isinstance(given, Start):
                zone, label = self._zone(row, given)
                if day is None and (moment := given.moment(zone)):
                    day = trading_day_of(moment) if irish else dispatch_day_of(moment)
            market_day = calendar(day or grid.required(row, "day", parse_day))
            if isinstance(given, Start):
                first = given.period(market_day, zone, label if self._is_exact(given) else "")
                begins = market_day.period_start(first)
                self._check_season(begins, zone, label, irish=irish)
                if not given.zone:
                    self._check_offset(begins, zone, label)
                ends = self._ending(row, given.end, given, market_day, first) if given.end else None
            else:
                first, ends = (1, market_day.period_count) if isinstance(given, str) else given
                ends = None if isinstance(given, tuple) and ends == first else ends
        except (ValueError, BadInput) as error:
            raise grid.fault(row, "period", error) from None
        last = self._last(row, given, market_day, first, ends)
        periods = first, first if last is None else last
        if isinstance(given, tuple):
            self._numbers[entity, market_day][periods] = None
        elif last is None:
            self._starts[entity, market_day][first] = None
        self._check_length(row, market_day, periods)
        return market_day.day, periods

    def _zone(self, row: int, start: Start) -> tuple[tzinfo, str]:
        grid, cell = self.grid, self.grid.cell(row, "period")
        label = start.zone or str(grid.cell(row, "zone"))
        zone = zone_named(label or grid.title("period"))
        if type(cell) is date and start.day and not (zone and self._takes_dates):
            raise ValueError(
                f"{quoted(cell)} {TURNED_INTO_A_DATE}; or, as a time, it needs its zone"
            )
        if label and not is_only_a_zone(label):
            raise ValueError(f"{quoted(label)} is not a zone that we know; use CET or Athens")
        headed = zone_named(grid.title("period"))
        if not start.zone and headed and zone != headed and not re.search("[0-9]", label):
            raise _contradiction(label)
        if zone is None:
            shown = "24:00" if start.is_late else cell
            raise ValueError(
                f"{quoted(shown)} is a time, and needs its zone: write 16:15 CET, or head the "
                "column Start (Athens)"
            )
        return zone, label

    def _check_offset(self, moment: datetime, zone: tzinfo, label: str) -> None:
        headed = zone_named(self.grid.title("period"))
        if headed and moment.astimezone(headed).utcoffset() != moment.astimezone(zone).utcoffset():
            raise _contradiction(label)

    def _is_exact(self, start: Start) -> bool:
        """Beside a range, CET tells the repeated hour only in a table that also says CEST."""
        return not start.end or self._names_summer

    @cached_property
    def _names_summer(self) -> bool:
        cells = *self.grid.values("period"), *self.grid.values("zone")
        return any(zone_words(str(cell)) & SUMMER_NAMES for cell in cells)

    def _check_season(self, moment: datetime, zone: tzinfo, label: str, *, irish: bool) -> None:
        """CET is the market's own name for its clock all year. These names are not."""
        named = label or self.grid.title("period")
        _refuse_summer_name(named, moment)
        is_gmt = zone_words(named) == {"gmt"} and not re.search("[0-9]", named)
        if irish and is_gmt and _is_summer(moment):
            raise ValueError("in summer, GMT is an hour behind Irish clocks; write UTC or Dublin")
        self.grid.reading.tell(f"{self.grid.prefix}times were read in {zone}")

    def _last(
        self, row: int, given: object, day: MarketDay, first: int, last: int | None
    ) -> int | None:
        grid = self.grid
        for name, parse in (("last_period", whole_number), ("end", parse_periods)):
            end = grid.optional(row, name, parse)
            try:
                if isinstance(end, Start) and not end.end:
                    end = self._ending(row, end, given, day, first)
                elif isinstance(end, tuple) and end[0] == end[1]:
                    if isinstance(given, Start):
                        raise ValueError(f"{end[0]} may be an hour or a period; give a time here")
                    end = end[0]
                if not isinstance(end, int | None):
                    raise ValueError("this must be one period's number, or a time")
                if None not in (end, last) and end != last:
                    raise ValueError(f"the range already ends at period {last}")
            except ValueError as error:
                raise grid.fault(row, name, error) from None
            last = last if end is None else end
        return last

    def _ending(self, row: int, end: Start, given: object, day: MarketDay, first: int) -> int:
        grid = self.grid
        start = given if isinstance(given, Start) else None
        if end.day and type(grid.cell(row, "end")) is date and not (start and start.day):
            raise ValueError("this is a date; an offer is for one day, so give each its own rows")
        heading = grid.title("end") if grid.has("end") else ""
        labels = [end.zone, heading]
        labels += start.zone if start else "", str(grid.cell(row, "zone")), grid.title("period")
        zone = next(filter(None, map(zone_named, labels)), None)
        if zone is None:
            raise ValueError("this is a time, and needs its zone: head the column End (CET)")
        # One name for the whole range tells the repeated hour only if it is true of the start.
        label = end.zone or (start.zone if start else "")
        is_exact = day.period_start(first).astimezone(zone).tzname() == label.upper()
        is_own = bool(start and end.zone and end.zone != start.zone)
        last = end.period_ending(day, zone, first, label if is_exact or is_own else "")
        began = day.period_start(last)
        _refuse_summer_name(end.zone or heading, began, began + day.period_length)
        return last

    def _check_length(self, row: int, day: MarketDay, periods: Periods) -> None:
        length = self.grid.optional(row, "minutes", parse_minutes)
        count = periods[1] - periods[0] + 1
        if length is not None and length not in (day.period_length, count * day.period_length):
            cause = f"the periods of {day.day} have {day.period_minutes} minutes; give a range"
            raise self.grid.fault(row, "minutes", cause)

    def raise_doubts(self) -> None:
        """Hours that would pass for periods, and ends that would pass for starts."""
        of_hours = self._title & _OF_HOURS or (
            self._title & _OF_STARTS and zone_words(" ".join(self._title))
        )
        is_vague = self._title & (_OF_STARTS | {"interval"}) and not self._title & _OF_PERIODS
        highest = max((max(r) for ranges in self._numbers.values() for r in ranges), default=0)
        for (entity, day), ranges in self._numbers.items():
            hours = day.period_count * day.period_minutes // 60
            count = f"{day.day} has {day.period_count} periods of {day.period_minutes} minutes"
            edges = min(map(min, ranges)), max(map(max, ranges))
            if day.period_count == hours:
                continue
            if of_hours and highest <= HOURS_IN_THE_LONGEST_DAY:
                self._doubt(
                    f"these numbers may be hours or periods, and {count}. Head the column period, "
                    "or give ranges of the clock, such as 08:00-09:00 CET"
                )
            elif is_vague and highest <= HOURS_IN_THE_LONGEST_DAY:
                self._doubt(f"these numbers were read as periods, not hours; {count}", refuse=False)
            elif edges == (1, 24 * 60 // day.period_minutes) and edges[1] < day.period_count:
                self._doubt(f"{entity} has periods 1–{edges[1]}, but {count}", refuse=False)
            elif edges in ((1, hours), (1, 2 * hours)) and edges[1] < day.period_count:
                unit = "hours" if edges[1] == hours else "half hours"
                self._doubt(
                    f"{entity} has periods 1–{edges[1]}, as many as the day has {unit}, "
                    f"but {count}",
                    refuse=False,
                )
        for (entity, day), found in self._starts.items():
            starts, gaps = list(found), {b - a for a, b in pairwise(sorted(found))}
            if len(starts) > 2 and starts[-1] == 1 and starts[-2] + min(gaps) > day.period_count:
                self._doubt(
                    f"the times of {entity} close with the day's first moment, so they may be the "
                    "ends of periods; give their starts, in order"
                )
            elif len(gaps) == 1 and min(gaps) > 1 and min(gaps) * day.period_minutes in (30, 60):
                self._doubt(
                    f"the times of {entity} are {min(gaps) * day.period_minutes} minutes apart, "
                    f"and each is one period of {day.period_minutes}; for more, add an End column",
                    refuse=len(starts) > 3 or bool(self._title & _OF_WHOLE_HOURS),
                )
            elif day.period_minutes < 60 and self._are_hours(day, starts):
                self._doubt(
                    f"the times of {entity} are all on the hour, and each is one period of "
                    f"{day.period_minutes} minutes; for whole hours, add an End column",
                    refuse=len(starts) > 3 or bool(self._title & _OF_WHOLE_HOURS),
                )

    def _are_hours(self, day: MarketDay, starts: list[int]) -> bool:
        is_likely = len(starts) > 1 or bool(self._title & _OF_WHOLE_HOURS)
        return is_likely and not any(day.period_start(period).minute for period in starts)

    def _doubt(self, cause: str, *, refuse: bool = True) -> None:
        place = self.grid.prefix + self.grid.column_name(self.grid.columns["period", 0])
        if refuse:
            self.grid.faults.add(place, cause)
        else:
            self.grid.reading.note(f"{place}: {cause}")
