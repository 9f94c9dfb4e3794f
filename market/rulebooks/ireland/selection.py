"""Which of a unit's submissions prices an instruction, which settles it, and why."""

from collections.abc import Sequence
from datetime import datetime
from functools import cache

from msgspec import Struct

from market.rulebooks.ireland.calendar import TradingDay, dublin_time, trading_day_of
from market.rulebooks.ireland.offer_data import OfferData, Received, SimpleData, Source
from market.rulebooks.periods import months_after

COMPLEX = (Source.DAY_COMPLEX, Source.DEFAULT_COMPLEX)
SIMPLE_FIRST = (Source.SIMPLE, *COMPLEX)


class Choice(Struct, frozen=True):
    """With no data to choose, `chosen` is None and the reasons say so."""

    chosen: Received | None
    reasons: tuple[str, ...]
    passed_over: tuple[Source, ...] = ()


class Selector:
    """One unit's validated data, as it bears on one Trading Day."""

    def __init__(self, day: TradingDay, history: Sequence[Received]) -> None:
        """`history` is in the order received."""
        self.day = day
        self._gate = cache(day.gate_closure_2)
        self.latest_first: dict[Source, list[Received]] = {source: [] for source in Source}
        for received in reversed(history):
            source = received.data.source
            is_default = source is Source.DEFAULT_COMPLEX
            if received.day == day.day or (is_default and received.day < day.day):
                self.latest_first[source].append(received)

    def in_force(self, source: Source, period: int, known_at: datetime) -> Received | None:
        """Data counts if it came before the period's GC2, and is known at the given time."""
        gate = self._gate(period)
        for received in self.latest_first[source]:
            data = received.data
            covers = (
                not isinstance(data, SimpleData) or data.from_period <= period <= data.to_period
            )
            if covers and received.received_at < gate and received.received_at <= known_at:
                return received
        return None

    def in_place_of(self, id: str, data: OfferData, known_at: datetime) -> Received | None:
        """That data itself while it holds in any of its periods, or else the latest that does.

        Complex data goes by the day's last period, which the latest to be received reaches.
        """
        periods = self.day.periods[-1:]
        if isinstance(data, SimpleData):
            periods = range(max(data.from_period, 1), min(data.to_period, periods[0]) + 1)
        holding = (self.in_force(data.source, period, known_at) for period in periods)
        ids = {received.id for received in holding if received}
        wanted = {id} if id in ids else ids
        return next((r for r in self.latest_first[data.source] if r.id in wanted), None)

    def instead_of(self, data: OfferData, known_at: datetime) -> Received | None:
        """What holds in the last period of that data without it: of its own kind, or the next."""
        last = data.to_period if isinstance(data, SimpleData) else self.day.period_count
        period = min(max(last, 1), self.day.period_count)
        sources = SIMPLE_FIRST[SIMPLE_FIRST.index(data.source) :]
        return next(filter(None, (self.in_force(s, period, known_at) for s in sources)), None)

    def for_pricing(self, issued_at: datetime, effective_at: datetime) -> Choice:
        period = self.day.period_at(effective_at)
        gate = self._gate(period)
        early = issued_at < gate
        timing = (
            f"The instruction takes effect in period {period} of Trading Day {self.day.day}, "
            f"whose GC2 is at {dublin_time(gate)}.",
            f"It was issued at {dublin_time(issued_at)}, "
            + (
                "before GC2, so complex data applies."
                if early
                else "at or after GC2, so simple data comes first."
            ),
        )
        return self._first_of(COMPLEX if early else SIMPLE_FIRST, period, issued_at, timing)

    def for_settlement(
        self, issued_at: datetime, effective_at: datetime, *, non_energy: bool
    ) -> Choice:
        if non_energy:
            reason = "The unit is non-energy in the period, so it settles on complex data."
            return self._first_of(COMPLEX, self.day.period_at(effective_at), issued_at, (reason,))
        pricing = self.for_pricing(issued_at, effective_at)
        reason = "The unit is not non-energy in the period, so it settles on its pricing data."
        return Choice(pricing.chosen, (*pricing.reasons, reason), pricing.passed_over)

    def staleness(self, received: Received) -> str | None:
        """Default data is due for renewal every quarter, but goes on being used."""
        months = self.day.parameters.default_data_months
        sent_on = trading_day_of(received.received_at)
        is_default = received.data.source is Source.DEFAULT_COMPLEX
        if not is_default or self.day.day <= months_after(sent_on, months):
            return None
        return f"Warning: the default data of {sent_on} is older than {months} months; renew it."

    def _first_of(
        self, sources: tuple[Source, ...], period: int, known_at: datetime, why: tuple[str, ...]
    ) -> Choice:
        reasons = list(why)
        for index, source in enumerate(sources):
            if received := self.in_force(source, period, known_at):
                when = dublin_time(received.received_at)
                reasons.append(f"The {source.label} received at {when} is used.")
                reasons += filter(None, [self.staleness(received)])
                return Choice(received, tuple(reasons), sources[:index])
            reasons.append(f"No {source.label} for the period had been received in time.")
        reasons.append("The unit has no data that applies, and no price is invented.")
        return Choice(None, tuple(reasons), sources)
