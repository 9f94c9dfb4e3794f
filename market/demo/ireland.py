"""A made-up Irish day. Its 10:00 period is the example that docs/ireland.md works through."""

import random
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from market.formats import market_file as records
from market.models import Actor, Channel
from market.rulebooks.ireland.calendar import DUBLIN, PRICING_PERIOD, start_of
from market.rulebooks.ireland.dispatch import DispatchData, Flag, Instruction, PhysicalNotification
from market.rulebooks.ireland.offer_data import ComplexData, Currency, PriceCurve, SimpleData
from market.rulebooks.periods import ONE_DAY, instant
from market.services import tokens
from market.services.ireland.calculating import calculate_day
from market.services.ireland.recording import record
from market.services.ireland.registry import IrishRegistry
from market.services.loading import load_market
from market.services.submitting import submit

# Owner, notified MW, and the default inc and dec prices up to 144 MW and beyond.
UNITS = {
    "GU_DEMO_1": ("SHANNON", 96, (75, 85), (55, 65)),
    "GU_DEMO_2": ("LIFFEY", 0, (100, 120), (60, 70)),
    "GU_DEMO_3": ("LIFFEY", 120, (95, 105), (40, 50)),
    "GU_DEMO_4": ("SHANNON", 130, (110, 150), (80, 90)),
    "GU_DEMO_5": ("LIFFEY", 60, (180, 240), (20, 30)),
}
IN_POUNDS = "GU_DEMO_3"


def _curve(edge: int, prices: tuple[int, int]) -> PriceCurve:
    return PriceCurve((Decimal(edge), Decimal(200)), tuple(map(Decimal, prices)))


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
        moves = [("GU_DEMO_1", 10, 156), ("GU_DEMO_2", 10, 48), ("GU_DEMO_3", 10, 84)]
        moves += [
            (code, hour, chance.randrange(20, 200, 4)) for hour in (7, 13, 18) for code in UNITS
        ]
        ends = {"starts_at": start_of(self.day), "ends_at": start_of(self.day + ONE_DAY)}
        return DispatchData(
            notifications=[
                PhysicalNotification(unit=code, start_mw=Decimal(mw), end_mw=Decimal(mw), **ends)
                for code, (_, mw, *_) in UNITS.items()
            ],
            instructions=[
                Instruction(
                    unit=code,
                    issued_at=self._at(hour) - timedelta(minutes=90 if hour == 7 else 10),
                    effective_at=self._at(hour),
                    target_mw=Decimal(target),
                )
                for code, hour, target in moves
            ],
            flags=[
                Flag(unit=code, starts_at=self._at(hour) + index * PRICING_PERIOD, so_flagged=True)
                for code, hour in [("GU_DEMO_1", 10), ("GU_DEMO_5", 18)]
                for index in range(6)
            ],
        )

    def _at(self, hour: int) -> datetime:
        return instant(self.day, time(hour), DUBLIN)
