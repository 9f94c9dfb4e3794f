"""Price limits (Article 12.2(4) and (5)) and transitional restrictions (Article 27.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from itertools import groupby

from market.rulebooks.numbers import Limits
from market.rulebooks.periods import MarketDay, months_after

NOTICE_MONTHS = 2


@dataclass(frozen=True)
class Decision:
    in_force_from: datetime
    limits: Limits


@dataclass(frozen=True, kw_only=True)
class Restriction:
    in_force_from: datetime
    in_force_until: datetime | None = None
    minimum: Decimal | None = None
    maximum: Decimal | None = None
    binds_automatic_offers: bool = True

    def holds_at(self, moment: datetime) -> bool:
        ended = self.in_force_until is not None and self.in_force_until <= moment
        return self.in_force_from <= moment and not ended

    def narrow(self, limits: Limits) -> Limits:
        return Limits(
            limits.minimum if self.minimum is None else limits.hold(self.minimum),
            limits.maximum if self.maximum is None else limits.hold(self.maximum),
        )


@dataclass(frozen=True)
class LimitSpan:
    """Periods under the same limits, or under none."""

    from_period: int
    to_period: int
    limits: Limits | None


@dataclass(frozen=True)
class LimitSchedule:
    decisions: Sequence[Decision]
    restrictions: Sequence[Restriction] = ()

    def at(self, moment: datetime, *, automatic: bool = False) -> Limits | None:
        begun = [decision for decision in self.decisions if decision.in_force_from <= moment]
        if not begun:
            return None
        limits = max(begun, key=lambda decision: decision.in_force_from).limits
        for restriction in self.restrictions:
            binds = restriction.binds_automatic_offers or not automatic
            if binds and restriction.holds_at(moment):
                limits = restriction.narrow(limits)
        return limits

    def spans(self, day: MarketDay, *, automatic: bool = False) -> list[LimitSpan]:
        """A period keeps the limits that are in force when it starts."""
        if not any(day.starts_at < moment < day.ends_at for moment in self._changes()):
            return [LimitSpan(1, day.period_count, self.at(day.starts_at, automatic=automatic))]
        spans = []
        for limits, group in groupby(
            day.periods, lambda period: self.at(day.period_start(period), automatic=automatic)
        ):
            periods = list(group)
            spans.append(LimitSpan(periods[0], periods[-1], limits))
        return spans

    def _changes(self) -> list[datetime]:
        return [
            *(decision.in_force_from for decision in self.decisions),
            *(restriction.in_force_from for restriction in self.restrictions),
            *(r.in_force_until for r in self.restrictions if r.in_force_until),
        ]


def earliest_enforcement(issued_on: date) -> date:
    return months_after(issued_on, NOTICE_MONTHS)
