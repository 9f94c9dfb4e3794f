"""From a unit's instructions to its chain of acceptances: moves and holds, each with its tail."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import count
from typing import NamedTuple

from market.rulebooks.ireland.calendar import SETTLEMENT_MINUTES
from market.rulebooks.ireland.dispatch import (
    DESYNCHRONISE,
    SYNCHRONISE,
    WIND_CAPS,
    WIND_CODES,
    Instruction,
    PhysicalNotification,
    meaning_of,
)
from market.rulebooks.ireland.plant import Plant, Ramp, ramp_lines
from market.rulebooks.ireland.profiles import Line, Profile, Shift, crossing, shifts_between
from market.rulebooks.numbers import ZERO

MICROSECONDS_PER_MINUTE = 60_000_000
_MICROSECOND = timedelta(microseconds=1)
_SET_BY = {lifting: setting for setting, lifting in WIND_CAPS.items()}


class LinkKind(StrEnum):
    MOVE = "MOVE"
    HOLD = "HOLD"


@dataclass(frozen=True)
class Window:
    """A Trading Day, and the time before it that decides where its unit stands as it begins."""

    opens_at: datetime
    day_starts_at: datetime
    day_ends_at: datetime

    def minute(self, moment: datetime) -> Decimal:
        elapsed = (moment - self.opens_at) // _MICROSECOND
        return Decimal(elapsed) / MICROSECONDS_PER_MINUTE

    def moment(self, minute: Decimal) -> datetime:
        return self.opens_at + round(minute * MICROSECONDS_PER_MINUTE) * _MICROSECOND


class Link(NamedTuple):
    """One acceptance, before it has a price."""

    instruction: Instruction
    kind: LinkKind
    opens: Decimal
    closes: Decimal
    # Its own profile, to the end of its tail.
    path: list[Line]
    # Against the profile of the one before, within the day.
    shifts: list[Shift]


class _Stint(NamedTuple):
    """A time in which one instruction stands. With no target, the notification holds."""

    instruction: Instruction
    start: Decimal
    target: Decimal | None
    # It took effect earlier, so it has no move to make.
    goes_on: bool = False


class Chain:
    def __init__(
        self, window: Window, plant: Plant, notifications: Sequence[PhysicalNotification]
    ) -> None:
        self.window, self.plant = window, plant
        self.day_start, self.end = (
            window.minute(window.day_starts_at),
            window.minute(window.day_ends_at),
        )
        lines = (
            Line(window.minute(n.starts_at), window.minute(n.ends_at), n.start_mw, n.end_mw)
            for n in notifications
        )
        self.notified = Profile(
            int(self.end),
            (n.cut(ZERO, self.end) for n in lines if n.start < self.end and n.end > 0),
        )
        self.instructed = Profile(int(self.end), [])
        self.instructed.overlay(self.notified.lines)
        levels = [mw for line in self.notified.lines for mw in (line.start_mw, line.end_mw)]
        self._lowest, self._highest = min(levels), max(levels)
        # When the last acceptance closed, the level at which it left the unit, and its tail's end.
        self._closed_at: Decimal | None = None
        self._level = ZERO
        self._reach = ZERO

    def links(self, instructions: Sequence[Instruction]) -> Iterator[Link]:
        """Those that open in the day or reach into it. At equal times, the later is followed."""
        stints = list(
            self._stints(sorted(instructions, key=lambda i: (i.effective_at, i.issued_at)))
        )
        for index, stint in enumerate(stints, 1):
            end = stints[index].start if index < len(stints) else self.end
            if stint.instruction.ends_at:
                end = min(end, self.window.minute(stint.instruction.ends_at))
            for link in self._links(stint, end):
                if link.shifts or link.closes > self.day_start or link.opens >= self.day_start:
                    yield link

    def _stints(self, instructions: Sequence[Instruction]) -> Iterator[_Stint]:
        caps: dict[str, Instruction] = {}
        times = [order.effective_at for order in instructions]
        for order, until in zip(instructions, [*times[1:], self.window.day_ends_at], strict=False):
            meaning, start = meaning_of(order.code), self.window.minute(order.effective_at)
            if meaning not in WIND_CODES:
                yield _Stint(order, max(start, ZERO), self._target(order), goes_on=start < 0)
                continue
            if meaning in WIND_CAPS:
                caps[meaning] = order
            else:
                caps.pop(_SET_BY[meaning], None)
            # A cap that has a given end lapses by itself, and may leave the other in force.
            ends = {cap.ends_at for cap in caps.values() if cap.ends_at}
            for moment in sorted(
                {order.effective_at, *(e for e in ends if order.effective_at < e < until)}
            ):
                caps = {
                    k: cap for k, cap in caps.items() if not cap.ends_at or cap.ends_at > moment
                }
                lowest = min(caps.values(), key=lambda cap: cap.target_mw, default=None)
                has_ended = order.ends_at and order.ends_at <= moment
                yield _Stint(
                    lowest if lowest and has_ended else order,
                    max(self.window.minute(moment), ZERO),
                    lowest.target_mw if lowest else None,
                    goes_on=moment > order.effective_at,
                )

    def _target(self, order: Instruction) -> Decimal:
        meaning, least = meaning_of(order.code), self.plant.minimum_stable_mw
        if meaning == SYNCHRONISE and least is not None:
            return max(order.target_mw, least)
        return ZERO if meaning == DESYNCHRONISE else order.target_mw

    def _links(self, stint: _Stint, end: Decimal) -> Iterator[Link]:
        order, start, target, goes_on = stint
        is_wind = meaning_of(order.code) in WIND_CODES
        up, down = ((), ()) if is_wind else self._ramps(order)
        if start >= end or target is None:
            # It was overtaken at once, or lifts the last cap.
            if not goes_on:
                yield self._link(order, LinkKind.MOVE, start, self._rejoining(start, end), (), ())
            return
        kind = LinkKind.HOLD if goes_on else LinkKind.MOVE
        level = self._level if self._closed_at == start else self.instructed.at(start)
        move = (
            []
            if goes_on
            else list(ramp_lines(up if target > level else down, start, level, target))
        )
        if move:
            body = [line.cut(start, end) for line in move if line.start < end]
            self._closed_at, self._level = body[-1].end, body[-1].end_mw
            yield self._link(order, kind, start, body, up, down)
            kind, start = LinkKind.HOLD, body[-1].end
        for period in count(int(start // SETTLEMENT_MINUTES) + 1):
            if start >= end:
                return
            closes = min(Decimal(period * SETTLEMENT_MINUTES), end)
            held = Line(start, closes, target, target)
            is_capped = is_wind and closes < self.end
            self._closed_at = closes
            self._level = min(target, self.notified.at(closes)) if is_capped else target
            yield self._link(
                order, kind, start, list(self._capped(held)) if is_wind else [held], up, down
            )
            kind, start = LinkKind.HOLD, closes

    def _rejoining(self, start: Decimal, end: Decimal) -> list[Line]:
        """What is left of an earlier tail gives way to the notification."""
        return self.notified.within(start, min(end, self._reach))

    def _ramps(self, order: Instruction) -> tuple[Sequence[Ramp], Sequence[Ramp]]:
        return (
            [Ramp(ZERO, order.ramp_up)] if order.ramp_up else self.plant.ramp_up,
            [Ramp(ZERO, order.ramp_down)] if order.ramp_down else self.plant.ramp_down,
        )

    def _capped(self, cap: Line) -> Iterator[Line]:
        for line in self.notified.within(cap.start, cap.end):
            moment = crossing(line, cap.cut(line.start, line.end))
            parts = (
                [line]
                if moment is None
                else [line.cut(line.start, moment), line.cut(moment, line.end)]
            )
            for start, end, *levels in parts:
                yield Line(start, end, *(min(level, cap.end_mw) for level in levels))

    def _link(
        self,
        order: Instruction,
        kind: LinkKind,
        opens: Decimal,
        body: list[Line],
        up: Sequence[Ramp],
        down: Sequence[Ramp],
    ) -> Link:
        if not body:
            return Link(order, kind, opens, opens, [], [])
        path = [*body, *self._tail(body[-1].end, body[-1].end_mw, up, down)]
        new = [*path, *self.notified.within(path[-1].end, self._reach)]
        old, self._reach = self.instructed.overlay(new), path[-1].end
        shifts = list(shifts_between(old, new)) if new[-1].end > self.day_start else []
        if opens < self.day_start:
            shifts = [
                Shift(*(line.cut(self.day_start, self.end) for line in shift))
                for shift in shifts
                if shift.new.end > self.day_start
            ]
        return Link(order, kind, opens, body[-1].end, path, shifts)

    def _tail(
        self, start: Decimal, level: Decimal, up: Sequence[Ramp], down: Sequence[Ramp]
    ) -> Iterator[Line]:
        """Back until it meets the notification. What lies beyond the day is the next day's."""
        if start >= self.end or level == (notified := self.notified.at(start)):
            return
        side = 1 if level > notified else -1
        back = (down, start, level, self._lowest) if side > 0 else (up, start, level, self._highest)
        for line in ramp_lines(*back):
            for goal in self.notified.within(line.start, line.end):
                part = line.cut(goal.start, goal.end)
                if side * (part.start_mw - goal.start_mw) <= 0:
                    return
                if (moment := crossing(part, goal)) is not None:
                    yield part.cut(part.start, moment)
                    return
                yield part
