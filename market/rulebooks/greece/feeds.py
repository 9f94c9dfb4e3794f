"""Which part of a sealed book each scheduling and balancing process gets."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum

from market.errors import BadInput
from market.rulebooks.greece.calendar import DispatchDay
from market.rulebooks.greece.curves import BalancingProcess, Curve, Origin, in_day_order
from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import Numbers

BALANCING_MINUTES = 15


class RunKind(StrEnum):
    ISP1 = "ISP1"
    ISP2 = "ISP2"
    ISP3 = "ISP3"
    AD_HOC = "AD_HOC"


@dataclass(frozen=True, kw_only=True)
class FedCurve:
    period: int
    starts_at: datetime
    direction: Direction
    origin: Origin
    quantities: Numbers
    prices: Numbers
    indivisible: Numbers
    available_mw: Decimal | None = None


def run_periods(kind: RunKind, day: DispatchDay, first: int | None, last: int | None) -> range:
    if kind is not RunKind.AD_HOC:
        if first is not None or last is not None:
            raise BadInput(f"{kind} has its own periods; only an ad-hoc run chooses them.")
        return range(day.isp3_first_period if kind is RunKind.ISP3 else 1, day.period_count + 1)
    first, last = 1 if first is None else first, day.period_count if last is None else last
    if not 1 <= first <= last <= day.period_count:
        raise BadInput(f"Periods {first} to {last} are not a range within 1 to {day.period_count}.")
    return range(first, last + 1)


@dataclass(frozen=True, kw_only=True)
class Selection:
    """`periods` are the day's own; they are served in pieces of `minutes`, numbered from 1."""

    day: DispatchDay
    periods: range
    minutes: int
    with_indivisible: bool = True
    # If only one piece is wanted.
    piece: int | None = None

    @classmethod
    def for_balancing(
        cls, day: DispatchDay, process: BalancingProcess, piece: int | None = None
    ) -> "Selection":
        pieces, periods = day.period_minutes // BALANCING_MINUTES, day.periods
        if piece is not None:
            if not 1 <= piece <= pieces * day.period_count:
                raise BadInput(f"period: {day.day} has 1 to {pieces * day.period_count}.")
            periods = periods[(piece - 1) // pieces :][:1]
        return cls(
            day=day,
            periods=periods,
            minutes=BALANCING_MINUTES,
            with_indivisible=process is BalancingProcess.MFRR,
            piece=piece,
        )

    def of(
        self, curves: Iterable[Curve], available_mw: Mapping[int, Decimal] | None = None
    ) -> list[FedCurve]:
        """`available_mw` is by the day's own periods."""
        pieces = self._pieces(curves, available_mw or {})
        return sorted((c for c in pieces if self.piece in (None, c.period)), key=lambda c: c.period)

    def _pieces(
        self, curves: Iterable[Curve], available_mw: Mapping[int, Decimal]
    ) -> Iterator[FedCurve]:
        pieces = self.day.period_minutes // self.minutes
        for period, curve in in_day_order(curves):
            if period in self.periods:
                for index in range((period - 1) * pieces, period * pieces):
                    yield FedCurve(
                        period=index + 1,
                        starts_at=self.day.starts_at + index * timedelta(minutes=self.minutes),
                        direction=curve.direction,
                        origin=curve.origin,
                        quantities=curve.quantities,
                        prices=curve.prices,
                        indivisible=curve.indivisible if self.with_indivisible else (),
                        available_mw=available_mw.get(period),
                    )
