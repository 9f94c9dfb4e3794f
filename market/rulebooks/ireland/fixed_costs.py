"""Start and no-load costs: those that instructions caused, and those that they saved."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from msgspec import Struct

from market.rulebooks.ireland.calendar import SETTLEMENT_MINUTES
from market.rulebooks.ireland.chains import Chain
from market.rulebooks.ireland.offer_data import ComplexData, cost_label
from market.rulebooks.ireland.profiles import MINUTES_PER_HOUR, Profile
from market.rulebooks.numbers import CENT, rounded
from market.rulebooks.periods import runs


class FixedCost(Struct, frozen=True, kw_only=True):
    item: str
    period: int
    amount: Decimal
    instruction_id: str
    submission_id: str


class CostData(NamedTuple):
    """The complex data that a period is settled on, and the instruction that selected it."""

    data: ComplexData
    rate: Decimal
    instruction_id: str
    submission_id: str


class FixedCosts:
    def __init__(self, chain: Chain, data: Mapping[int, CostData]) -> None:
        self.chain, self.data = chain, data
        self._instructed, self._notified = map(
            self._with_output, (chain.instructed, chain.notified)
        )

    def incurred(self) -> Iterator[tuple[int, int, list[FixedCost]]]:
        """Each run that has any: its first period, its last, and its costs."""
        return self._of_runs(self.chain.instructed, self._instructed, self._notified)

    def avoided(self) -> list[FixedCost]:
        found = self._of_runs(self.chain.notified, self._notified, self._instructed)
        return [cost for *_, costs in found for cost in costs]

    def _of_runs(
        self, profile: Profile, running: set[int], anyway: set[int]
    ) -> Iterator[tuple[int, int, list[FixedCost]]]:
        """What running by one profile costs beyond the other, which has output in `anyway`."""
        for first, last in runs(running):
            periods = range(first, last + 1)
            share = Decimal(SETTLEMENT_MINUTES) / MINUTES_PER_HOUR
            costs = [
                c for p in periods if p not in anyway for c in self._cost("no_load_cost", p, share)
            ]
            start = self._start_within(profile, first, last) if anyway.isdisjoint(periods) else None
            if start is not None:
                period = int((start - self.chain.day_start) // SETTLEMENT_MINUTES) + 1
                costs[:0] = self._cost(
                    self.chain.plant.start_cost(_hours_off(profile, start)), period, Decimal(1)
                )
            if costs:
                yield first, last, costs

    def _cost(self, name: str, period: int, share: Decimal) -> Iterator[FixedCost]:
        if (found := self.data.get(period)) and (cost := getattr(found.data, name)):
            yield FixedCost(
                item=cost_label(name),
                period=period,
                amount=rounded(cost * found.rate * share, CENT),
                instruction_id=found.instruction_id,
                submission_id=found.submission_id,
            )

    def _edge(self, period: int) -> Decimal:
        return self.chain.day_start + period * SETTLEMENT_MINUTES

    def _with_output(self, profile: Profile) -> set[int]:
        periods = range(1, int(self.chain.end - self.chain.day_start) // SETTLEMENT_MINUTES + 1)
        return {
            period
            for period in periods
            if any(
                n.start_mw or n.end_mw
                for n in profile.within(self._edge(period - 1), self._edge(period))
            )
        }

    def _start_within(self, profile: Profile, first: int, last: int) -> Decimal | None:
        """The first moment at which output follows a time with none."""
        start, is_off = self._edge(first - 1), False
        for line in profile.within(start - 1, self._edge(last)):
            has_output = bool(line.start_mw or line.end_mw)
            if has_output and is_off and line.start >= start:
                return line.start
            is_off = not has_output
        return None


def _hours_off(profile: Profile, moment: Decimal) -> Decimal | None:
    for line in reversed(profile.within(Decimal(0), moment)):
        if line.start_mw or line.end_mw:
            return (moment - line.end) / MINUTES_PER_HOUR
    return None
