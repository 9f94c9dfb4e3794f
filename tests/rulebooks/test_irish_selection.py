from datetime import datetime, timedelta
from decimal import Decimal
from itertools import product

import pytest
from msgspec.structs import replace

from market.rulebooks.ireland.calendar import TradingDay, trading_day_of
from market.rulebooks.ireland.offer_data import ComplexData, PriceCurve, Received, SimpleData
from market.rulebooks.ireland.selection import Selector
from tests.rulebooks.irish import JUNE, PARAMETERS, data

CURVE = PriceCurve((Decimal(100),), (Decimal(50),))
TICK = timedelta(microseconds=1)

# An effective time, with its Trading Day, settlement period and GC2.
MOMENTS = {
    "winter, just before 23:00": ("2026-01-14T22:59:59Z", "2026-01-14", 48, "2026-01-14T21:30Z"),
    "winter, at 23:00": ("2026-01-14T23:00Z", "2026-01-15", 1, "2026-01-14T22:00Z"),
    "summer, just before 23:00": ("2026-07-14T21:59:59Z", "2026-07-14", 48, "2026-07-14T20:30Z"),
    "summer, at 23:00": ("2026-07-14T22:00Z", "2026-07-15", 1, "2026-07-14T21:00Z"),
    "the hour after the one skipped": ("2026-03-29T01:10Z", "2026-03-29", 5, "2026-03-29T00:00Z"),
    "the end of the short day": ("2026-03-29T21:45Z", "2026-03-29", 46, "2026-03-29T20:30Z"),
    "01:10 for the first time": ("2026-10-25T00:10Z", "2026-10-25", 5, "2026-10-24T23:00Z"),
    "01:10 for the second time": ("2026-10-25T01:10Z", "2026-10-25", 7, "2026-10-25T00:00Z"),
    "the end of the long day": ("2026-10-25T22:45Z", "2026-10-25", 50, "2026-10-25T21:30Z"),
}
SIMPLE, DAY, DEFAULT = "SIMPLE", "DAY_COMPLEX", "DEFAULT_COMPLEX"
# What was submitted: the data before GC2 (and for non-energy settlement), and at or after it.
FORMATS = {
    (): (None, None),
    (DEFAULT,): (DEFAULT, DEFAULT),
    (DAY,): (DAY, DAY),
    (DAY, DEFAULT): (DAY, DAY),
    (SIMPLE,): (None, SIMPLE),
    (SIMPLE, DEFAULT): (DEFAULT, SIMPLE),
    (SIMPLE, DAY): (DAY, SIMPLE),
    (SIMPLE, DAY, DEFAULT): (DAY, SIMPLE),
}
TIMINGS = {"before": -TICK, "at": timedelta(), "after": timedelta(minutes=30)}


def received(source, day, at, period=1, name=""):
    curves = {"unit": "U", "inc": CURVE, "dec": CURVE}
    sent = (
        SimpleData(**curves, trading_day=day.day, from_period=period, to_period=period)
        if source == SIMPLE
        else ComplexData(
            **curves, trading_day=day.day if source == DAY else None, cost_reflective=True
        )
    )
    return Received(
        id=name, received_at=at, day=trading_day_of(at) if source == DEFAULT else day.day, data=sent
    )


def source_of(choice):
    return choice.chosen and choice.chosen.data.source


@pytest.mark.parametrize("moment", MOMENTS)
@pytest.mark.parametrize("formats", FORMATS, ids="+".join)
def test_every_combination_of_timing_formats_and_reason(moment, formats):
    effective, expected_day, period, gate = MOMENTS[moment]
    effective, gate = datetime.fromisoformat(effective), datetime.fromisoformat(gate)
    day = TradingDay.of(trading_day_of(effective), [PARAMETERS])
    assert (str(day.day), day.period_at(effective), day.gate_closure_2(period)) == (
        expected_day,
        period,
        gate,
    )
    selector = Selector(
        day, [received(source, day, gate - timedelta(days=2), period) for source in formats]
    )
    complex_data, late_data = FORMATS[formats]
    for timing, non_energy in product(TIMINGS, (False, True)):
        issued = gate + TIMINGS[timing]
        pricing = complex_data if timing == "before" else late_data
        assert source_of(selector.for_pricing(issued, effective)) == pricing
        settlement = selector.for_settlement(issued, effective, non_energy=non_energy)
        assert source_of(settlement) == (complex_data if non_energy else pricing)


EARLY = JUNE.starts_at - timedelta(days=2)
START, GATE = JUNE.period_start(20), JUNE.gate_closure_2(20)


def test_a_later_submission_never_reprices_an_instruction():
    issued = GATE - timedelta(hours=3)
    selector = Selector(
        JUNE,
        [
            received(DAY, JUNE, issued, name="then"),
            received(DAY, JUNE, issued + TICK, name="later"),
        ],
    )
    assert selector.for_pricing(issued, START).chosen.id == "then"
    assert selector.for_pricing(GATE, START).chosen.id == "later"


