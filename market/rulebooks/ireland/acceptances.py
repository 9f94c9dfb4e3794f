"""Acceptances with their prices: each selects its own data, and is cut at that data's steps."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date, datetime, timedelta
from decimal import ROUND_HALF_UP, Decimal
from itertools import groupby
from typing import NamedTuple

from msgspec import Struct

from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.calendar import (
    PRICING_MINUTES,
    SETTLEMENT_MINUTES,
    trading_day_of,
)
from market.rulebooks.ireland.chains import Link, LinkKind, Window
from market.rulebooks.ireland.dispatch import WIND_CODES, Instruction, meaning_of
from market.rulebooks.ireland.offer_data import UNBOUNDED, Band, PriceCurve, Source
from market.rulebooks.ireland.pricing import Action
from market.rulebooks.ireland.profiles import Line, Shift, accepted, pieces_by_period
from market.rulebooks.ireland.selection import Choice, Selector
from market.rulebooks.numbers import CENT, THOUSANDTH, ZERO, Limits, rounded

# MWh for each direction, step and price.
Energy = Mapping[tuple[Direction, int, Decimal], Decimal]

_ONE_BAND = [Band(-UNBOUNDED, UNBOUNDED, ZERO)]
A_HOLD = "A hold counts as issued and effective when it opens."
PRIORITY = "The unit has priority dispatch, so its bids are priced at 0 here."
WIND_AT_ZERO = "A wind bid with no offer data is priced at 0."


class Quantity(Struct, frozen=True, kw_only=True, gc=False):
    starts_at: datetime
    direction: Direction
    step: int
    mwh: Decimal
    price: Decimal

    @property
    def amount(self) -> Decimal:
        """Euro to the unit; negative when the unit pays."""
        return rounded(self.mwh * self.price, CENT)


class Unpriced(Struct, frozen=True, gc=False):
    starts_at: datetime
    mwh: Decimal


class Valuation(Struct, kw_only=True):
    """Some of an acceptance's periods, valued on one submission's curves, in euro."""

    source: Source | None = None
    submission_id: str | None = None
    reasons: tuple[str, ...]
    passed_over: tuple[Source, ...]
    inc: PriceCurve | None = None
    dec: PriceCurve | None = None
    quantities: list[Quantity] = []
    # Energy for which there was no data.
    unpriced: list[Unpriced] = []

    @property
    def mwh(self) -> Decimal:
        return sum((quantity.mwh for quantity in self.quantities), ZERO)

    @property
    def amount(self) -> Decimal:
        return sum((quantity.amount for quantity in self.quantities), ZERO)

    @property
    def unpriced_mwh(self) -> Decimal:
        return sum((part.mwh for part in self.unpriced), ZERO)


class Point(Struct, frozen=True, array_like=True, gc=False):
    at: datetime
    mw: Decimal


class Acceptance(Struct, kw_only=True):
    """A move or a hold. Format 1 made one of each instruction, and gave it no times or path.

    `settlement` has two parts if the unit is non-energy in only some of the periods. A part with
    no price at all is in `unsettled` instead.
    """

    instruction: Instruction
    pricing: Valuation
    settlement: list[Valuation] = []
    actions: list[tuple[datetime, Action]] = []
    unsettled: list[Valuation] = []
    kind: LinkKind = LinkKind.MOVE
    opens_at: datetime | None = None
    closes_at: datetime | None = None
    path: list[Point] = []


def points_of(lines: Sequence[Line], window: Window) -> list[Point]:
    corners = (
        corner
        for line in lines
        for corner in ((line.start, line.start_mw), (line.end, line.end_mw))
    )
    return [
        Point(window.moment(minute), rounded(mw, THOUSANDTH))
        for (minute, mw), _ in groupby(corners)
    ]


class _Terms(NamedTuple):
    selector: Selector
    issued_at: datetime
    effective_at: datetime
    rate: Decimal
    is_hold: bool
    bids_at_zero: bool


class Priced(NamedTuple):
    """An acceptance that is still to be settled, with what that will need."""

    acceptance: Acceptance
    shifts: list[Shift]
    terms: _Terms


class Valuer:
    """For one unit. `days` has the data and the exchange rate of the day and of the one before."""

    def __init__(
        self,
        window: Window,
        days: Mapping[date, tuple[Selector, Decimal]],
        limits_at: Callable[[datetime], Limits],
        *,
        priority_dispatch: bool,
    ) -> None:
        self.window, self.days, self.limits_at = window, days, limits_at
        self.priority_dispatch = priority_dispatch
        self._earliest = days[min(days)][0].day.starts_at
        self._curves: dict[object, tuple[PriceCurve, PriceCurve, list[Band], list[Band]]] = {}
        self._starts: dict[int, datetime] = {}

    def accept(self, link: Link) -> Priced:
        order, opens_at = link.instruction, self.window.moment(link.opens)
        is_hold = link.kind is LinkKind.HOLD
        issued_at = opens_at if is_hold else order.issued_at
        effective_at = max(opens_at, self._earliest)
        selector, rate = self.days[trading_day_of(effective_at)]
        choice = selector.for_pricing(issued_at, effective_at)
        is_free = choice.chosen is None and meaning_of(order.code) in WIND_CODES
        terms = _Terms(selector, issued_at, effective_at, rate, is_hold, is_free)
        valuation, bands = self._valuation(choice, terms)
        for period, pieces in pieces_by_period(link.shifts, PRICING_MINUTES).items():
            energy = accepted(pieces, *bands)
            self._add(valuation, (period - 1) * PRICING_MINUTES, energy, terms, pricing=True)
        if self.priority_dispatch and any(q.mwh < 0 for q in valuation.quantities):
            valuation.reasons += (PRIORITY,)
        acceptance = Acceptance(
            instruction=order,
            pricing=valuation,
            kind=link.kind,
            opens_at=opens_at,
            closes_at=self.window.moment(link.closes),
            path=points_of(link.path, self.window),
        )
        return Priced(acceptance, link.shifts, terms)

    def settle(self, priced: Priced, non_energy: Collection[datetime]) -> None:
        """`non_energy` has the starts of those settlement periods."""
        acceptance, shifts, terms = priced
        parts = defaultdict(list)
        for period, within in pieces_by_period(shifts, SETTLEMENT_MINUTES).items():
            minute = (period - 1) * SETTLEMENT_MINUTES
            parts[self._start(minute) in non_energy].append((minute, within))
        for is_non_energy, periods in parts.items():
            choice = terms.selector.for_settlement(
                terms.issued_at, terms.effective_at, non_energy=is_non_energy
            )
            valuation, bands = self._valuation(choice, terms)
            for minute, within in periods:
                self._add(valuation, minute, accepted(within, *bands), terms, pricing=False)
            if valuation.quantities:
                acceptance.settlement.append(valuation)
            elif valuation.unpriced:
                acceptance.unsettled.append(valuation)

    def _valuation(self, choice: Choice, terms: _Terms) -> tuple[Valuation, Sequence[list[Band]]]:
        reasons = (*[A_HOLD] * terms.is_hold, *choice.reasons, *[WIND_AT_ZERO] * terms.bids_at_zero)
        valuation = Valuation(reasons=reasons, passed_over=choice.passed_over)
        if choice.chosen is None:
            return valuation, (_ONE_BAND, _ONE_BAND)
        data, limits = choice.chosen.data, self.limits_at(terms.effective_at)
        key = id(choice.chosen), terms.rate, limits
        if key not in self._curves:
            inc, dec = (curve.in_euro(terms.rate, limits) for curve in (data.inc, data.dec))
            self._curves[key] = inc, dec, inc.bands(), dec.bands()
        valuation.source, valuation.submission_id = data.source, choice.chosen.id
        valuation.inc, valuation.dec, *bands = self._curves[key]
        return valuation, bands

    def _add(
        self, valuation: Valuation, minute: int, energy: Energy, terms: _Terms, *, pricing: bool
    ) -> None:
        starts_at, is_free = self._start(minute), pricing and self.priority_dispatch
        for (direction, step, price), exact in energy.items():
            if not (mwh := exact.quantize(THOUSANDTH, ROUND_HALF_UP)):
                continue
            if valuation.source or (terms.bids_at_zero and mwh < 0):
                price = ZERO if is_free and mwh < 0 else price
                valuation.quantities.append(
                    Quantity(
                        starts_at=starts_at, direction=direction, step=step, mwh=mwh, price=price
                    )
                )
            else:
                valuation.unpriced.append(Unpriced(starts_at, mwh))

    def _start(self, minute: int) -> datetime:
        if minute not in self._starts:
            self._starts[minute] = self.window.opens_at + timedelta(minutes=minute)
        return self._starts[minute]
