"""Output over time, and the energy between two such profiles.

Times are minutes from the start of a Trading Day, and levels are MW.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.offer_data import Band
from market.rulebooks.numbers import ZERO

MINUTES_PER_HOUR = 60
_UP, _DOWN = Direction
_START, _END, _HIGH = attrgetter("start"), attrgetter("end"), attrgetter("high")
_HALF, _HOUR = Decimal("0.5"), Decimal(MINUTES_PER_HOUR)


class Line(NamedTuple):
    start: Decimal
    end: Decimal
    start_mw: Decimal
    end_mw: Decimal

    def at(self, moment: Decimal) -> Decimal:
        if self.start_mw == self.end_mw or moment == self.end:
            return self.end_mw
        rise = (self.end_mw - self.start_mw) * (moment - self.start)
        return self.start_mw + rise / (self.end - self.start)

    def cut(self, start: Decimal, end: Decimal) -> "Line":
        if start <= self.start and end >= self.end:
            return self
        start, end = max(start, self.start), min(end, self.end)
        return Line(start, end, self.at(start), self.at(end))

    def area_within(self, low: Decimal, high: Decimal) -> Decimal:
        """MW-minutes under the line, once it is held between two levels."""
        bottom, top = sorted((self.start_mw, self.end_mw))
        raised = low - _mean_up_to(low, bottom, top) if low > bottom else ZERO
        return (self.end - self.start) * (_mean_up_to(high, bottom, top) + raised)


def _mean_up_to(level: Decimal, bottom: Decimal, top: Decimal) -> Decimal:
    """The mean of a line that runs between a bottom and a top, once it is held under a level."""
    if level <= bottom:
        return level
    if level >= top:
        return (bottom + top) * _HALF
    above = level - bottom
    return level - above * above * _HALF / (top - bottom)


class Shift(NamedTuple):
    """A stretch of time over which the new profile stays on one side of the old."""

    old: Line
    new: Line


# A shift as plain tuples, which cost far less to make and to unpack. A large day has very many.
_Figures = tuple[Decimal, Decimal, Decimal, Decimal]
Piece = tuple[_Figures, _Figures]


class Profile:
    """Unbroken lines from minute 0 on. Where nothing is notified, zero."""

    def __init__(self, minutes: int, notified: Iterable[Line]) -> None:
        self.lines = [Line(ZERO, Decimal(minutes), ZERO, ZERO)]
        for line in notified:
            self.overlay([line])

    def at(self, moment: Decimal) -> Decimal:
        """Where it jumps, the level after the jump."""
        return self.lines[bisect_right(self.lines, moment, key=_END)].at(moment)

    def within(self, start: Decimal, end: Decimal) -> list[Line]:
        return [line.cut(start, end) for line in self.lines[self._covering(start, end)]]

    def overlay(self, lines: Sequence[Line]) -> list[Line]:
        """Put these unbroken lines in, and return what they cover."""
        start, end = lines[0].start, lines[-1].end
        covered, covering = self.within(start, end), self._covering(start, end)
        first, last = self.lines[covering.start], self.lines[covering.stop - 1]
        before = [first.cut(first.start, start)] if first.start < start else []
        after = [last.cut(end, last.end)] if end < last.end else []
        self.lines[covering] = *before, *lines, *after
        return covered

    def instruct(
        self,
        start: Decimal,
        end: Decimal,
        target: Decimal,
        up: Decimal | None,
        down: Decimal | None,
    ) -> list[Shift]:
        """Move to the target at the ramp rate for that way, in MW a minute, and hold it."""
        level = self.at(start)
        rate = up if target > level else down
        reached = start + abs(target - level) / rate if rate else start
        path = Line(start, reached, level, target), Line(reached, end, target, target)
        lines = [line.cut(start, end) for line in path if line.start < min(line.end, end)]
        return list(shifts_between(self.overlay(lines), lines))

    def _covering(self, start: Decimal, end: Decimal) -> slice:
        first = bisect_right(self.lines, start, key=_END)
        return slice(first, bisect_left(self.lines, end, key=_START) if start < end else first)


def shifts_between(old: Sequence[Line], new: Sequence[Line]) -> Iterator[Shift]:
    """Both cover the same time. Where they agree there is no shift."""
    index = 0
    for line in new:
        while index < len(old) and old[index].start < line.end:
            before = old[index]
            yield from _uncrossed(
                before.cut(line.start, line.end), line.cut(before.start, before.end)
            )
            if before.end > line.end:
                break
            index += 1


def crossing(one: Line, other: Line) -> Decimal | None:
    """The moment at which two lines over the same time change places."""
    before, after = other.start_mw - one.start_mw, other.end_mw - one.end_mw
    if before * after >= 0:
        return None
    moment = one.start + (one.end - one.start) * before / (before - after)
    return moment if one.start < moment < one.end else None


def _uncrossed(old: Line, new: Line) -> Iterator[Shift]:
    if (moment := crossing(old, new)) is not None:
        yield Shift(old.cut(old.start, moment), new.cut(old.start, moment))
        yield Shift(old.cut(moment, old.end), new.cut(moment, old.end))
    elif old != new:
        yield Shift(old, new)


def by_period(shifts: Iterable[Shift], minutes: int) -> dict[int, list[Shift]]:
    """`pieces_by_period`, with a name for each figure."""
    return {
        period: [Shift(Line(*old), Line(*new)) for old, new in pieces]
        for period, pieces in pieces_by_period(shifts, minutes).items()
    }


def pieces_by_period(shifts: Iterable[Shift], minutes: int) -> dict[int, list[Piece]]:
    """The shifts cut at the edges of periods of that length, which count from 1."""
    periods = defaultdict(list)
    for old, new in shifts:
        start, end, was, now = old.start, old.end, old.start_mw, new.start_mw
        period = int(start // minutes)
        while start < end:
            period += 1
            if (edge := Decimal(period * minutes)) < end:
                was_then, now_then = old.at(edge), new.at(edge)
            else:
                edge, was_then, now_then = end, old.end_mw, new.end_mw
            periods[period].append(((start, edge, was, was_then), (start, edge, now, now_then)))
            start, was, now = edge, was_then, now_then
    return periods


def accepted(
    shifts: Iterable[Piece], inc: Sequence[Band], dec: Sequence[Band]
) -> dict[tuple[Direction, int, Decimal], Decimal]:
    """MWh for each direction, step and price: positive on the inc curve, negative on the dec."""
    areas: dict[tuple[Direction, int, Decimal], Decimal] = {}
    for (start, end, was, was_then), (_, _, now, now_then) in shifts:
        was_mean, now_mean = (was + was_then) * _HALF, (now + now_then) * _HALF
        direction, bands = (_UP, inc) if now_mean > was_mean else (_DOWN, dec)
        if was > was_then:
            was, was_then = was_then, was
        if now > now_then:
            now, now_then = now_then, now
        lowest, highest = (was, now_then) if direction is _UP else (now, was_then)
        minutes, below = end - start, ZERO
        # Each band has what lies between the two lines up to its top, less the bands below it.
        for step in range(bisect_right(bands, lowest, key=_HIGH), len(bands)):
            _, high, price = bands[step]
            new = now_mean if high >= now_then else _mean_up_to(high, now, now_then)
            old = was_mean if high >= was_then else _mean_up_to(high, was, was_then)
            so_far = new - old
            key, area = (direction, step + 1, price), (so_far - below) * minutes
            areas[key] = areas[key] + area if key in areas else area
            if high >= highest:
                break
            below = so_far
    return {key: area / _HOUR for key, area in areas.items()}