def test_new_data_applies_only_where_gc2_is_still_ahead():
    selector = Selector(
        JUNE, [received(DAY, JUNE, GATE - TICK, name="old"), received(DAY, JUNE, GATE, name="new")]
    )
    assert [selector.for_pricing(START, JUNE.period_start(p)).chosen.id for p in (20, 21)] == [
        "old",
        "new",
    ]


def test_simple_data_for_another_period_is_passed_over():
    choice = Selector(JUNE, [received(SIMPLE, JUNE, JUNE.starts_at, period=21)]).for_pricing(
        GATE, START
    )
    assert choice.chosen is None
    assert "no price is invented" in choice.reasons[-1]


@pytest.mark.parametrize(
    ("sent", "warned"), [("2026-03-10T12:00Z", False), ("2026-03-09T12:00Z", True)]
)
def test_default_data_older_than_a_quarter_is_used_with_a_warning(sent, warned):
    choice = Selector(JUNE, [received(DEFAULT, JUNE, datetime.fromisoformat(sent))]).for_pricing(
        GATE, START
    )
    assert source_of(choice) == DEFAULT
    assert choice.reasons[-1].startswith("Warning") == warned


@pytest.mark.parametrize(
    ("source", "days_later", "counts"),
    [
        (DEFAULT, -1, True),
        (DEFAULT, 0, True),
        (DEFAULT, 1, False),
        (DAY, -1, False),
        (DAY, 1, False),
    ],
)
def test_only_default_data_reaches_beyond_its_day_and_only_forward(source, days_later, counts):
    sent = replace(received(source, JUNE, EARLY), day=JUNE.day + timedelta(days_later))
    assert bool(Selector(JUNE, [sent]).for_pricing(GATE, START).chosen) == counts


def test_a_choice_lists_the_steps_that_led_to_it():
    selector = Selector(JUNE, [received(DAY, JUNE, EARLY)])
    choice = selector.for_settlement(GATE, START, non_energy=False)
    assert choice.passed_over == (SIMPLE,)
    assert choice.reasons == (
        "The instruction takes effect in period 20 of Trading Day 2026-06-10, "
        "whose GC2 is at 07:30 Dublin time on 10 June 2026.",
        "It was issued at 07:30 Dublin time on 10 June 2026, "
        "at or after GC2, so simple data comes first.",
        "No simple data for the period had been received in time.",
        "The day complex data received at 23:00 Dublin time on 7 June 2026 is used.",
        "The unit is not non-energy in the period, so it settles on its pricing data.",
    )


def test_a_choice_says_why_simple_data_was_not_looked_for():
    selector = Selector(JUNE, [])
    early = selector.for_pricing(GATE - TICK, START)
    non_energy = selector.for_settlement(GATE, START, non_energy=True)
    assert early.reasons[1].endswith("before GC2, so complex data applies.")
    assert non_energy.reasons[0].startswith("The unit is non-energy")
    assert early.passed_over == non_energy.passed_over == (DAY, DEFAULT)


def simple(name, first, last):
    return Received(id=name, received_at=EARLY, day=JUNE.day, data=data(periods=(first, last)))


def day_complex(name, at=EARLY):
    return received(DAY, JUNE, at, name=name)


@pytest.mark.parametrize(
    ("history", "holds"),
    [
        ([simple("own", 1, 3), simple("later", 2, 3)], "own"),
        ([simple("own", 1, 3), simple("later", 1, 2)], "own"),
        ([simple("own", 2, 3), simple("a", 2, 2), simple("b", 3, 3), simple("next", 4, 4)], "b"),
        ([simple("own", 2, 3), simple("later", 2, 3), simple("before", 1, 1)], "later"),
        ([day_complex("own"), day_complex("later", JUNE.gate_closure_2(48) - TICK)], "later"),
        ([day_complex("own"), day_complex("too late", JUNE.gate_closure_2(48))], "own"),
    ],
)
def test_data_stands_while_it_holds_in_any_period_and_then_the_latest_takes_its_place(
    history, holds
):
    assert Selector(JUNE, history).in_place_of("own", history[0].data, JUNE.ends_at).id == holds


@pytest.mark.parametrize(
    ("sent", "holds"),
    [
        (data(periods=(1, 1)), "first"),
        (data(periods=(1, 2)), "complex"),
        (data(periods=(-5, 0)), "first"),
        (data(periods=(40, 99)), "last"),
        (data(), "complex"),
    ],
)
def test_without_some_data_its_last_period_has_its_own_kind_or_the_next(sent, holds):
    selector = Selector(
        JUNE, [day_complex("complex"), simple("first", 1, 1), simple("last", 48, 48)]
    )
    assert selector.instead_of(sent, JUNE.ends_at).id == holds


def test_with_no_data_nothing_takes_the_place_of_any():
    selector = Selector(JUNE, [])
    assert selector.in_place_of("own", data(), START) is None
    assert selector.instead_of(data(), START) is None
