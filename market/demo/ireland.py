"""A made-up Irish day. Its 10:00 period and its 15:00 run are the examples of docs/ireland.md."""

import random
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from msgspec.structs import replace

from market.formats import market_file as records
from market.models import Actor, Channel
from market.rulebooks.ireland.calendar import DUBLIN, PRICING_PERIOD, start_of
from market.rulebooks.ireland.dispatch import DispatchData, Flag, Instruction, PhysicalNotification
from market.rulebooks.ireland.offer_data import ComplexData, Currency, PriceCurve, SimpleData
from market.rulebooks.periods import ONE_DAY, instant
from market.services.accounts import tokens
from market.services.ireland.calculating import calculate_day
from market.services.ireland.recording import record
from market.services.ireland.registry import IrishRegistry
from market.services.offers.submitting import submit
from market.services.registry.loading import load_market

# Owner, notified MW, and the default inc and dec prices up to 144 MW and beyond.
UNITS = {
    "GU_DEMO_1": ("SHANNON", 96, (75, 85), (55, 65)),
    "GU_DEMO_2": ("LIFFEY", 0, (100, 120), (60, 70)),
    "GU_DEMO_3": ("LIFFEY", 120, (95, 105), (40, 50)),
    "GU_DEMO_4": ("SHANNON", 130, (110, 150), (80, 90)),
    "GU_DEMO_5": ("LIFFEY", 60, (180, 240), (20, 30)),
    "GU_DEMO_6": ("SHANNON", 0, (80, 80), (60, 60)),
    "GU_DEMO_7": ("SHANNON", 110, (5, 5), (-20, -20)),
}
IN_POUNDS, PEAKER, WIND_FARM = "GU_DEMO_3", "GU_DEMO_6", "GU_DEMO_7"
MW_A_MINUTE = {PEAKER: 6, "GU_DEMO_4": 2}


def _curve(edge: int, prices: tuple[int, int]) -> PriceCurve:
    return PriceCurve((Decimal(edge), Decimal(200)), tuple(map(Decimal, prices)))


def _ramps(unit: str) -> list[records.RampRecord]:
    rates = [MW_A_MINUTE[unit]] if unit in MW_A_MINUTE else []
    return [records.RampRecord(from_mw=Decimal(0), mw_per_minute=Decimal(rate)) for rate in rates]


class Demo:
    def __init__(self, today: date) -> None:
        self.day = today - ONE_DAY
        self.long_ago = self.day - 60 * ONE_DAY

    def register(self) -> None:
        costs = records.ReferenceCostsRecord(valid_from=self.long_ago, no_load_cost=Decimal(400))
        market = records.MarketFile(
            participants=[
                records.ParticipantRecord(code=code, name=f"{code.title()} Energy (made up)")
                for code in ("SHANNON", "LIFFEY")
            ],
            irish_units=[
                records.IrishUnitRecord(
                    code=code,
                    participant=owner,
                    currency=Currency.GBP if code == IN_POUNDS else Currency.EUR,
                    reference_costs=[costs],
                    ramp_up=_ramps(code),
                    ramp_down=_ramps(code),
                    priority_dispatch=code == WIND_FARM,
                )
                for code, (owner, *_) in UNITS.items()
            ],
            irish_price_limits=[
                records.IrishPriceLimitRecord(
                    in_force_from=start_of(self.long_ago),
                    minimum=Decimal(-1000),
                    maximum=Decimal(18577),
                )
            ],
            irish_parameters=[
                records.IrishParametersRecord(valid_from=self.long_ago, backup_price=Decimal(85))
            ],
            exchange_rates=[
                records.ExchangeRateRecord(valid_from=self.long_ago, eur_per_gbp=Decimal("1.15"))
            ],
        )
        load_market(market, actor=Actor.command_line(), now=start_of(self.long_ago))

    def trade(self, trader: Actor, now: datetime) -> None:
        actors = {"SHANNON": trader, "LIFFEY": Actor.of(tokens.program_account("LIFFEY"))}
        for code, (owner, _, inc, dec) in UNITS.items():
            default = ComplexData(
                unit=code,
                inc=_curve(144, inc),
                dec=_curve(144, dec),
                no_load_cost=Decimal(650 if code == "GU_DEMO_4" else 400),
                cold_start_cost=Decimal(1000),
                cost_reflective=True,
            )
            submit(
                [default],
                actor=actors[owner],
                channel=Channel.API,
                received_at=start_of(self.long_ago),
            )
        day_dec = _curve(144, (50, 60))
        period = IrishRegistry().day(self.day).period_at(self._at(10))
        example = [
            ComplexData(
                unit="GU_DEMO_1",
                trading_day=self.day,
                inc=_curve(144, (70, 80)),
                dec=day_dec,
                cost_reflective=True,
            ),
            SimpleData(
                unit="GU_DEMO_1",
                trading_day=self.day,
                from_period=period - 2,
                to_period=period + 5,
                inc=_curve(120, (90, 140)),
                dec=day_dec,
            ),
        ]
        submit(example, actor=trader, channel=Channel.PORTAL, received_at=self._at(11) - ONE_DAY)  # type: ignore[arg-type]
        record(self._dispatch(), actor=Actor.command_line())
        calculate_day(self.day, actor=Actor.command_line(), now=now)

    def _dispatch(self) -> DispatchData:
        chance = random.Random(3)
        example = {"GU_DEMO_1": 156, "GU_DEMO_2": 48, "GU_DEMO_3": 84}
        orders = [self._order(unit, 10, mw, minutes=30) for unit, mw in example.items()]
        orders += [
            self._order(unit, hour, chance.randrange(20, 200, 4), minutes=60)
            for hour in (7, 12, 18)
            for unit in UNITS
            if unit not in (PEAKER, WIND_FARM)
        ]
        orders += [
            self._order(PEAKER, 15, 60, code="SYNC"),
            replace(self._order(PEAKER, 15, 0, code="DESY"), effective_at=self._at(15, 50)),
            self._order(WIND_FARM, 2, 70, code="WIND CURL"),
            self._order(WIND_FARM, 4, 0, code="WIND CRLO"),
        ]
        ends = {"starts_at": start_of(self.day), "ends_at": start_of(self.day + ONE_DAY)}
        return DispatchData(
            notifications=[
                PhysicalNotification(unit=code, start_mw=Decimal(mw), end_mw=Decimal(mw), **ends)
                for code, (_, mw, *_) in UNITS.items()
            ],
            instructions=orders,
            flags=[
                Flag(unit=code, starts_at=self._at(hour) + index * PRICING_PERIOD, so_flagged=True)
                for code, hour in [("GU_DEMO_1", 10), ("GU_DEMO_5", 18)]
                for index in range(6)
            ],
        )

    def _order(
        self, unit: str, hour: int, mw: int, *, code: str = "MWOF", minutes: int | None = None
    ) -> Instruction:
        return Instruction(
            unit=unit,
            code=code,
            issued_at=self._at(hour) - timedelta(minutes=90 if hour == 7 else 10),
            effective_at=self._at(hour),
            ends_at=self._at(hour, minutes) if minutes else None,
            target_mw=Decimal(mw),
        )

    def _at(self, hour: int, minutes: int = 0) -> datetime:
        return instant(self.day, time(hour), DUBLIN) + timedelta(minutes=minutes)
