"""Output over time, and the energy between two such profiles.

Times are minutes from the start of the Trading Day, and levels are MW.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.offer_data import Band
from market.rulebooks.numbers import ZERO

MINUTES_PER_HOUR = 60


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
        start, end = max(start, self.start), min(end, self.end)
        return Line(start, end, self.at(start), self.at(end))

    def area_within(self, low: Decimal, high: Decimal) -> Decimal:
        """MW-minutes under the line, once it is held between two levels."""
        bottom, top = sorted((self.start_mw, self.end_mw))
        duration = self.end - self.start
        if top <= low or bottom >= high or bottom == top:
            return duration * min(max(bottom, low), high)
        enters, leaves = max(bottom, low), min(top, high)
        swept = (enters - bottom) * enters + (leaves - enters) * (leaves + enters) / 2
        return duration * (swept + (top - leaves) * leaves) / (top - bottom)


class Shift(NamedTuple):
    """A stretch of time over which the new profile stays on one side of the old."""

    old: Line
    new: Line


class Profile:
    """Unbroken lines from the start of the day to its end. Where nothing is notified, zero."""

    def __init__(self, minutes: int, notified: Iterable[Line]) -> None:
        self.lines = [Line(ZERO, Decimal(minutes), ZERO, ZERO)]
        for line in notified:
            self._overlay(line)

    def instruct(
        self,
        start: Decimal,
        end: Decimal,
        target: Decimal,
        up: Decimal | None,
        down: Decimal | None,
    ) -> list[Shift]:
        """Move to the target at the ramp rate for that way, in MW a minute, and hold it."""
        level = self.lines[bisect_right(self.lines, start, key=lambda line: line.end)].at(start)
        rate = up if target > level else down
        reached = start + abs(target - level) / rate if rate else start
        lines = [Line(start, reached, level, target), Line(reached, end, target, target)]
        shifts: list[Shift] = []
        for line in lines:
            if line.start < min(line.end, end):
                new = line.cut(start, end)
                for old in self._overlay(new):
                    shifts += _uncrossed(old, new.cut(old.start, old.end))
        return shifts

    def _overlay(self, new: Line) -> list[Line]:
        """Put the line in, and return what it covers."""
        first = bisect_right(self.lines, new.start, key=lambda line: line.end)
        last = bisect_left(self.lines, new.end, key=lambda line: line.start)
        covered = self.lines[first:last]
        before, after = covered[0], covered[-1]
        pieces = [before.cut(before.start, new.start), new, after.cut(new.end, after.end)]
        self.lines[first:last] = [piece for piece in pieces if piece.start < piece.end]
        return [line.cut(new.start, new.end) for line in covered]


def _uncrossed(old: Line, new: Line) -> Iterator[Shift]:
    gap_before, gap_after = new.start_mw - old.start_mw, new.end_mw - old.end_mw
    moments = [old.start, old.end]
    if gap_before * gap_after < 0:
        moments.insert(1, old.start + (old.end - old.start) * gap_before / (gap_before - gap_after))
    for start, end in pairwise(moments):
        if start < end:
            yield Shift(old.cut(start, end), new.cut(start, end))


def by_period(shifts: Iterable[Shift], minutes: int) -> dict[int, list[Shift]]:
    """The shifts cut at the edges of periods of that length, which count from 1."""
    periods = defaultdict(list)
    for old, new in shifts:
        for index in range(int(old.start // minutes), int(old.end // minutes) + 1):
            edges = Decimal(index * minutes), Decimal((index + 1) * minutes)
            if edges[0] < old.end:
                periods[index + 1].append(Shift(old.cut(*edges), new.cut(*edges)))
    return periods


def accepted(
    shifts: Iterable[Shift], inc: Sequence[Band], dec: Sequence[Band]
) -> dict[tuple[Direction, int, Decimal], Decimal]:
    """MWh for each direction, step and price: positive on the inc curve, negative on the dec."""
    energy: dict[tuple[Direction, int, Decimal], Decimal] = defaultdict(Decimal)
    for old, new in shifts:
        rises = new.start_mw + new.end_mw > old.start_mw + old.end_mw
        direction, bands = (Direction.UP, inc) if rises else (Direction.DOWN, dec)
        levels = old.start_mw, old.end_mw, new.start_mw, new.end_mw
        lowest, highest = min(levels), max(levels)
        for step, (low, high, price) in enumerate(bands, 1):
            if low < highest and high > lowest:
                area = new.area_within(low, high) - old.area_within(low, high)
                energy[direction, step, price] += area / MINUTES_PER_HOUR
    return energy
