"""Trading Days, their gates, and the market's dated figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from zoneinfo import ZoneInfo

from msgspec import Struct

from market.errors import BadInput
from market.rulebooks.periods import ONE_DAY, MarketDay, clock_in_words, in_force, instant

DUBLIN = ZoneInfo("Europe/Dublin")
DAY_STARTS = time(23)
SETTLEMENT_MINUTES = 30
PRICING_MINUTES = 5
PRICING_PERIOD = timedelta(minutes=PRICING_MINUTES)
PRICING_PERIODS_PER_SETTLEMENT = SETTLEMENT_MINUTES // PRICING_MINUTES


class Parameters(Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    valid_from: date
    opens_days_before: int = 19
    gate_closure_1_at: time = time(13, 30)
    gate_closure_2_minutes: int = 60
    default_data_months: int = 3
    de_minimis_mwh: Decimal = Decimal("0.17")
    par_mwh: Decimal = Decimal(10)
    backup_price: Decimal | None = None
    cost_margin_percent: Decimal = Decimal(10)


@dataclass(frozen=True, kw_only=True)
class TradingDay(MarketDay):
    parameters: Parameters

    @classmethod
    def of(cls, day: date, versions: Sequence[Parameters]) -> "TradingDay":
        parameters = in_force(versions, day)
        if parameters is None:
            raise BadInput(f"No Irish parameters are in force on {day}.")
        return cls(
            day=day,
            starts_at=start_of(day),
            ends_at=start_of(day + ONE_DAY),
            period_minutes=SETTLEMENT_MINUTES,
            parameters=parameters,
        )

    @property
    def opens_at(self) -> datetime:
        return start_of(self.day - self.parameters.opens_days_before * ONE_DAY)

    @property
    def gate_closure_1(self) -> datetime:
        return instant(self.day - ONE_DAY, self.parameters.gate_closure_1_at, DUBLIN)

    def gate_closure_2(self, period: int) -> datetime:
        return self.period_start(period) - timedelta(minutes=self.parameters.gate_closure_2_minutes)


def start_of(day: date) -> datetime:
    return instant(day - ONE_DAY, DAY_STARTS, DUBLIN)


def trading_day_of(moment: datetime) -> date:
    local = moment.astimezone(DUBLIN)
    return local.date() + ONE_DAY if local.time() >= DAY_STARTS else local.date()


def end_of_settlement_period(moment: datetime) -> datetime:
    length = timedelta(minutes=SETTLEMENT_MINUTES)
    return moment - (moment - start_of(trading_day_of(moment))) % length + length


@lru_cache(maxsize=4096)
def dublin_time(moment: datetime) -> str:
    return clock_in_words(moment, DUBLIN, "Dublin")
