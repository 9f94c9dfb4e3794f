"""Short ways to describe one Irish unit's day, and to calculate it."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from market.rulebooks.ireland.calculation import Inputs, UnitInputs, calculate
from market.rulebooks.ireland.calendar import DUBLIN, Parameters, start_of
from market.rulebooks.ireland.dispatch import (
    DispatchData,
    Flag,
    Instruction,
    PhysicalNotification,
    PublishedPrice,
)
from market.rulebooks.ireland.offer_data import ComplexData, PriceCurve, Received, SimpleData
from market.rulebooks.ireland.plant import Plant, Ramp
from market.rulebooks.numbers import Limits
from tests.rulebooks.greek import numbers

DAY = date(2026, 1, 14)
LONG_AGO = start_of(date(2026, 1, 1))


def at(clock):
    """'10:00' on the day, '-1 22:50' on the one before. Dublin keeps UTC in January."""
    if isinstance(clock, datetime):
        return clock
    days, _, time = clock.rpartition(" ")
    return datetime.fromisoformat(f"{DAY}T{time}Z") + timedelta(days=int(days or 0))


def clock_of(moment):
    return f"{moment.astimezone(DUBLIN):%H:%M}"


def plant(up="", down=None, **figures):
    """Rates are pairs of a level and MW a minute."""

    def ramps(text):
        found = numbers(text)
        return tuple(map(Ramp, found[::2], found[1::2]))

    figures = {k: Decimal(v) if type(v) is int else v for k, v in figures.items()}
    return Plant(ramp_up=ramps(up), ramp_down=ramps(up if down is None else down), **figures)


def order(clock, mw, code="MWOF", issued=None, ends=None, **rates):
    return Instruction(
        id=f"{code} {clock}",
        unit="U",
        code=code,
        issued_at=at(issued or clock),
        effective_at=at(clock),
        ends_at=ends and at(ends),
        target_mw=Decimal(mw),
        **{name: Decimal(rate) for name, rate in rates.items()},
    )


def notified(mw, start="-5 00:00", end="1 00:00", end_mw=None):
    return PhysicalNotification(
        unit="U",
        starts_at=at(start),
        ends_at=at(end),
        start_mw=Decimal(mw),
        end_mw=Decimal(mw if end_mw is None else end_mw),
    )


def so_flag(clock):
    return Flag(unit="U", starts_at=at(clock), so_flagged=True)


def flat(price):
    return PriceCurve((Decimal(1000),), (Decimal(price),))


def default(inc=80, dec=None, sent=LONG_AGO, **costs):
    data = ComplexData(
        unit="U",
        inc=inc if isinstance(inc, PriceCurve) else flat(inc),
        dec=dec if isinstance(dec, PriceCurve) else flat(inc if dec is None else dec),
        cost_reflective=True,
        **{f"{name}_cost": Decimal(cost) for name, cost in costs.items()},
    )
    return Received(id=f"default {sent}", received_at=at(sent), day=LONG_AGO.date(), data=data)


def simple(inc, first=1, last=48, sent=LONG_AGO, day=DAY):
    data = SimpleData(
        unit="U", trading_day=day, from_period=first, to_period=last, inc=flat(inc), dec=flat(0)
    )
    return Received(id=f"simple {sent}", received_at=at(sent), day=day, data=data)


def calculated(*given, day=DAY, backup=Decimal(50)):
    """Takes a plant, offer data, instructions, notifications, flags and prices, in any order."""

    def of(kind):
        return [one for one in given if isinstance(one, kind)]

    unit = UnitInputs(
        participant="P", rate=Decimal(1), history=of(Received), plant=[*of(Plant), Plant()][0]
    )
    return calculate(
        Inputs(
            day=day,
            parameters=Parameters(valid_from=date(2000, 1, 1), backup_price=backup),
            limits=[(LONG_AGO, Limits(Decimal(-1000), Decimal(10000)))],
            units={"U": unit},
            dispatch=DispatchData(
                instructions=of(Instruction),
                notifications=of(PhysicalNotification),
                flags=of(Flag),
                published_prices=of(PublishedPrice),
            ),
        )
    )


def chain(*given):
    """Each acceptance's kind, opening, close and energy."""
    return [
        (a.kind.lower(), clock_of(a.opens_at), clock_of(a.closes_at), float(settled_mwh(a)))
        for a in calculated(*given, default()).acceptances["U"]
    ]


def settled_mwh(acceptance):
    return sum(part.mwh for part in acceptance.settlement)
