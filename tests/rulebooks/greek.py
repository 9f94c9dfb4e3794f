"""Terms and curves for the Greek rulebook's tests, and strategies that make valid ones."""

from datetime import UTC, date, datetime, time
from decimal import Decimal

from hypothesis import strategies as st

from market.rulebooks.greece.calendar import Calendar, CalendarParameters
from market.rulebooks.greece.curves import Basis, Curve, Offer, Origin, Product
from market.rulebooks.greece.entities import Characteristics, EntityKind, Registration
from market.rulebooks.greece.limits import Decision, LimitSchedule
from market.rulebooks.greece.terms import Terms
from market.rulebooks.greece.validation import curve_grounds
from market.rulebooks.grounds import Direction
from market.rulebooks.numbers import Limits

UP, DOWN = Direction
DAY = date(2026, 6, 10)
# The clocks go back on the one, and forward on the other.
LONG, SHORT = date(2026, 10, 25), date(2026, 3, 29)
CALENDAR = Calendar(
    [
        CalendarParameters(
            valid_from=since,
            period_minutes=minutes,
            gate_opens_days_before=7,
            gate_opens_at=time(0),
            gate_closes_at=time(16, 45),
            isp2_at=time(0),
            isp3_at=time(12),
            isp3_covers_from=time(13),
        )
        for since, minutes in [(date(2000, 1, 1), 30), (date(2025, 10, 1), 15)]
    ]
)
EVER = datetime(2000, 1, 1, tzinfo=UTC)
instant = datetime.fromisoformat


def numbers(text):
    return tuple(map(Decimal, text.split()))


def schedule(minimum=-500, maximum=5000, *later, restrictions=()):
    return LimitSchedule(
        [Decision(EVER, Limits(Decimal(minimum), Decimal(maximum))), *later], restrictions
    )


def terms(
    capacity="400",
    minimum=None,
    kind="GENERATING_UNIT",
    mode="",
    day=DAY,
    approved=False,
    reserves=None,
    **more,
):
    characteristics = Characteristics(
        valid_from=EVER.date(),
        capacity_mw=Decimal(capacity),
        technical_minimum_mw=minimum and Decimal(minimum),
        max_contribution_mw=reserves or {},
    )
    registration = Registration(
        entity="E",
        mode=mode,
        kind=EntityKind(kind),
        participant="P",
        characteristics=characteristics,
        indivisible_allowed=approved,
    )
    given = {"product": Product.ENERGY, "schedule": schedule()} | more
    return Terms(day=CALENDAR.day(day), registration=registration, **given)


def pumping(power="120", **more):
    return terms(power, kind="PUMPED_STORAGE_UNIT", mode="PUMPING", **more)


UNIT = terms("400", "100")
FINE = terms("400.182")
LOAD = terms("60", kind="LOAD_PORTFOLIO", approved=True)


def curve(direction, quantities, prices, first=1, last=96, indivisible="", origin="SUBMITTED"):
    steps = {
        "quantities": numbers(quantities),
        "prices": numbers(prices),
        "indivisible": numbers(indivisible),
        "origin": Origin(origin),
    }
    return Curve(direction=direction, from_period=first, to_period=last, **steps)


def offer(*curves, basis="LEVEL", product=Product.ENERGY):
    return Offer(entity="E", day=DAY, basis=Basis(basis), product=product, curves=curves)


def grounds_of(against, *curves, basis="LEVEL"):
    """Any direction that is due and not given gets a sound curve."""
    due = {direction for direction, _ in against.required} - {c.direction for c in curves}
    sound = [curve(d, str(against.capacities[d]), "10", last=against.day.period_count) for d in due]
    return curve_grounds(offer(*curves, *sound, basis=basis, product=against.product), against)


def brief(grounds):
    """Each ground without its words, as in `PRICE_ORDER UP 1-96 step 2 PRICE found 4 bound 5`."""
    lines = []
    for ground in grounds:
        assert ground.message.endswith(".")
        assert "None" not in ground.message
        facts = [
            ("{}", ground.code),
            ("{}", ground.direction),
            (f"{{}}-{ground.to_period}", ground.from_period),
            ("step {}", ground.step),
            ("{}", ground.column),
            ("found {}", ground.found),
            ("bound {}", ground.bound),
        ]
        lines.append(" ".join(form.format(fact) for form, fact in facts if fact is not None))
    return lines


def decimals(low, high, places):
    return st.integers(low * 10**places, high * 10**places).map(
        lambda n: Decimal(n).scaleb(-places)
    )


@st.composite
def any_terms(draw, day=DAY, **more):
    capacity = draw(decimals(2, 500, 0) | decimals(2, 500, 3))
    minimum = draw(st.none() | decimals(0, int(capacity), 1))
    limits = sorted(draw(st.tuples(decimals(-600, 600, 0), decimals(-600, 600, 0))))
    return terms(capacity, minimum, day=day, schedule=schedule(*limits), **more)


@st.composite
def valid_curves(draw, terms):
    count, limits, curves = terms.day.period_count, terms.limits[1], []
    for direction, total in terms.capacities.items():
        cuts = sorted(draw(st.sets(st.integers(1, count - 1), max_size=3)))
        for before, last in zip([0, *cuts], [*cuts, count], strict=True):
            drawn = draw(st.sets(decimals(1, int(total), 1), max_size=9))
            levels = [
                *sorted(level for level in drawn if terms.lowest_level <= level < total),
                total,
            ]
            price = decimals(int(limits.minimum), int(limits.maximum), 2)
            prices = sorted(draw(st.lists(price, min_size=len(levels), max_size=len(levels))))
            order = -1 if direction is DOWN else 1
            steps = {"quantities": tuple(levels[::order]), "prices": tuple(prices[::order])}
            curves.append(
                Curve(direction=direction, from_period=before + 1, to_period=last, **steps)
            )
    return curves
