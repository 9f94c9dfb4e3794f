"""Short ways to describe one Irish unit's day, and to calculate it."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from msgspec.structs import replace

from market.rulebooks.ireland.calculation import Inputs, UnitInputs, calculate
from market.rulebooks.ireland.calendar import DUBLIN, Parameters, TradingDay, start_of
from market.rulebooks.ireland.dispatch import (
    DispatchData,
    Flag,
    Instruction,
    PhysicalNotification,
    PublishedPrice,
)
from market.rulebooks.ireland.offer_data import (
    ComplexData,
    PriceCurve,
    Received,
    SimpleData,
    UnitKind,
)
from market.rulebooks.ireland.plant import Plant, Ramp
from market.rulebooks.ireland.validation import Terms
from market.rulebooks.numbers import Limits
from tests.rulebooks.greek import numbers

DAY = date(2026, 1, 14)
LONG_AGO = start_of(date(2026, 1, 1))
PARAMETERS = Parameters(valid_from=date(2000, 1, 1))
# A day in summer time, when Dublin is an hour ahead of UTC.
JUNE = TradingDay.of(date(2026, 6, 10), [PARAMETERS])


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


def pairs(text):
    """'50 100 @ 10 30' is 50 MW at 10, and 100 MW at 30."""
    return PriceCurve(*map(numbers, text.split("@")))


def data(inc="100 @ 50", dec="100 @ -1000", periods=None, cost_reflective=True, **costs):
    """As it is sent for the day in June: simple if it has periods, or else complex."""
    common = {"unit": "U", "trading_day": JUNE.day, "inc": pairs(inc), "dec": pairs(dec)}
    if periods:
        return SimpleData(**common, from_period=periods[0], to_period=periods[1])
    costs = {f"{name}_cost": Decimal(cost) for name, cost in costs.items()}
    return ComplexData(**common, **costs, cost_reflective=cost_reflective)


def terms(rate="1", limits=(-1000, 18577), kind=UnitKind.GENERATOR):
    limits = limits and Limits(*map(Decimal, limits))
    return Terms(day=JUNE, kind=kind, limits=limits, rate=rate and Decimal(rate))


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


def of_unit(code, *given):
    """The same data, instructions, notifications and flags, for a unit other than U."""
    return [
        replace(one, data=replace(one.data, unit=code))
        if isinstance(one, Received)
        else replace(one, unit=code)
        for one in given
    ]


def inputs(*given, day=DAY, backup=Decimal(50), caps=None, rate=1, rate_before=None):
    """Takes a plant, offer data, instructions, notifications, flags and prices, in any order.

    `caps` has each price cap by the time from which it holds.
    """

    def of(kind):
        return [one for one in given if isinstance(one, kind)]

    units = {
        code: UnitInputs(
            participant="P",
            rate=Decimal(rate),
            rate_before=rate_before and Decimal(rate_before),
            history=[one for one in of(Received) if one.data.unit == code],
            plant=[*of(Plant), Plant()][0],
        )
        for code in ["U", *(one.unit for one in of(Instruction))]
    }
    return Inputs(
        day=day,
        parameters=replace(PARAMETERS, backup_price=backup),
        limits=[
            (at(since), Limits(Decimal(-1000), Decimal(cap)))
            for since, cap in (caps or {LONG_AGO: 10000}).items()
        ],
        units=units,
        dispatch=DispatchData(
            instructions=of(Instruction),
            notifications=of(PhysicalNotification),
            flags=of(Flag),
            published_prices=of(PublishedPrice),
        ),
    )


def calculated(*given, **more):
    return calculate(inputs(*given, **more))


def acceptances(*given, **more):
    return calculated(*given, **more).acceptances["U"]


def corners(points):
    return [(clock_of(point.at), point.mw) for point in points]


def chain(*given):
    """Each acceptance's kind, opening, close and energy."""
    return [
        (a.kind.lower(), clock_of(a.opens_at), clock_of(a.closes_at), float(settled_mwh(a)))
        for a in acceptances(*given, default())
    ]


def settled_mwh(acceptance):
    return sum(part.mwh for part in acceptance.settlement)
