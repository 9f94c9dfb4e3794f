"""Updates, declarations, the merit order, and the table of kinds."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from market.rulebooks.greece.availability import (
    Declaration,
    Outage,
    available_mw,
    declaration_grounds,
    ended_periods,
    lateness,
    outages,
)
from market.rulebooks.greece.closing import DayBefore, close
from market.rulebooks.greece.curves import BalancingProcess, Basis, Product, Update, to_cumulative
from market.rulebooks.greece.merit_order import Precedence, cut_at, merit_order
from market.rulebooks.greece.updates import update_gate_grounds
from market.rulebooks.greece.validation import curve_grounds
from tests.rulebooks.greek import CALENDAR, DAY, DOWN, UP, curve, numbers, offer, terms

MFRR, AFRR = BalancingProcess
SEALED = curve(UP, "200 400", "120 150"), curve(DOWN, "400 200", "80 60")
LONG, SHORT = date(2026, 10, 25), date(2026, 3, 29)
instant = datetime.fromisoformat


def update(*curves, process=MFRR, day=DAY, basis="LEVEL"):
    return Update(entity="E", day=day, process=process, basis=Basis(basis), curves=curves)


def judged(*curves, process=MFRR, sealed=SEALED, **more):
    given = terms(process=process, sealed=sealed, **more)
    return [(g.code, g.place) for g in curve_grounds(update(*curves, process=process), given)]


@pytest.mark.parametrize(
    ("direction", "levels", "prices", "step"),
    [
        (UP, "200 400", "120 150", None),
        (UP, "200 400", "120 150.01", 2),
        (UP, "200.1 400", "120 150", None),
        (UP, "199.9 400", "120 150", 2),
        (UP, "100 300 400", "-5 120 150", None),
        (DOWN, "400 200", "80 60", None),
        (DOWN, "400 200", "79.99 60", 1),
        (DOWN, "400 199.9", "80 60", None),
        (DOWN, "400 200.1", "80 60", 2),
    ],
)
def test_steps_may_be_recut_but_no_level_gets_a_worse_price(direction, levels, prices, step):
    expected = [("PRICE_WORSENED", f"{direction.adjective}, periods 5–9, step {step}")]
    assert judged(curve(direction, levels, prices, 5, 9)) == expected * bool(step)


def test_only_what_is_sealed_sets_a_bound():
    partial = [curve(UP, "30", "50", 1, 8)]
    load = {"kind": "LOAD_PORTFOLIO", "capacity": "60", "sealed": partial}
    assert judged(curve(UP, "30 60", "50 900", 1, 8), curve(DOWN, "60", "-9"), **load) == []
    assert judged(curve(UP, "60", "900", 7, 12), **load) == [
        ("PRICE_WORSENED", "upward, periods 7–8, step 1")
    ]


@pytest.mark.parametrize(
    ("sent", "code"),
    [
        (curve(UP, "200 400", "120 5001"), "PRICE_OUT_OF_LIMITS"),
        (curve(UP, "400 200", "120 150"), "QUANTITY_ORDER"),
        (curve(UP, "399", "100"), "TOTAL_NOT_CAPACITY"),
        (curve(UP, "", ""), "STEP_COUNT"),
        (None, "STEP_COUNT"),
    ],
)
def test_an_update_has_the_grounds_of_an_offer_and_one_for_each_fault(sent, code):
    assert [found for found, _ in judged(*filter(None, [sent]))] == [code]


def test_afrr_is_updated_only_in_directions_with_a_contribution():
    found = judged(*SEALED, process=AFRR, reserves={Product.AFRR: {UP: Decimal(1)}})
    assert found == [("NOT_REGISTERED", "downward, periods 1–96")]


@st.composite
def steps(draw, direction):
    levels = sorted(draw(st.sets(st.integers(1, 12), min_size=1, max_size=5)))
    prices = sorted(draw(st.lists(st.integers(-3, 3), min_size=len(levels), max_size=len(levels))))
    order = 1 if direction is UP else -1
    return curve(direction, *(" ".join(map(str, row[::order])) for row in (levels, prices)))


@given(st.data(), st.sampled_from([UP, DOWN]), st.booleans())
def test_price_worsened_agrees_with_a_check_of_every_level(data, direction, cumulative):
    def step_at(one, level):
        holding = [(top, step) for step, top in enumerate(one.quantities) if top >= level]
        return min(holding)[1] if holding else None

    sealed, new = data.draw(steps(direction)), data.draw(steps(direction))
    expected = set()
    for level in range(1, 13):
        was, now = step_at(sealed, level), step_at(new, level)
        if None not in (was, now):
            rise = new.prices[now] - sealed.prices[was]
            expected |= {now + 1} if (rise > 0 if direction is UP else rise < 0) else set()
    sent = update(new)
    if cumulative and direction is DOWN:
        reductions = " ".join(map(str, to_cumulative(new.quantities)))
        sent = update(curve(DOWN, reductions, " ".join(map(str, new.prices))), basis="CUMULATIVE")
    grounds = curve_grounds(sent, terms(kind="RES_PORTFOLIO", process=MFRR, sealed=[sealed]))
    assert {(g.code, g.step) for g in grounds} == {("PRICE_WORSENED", step) for step in expected}


@pytest.mark.parametrize(
    ("day", "period", "gate"),
    [
        (DAY, 1, "2026-06-10T00:45+03:00"),
        (DAY, 96, "2026-06-11T00:30+03:00"),
        (LONG, 13, "2026-10-25T02:45+02:00"),
        (LONG, 100, "2026-10-25T23:30+01:00"),
        (SHORT, 9, "2026-03-29T01:45+01:00"),
        (date(2025, 6, 10), 2, "2025-06-10T00:15+02:00"),
    ],
)
def test_each_period_has_its_gate(day, period, gate):
    sent = update(curve(UP, "400", "1", period, period), day=day)
    found = [
        [g.code for g in update_gate_grounds(sent, CALENDAR.day(day), at, closed=0)]
        for at in (instant(gate) - timedelta(microseconds=1), instant(gate))
    ]
    assert found == [[], ["GATE_CLOSED"]]


def test_updates_open_with_the_seal_and_name_only_the_periods_that_have_closed():
    sent, day = update(curve(UP, "400", "1")), CALENDAR.day(DAY)

    def found(at, closed):
        return [(g.code, g.to_period) for g in update_gate_grounds(sent, day, at, closed=closed)]

    assert found(day.gate_closes_at, None) == [("GATE_NOT_OPEN", None)]
    assert found(day.gate_closes_at - timedelta(microseconds=1), 0) == [("GATE_NOT_OPEN", None)]
    assert found(day.gate_closes_at, 0) == []
    assert found(day.gate_closes_at, 3) == [("GATE_CLOSED", 3)]


def declaration(*ranges, reason="A leak", day=DAY):
    spans = tuple(Outage(first, last, Decimal(mw)) for first, last, mw in ranges)
    return Declaration(entity="E", day=day, reason=reason, ranges=spans)


@pytest.mark.parametrize(
    ("code", "bad", "edge"),
    [
        ("UNAVAILABLE_OUT_OF_RANGE", declaration((1, 2, "400.001")), declaration((1, 2, 400))),
        ("UNAVAILABLE_OUT_OF_RANGE", declaration((1, 2, "-0.001")), declaration((1, 2, 0))),
        (
            "REASON_MISSING",
            declaration((1, 2, 5), reason=" \u200b"),
            declaration((1, 2, 5), reason="x"),
        ),
        (
            "PERIOD_OUT_OF_RANGE",
            declaration((1, 93, 5), day=SHORT),
            declaration((1, 92, 5), day=SHORT),
        ),
        (
            "PERIOD_OUT_OF_RANGE",
            declaration((1, 101, 5), day=LONG),
            declaration((1, 100, 5), day=LONG),
        ),
        ("PERIOD_OUT_OF_RANGE", declaration((3, 2, 5)), declaration((2, 2, 5))),
        ("PERIOD_OUT_OF_RANGE", declaration(), declaration((1, 1, 5))),
        ("DUPLICATE_CURVE", declaration((1, 2, 5), (2, 3, 6)), declaration((1, 2, 5), (3, 3, 6))),
    ],
)
def test_a_declarations_grounds(code, bad, edge):
    found = [declaration_grounds(d, CALENDAR.day(d.day), terms().registration) for d in (bad, edge)]
    assert [[g.code for g in grounds] for grounds in found] == [[code], []]


def test_a_period_can_be_declared_until_it_ends():
    sent, end = declaration((13, 20, 5), day=LONG), instant("2026-10-25T02:15+01:00")
    assert ended_periods(sent, CALENDAR.day(LONG), end - timedelta(microseconds=1)) == []
    [ground] = ended_periods(sent, CALENDAR.day(LONG), end)
    assert (ground.code, ground.place) == ("GATE_CLOSED", "period 13")


def test_a_declaration_from_nine_on_the_day_before_is_marked():
    due = instant("2026-06-09T09:00+03:00")
    moments = due - timedelta(microseconds=1), due
    assert [len(list(lateness(CALENDAR.day(DAY), at))) for at in moments] == [0, 1]


def test_the_last_declaration_counts_in_each_period_and_zero_revokes():
    found = outages([declaration((1, 6, 400)), declaration((2, 2, 0), (4, 4, 50))])
    assert found == [Outage(1, 1, 400), Outage(3, 3, 400), Outage(4, 4, 50), Outage(5, 6, 400)]
    left = available_mw(terms("300").registration, found, range(1, 6))
    assert list(left.values()) == [0, 300, 0, 250, 0]


def test_equal_prices_go_by_class_then_by_ramp_rate_then_by_a_lot_that_repeats():
    def mode(entity, kind="GENERATING_UNIT", name="", **figures):
        found = terms(kind=kind, mode=name).registration
        held = replace(found.characteristics, **figures)
        return replace(found, entity=entity, characteristics=held)

    expected = [
        mode("res", "RES_PORTFOLIO"),
        mode("fast storage", "STORAGE_UNIT", "CHARGING", ramp_up_mw_per_min=Decimal(50)),
        mode("hydro", hydro=True, ramp_up_mw_per_min=Decimal(9)),
        mode("pumped", "PUMPED_STORAGE_UNIT", "GENERATION"),
        mode("load", "LOAD_PORTFOLIO", hydro=True),
        mode("fast", ramp_up_mw_per_min=Decimal(8)),
        mode("standing", "MULTI_SHAFT_UNIT", "1GT", ramp_up_mw_per_min=Decimal(0)),
        mode("unknown"),
    ]
    mixed = expected[1::2] + expected[::2]
    assert sorted(mixed, key=lambda one: Precedence.of(one, DAY, 1)) == expected
    twins = [mode("a"), mode("b")]
    firsts = [min(twins, key=lambda one: Precedence.of(one, DAY, p)).entity for p in range(1, 97)]
    assert 30 < firsts.count("a") < 66


@pytest.mark.parametrize(
    ("sent", "product", "available", "expected"),
    [
        (SEALED[0], "ENERGY", 250, [(120, 200), (150, 250)]),
        (SEALED[0], "ENERGY", 200, [(120, 200)]),
        (SEALED[1], "ENERGY", 250, [(80, 50), (60, 250)]),
        (SEALED[1], "ENERGY", 150, [(60, 150)]),
        (curve(DOWN, "10 30", "4 9"), "FCR", 25, [(4, 10), (9, 25)]),
    ],
)
def test_the_merit_order_leaves_out_the_levels_that_are_not_available(
    sent, product, available, expected
):
    cut = cut_at(sent, Decimal(available), Product(product))
    ranked = merit_order([("E", cut)], sent.direction, Product(product))
    assert [(step.price, step.to_mw) for step in ranked] == expected


def test_charging_is_ruled_as_pumping():
    charging = terms("50", kind="STORAGE_UNIT", mode="CHARGING")
    assert curve_grounds(offer(curve(UP, "50", "9", 1, 4)), charging) == []
    assert {c.origin for c in close(charging, [], None).curves} == {"PRICE_LIMIT"}
    generating = terms("50", kind="STORAGE_UNIT", mode="GENERATION")
    assert {g.code for g in curve_grounds(offer(), generating)} == {"MISSING_CURVE"}


def afrr(**contributions):
    reserves = {
        Product.AFRR: {UP if n == "up" else DOWN: Decimal(v) for n, v in contributions.items()}
    }
    return terms(reserves=reserves, product=Product.AFRR)


def test_a_capacity_level_may_have_three_decimals():
    found = [
        [
            g.code
            for g in curve_grounds(
                offer(curve(UP, levels, "1 2"), product=Product.AFRR), afrr(up=155)
            )
        ]
        for levels in ("51.667 155", "51.6667 155", "51 154.99")
    ]
    assert found == [[], ["QUANTITY_PRECISION"], ["TOTAL_NOT_CAPACITY"]]


def test_capacity_is_copied_and_fitted_and_only_the_rest_is_a_breach():
    before = DayBefore(CALENDAR.day(DAY - timedelta(1)), [curve(UP, "51.67 155", "1 9000")])
    outcome = close(afrr(up="100.5", down=20), [], before)
    [copy] = outcome.curves
    assert (copy.origin, copy.quantities) == ("PREVIOUS_DAY", numbers("51.67 100.5"))
    assert [change.code for change in outcome.adjustments] == ["CUT_TO_CAPACITY", "HELD_TO_LIMITS"]
    assert [(b.code, b.direction) for b in outcome.breaches] == [("CAPACITY_OWED", DOWN)]
