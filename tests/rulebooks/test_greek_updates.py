"""Real-time updates: their gates, and prices that may not worsen."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from market.rulebooks.greece.curves import BalancingProcess, Basis, Product, Update, to_cumulative
from market.rulebooks.greece.updates import update_gate_grounds
from market.rulebooks.greece.validation import curve_grounds
from tests.rulebooks.greek import CALENDAR, DAY, DOWN, LONG, SHORT, UP, brief, curve, instant, terms

MFRR, AFRR = BalancingProcess
SEALED = curve(UP, "200 400", "120 150"), curve(DOWN, "400 200", "80 60")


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


@pytest.mark.parametrize(
    ("at", "closed", "ground", "words"),
    [
        ("2026-06-09T16:44", None, "GATE_NOT_OPEN", "its deadline is 16:45 Athens time on 9 June"),
        ("2026-06-09T16:45", None, "GATE_NOT_OPEN", "it has no book"),
        ("2026-06-10T01:45", 0, "GATE_CLOSED UP 3-5", "Period 6 is the first that is open"),
        ("2026-06-11T00:30", 0, "GATE_CLOSED UP 3-9", "All of them have closed"),
    ],
)
def test_an_untimely_update_is_told_what_is_open(at, closed, ground, words):
    sent = update(curve(UP, "400", "1", 3, 9))
    [found] = update_gate_grounds(sent, CALENDAR.day(DAY), instant(f"{at}+03:00"), closed=closed)
    assert (brief([found]), found.article) == ([ground], "14.3, 14.5")
    assert words in found.message


def test_a_worsened_price_is_shown_with_the_sealed_one_and_the_levels_where_they_meet():
    [ground] = curve_grounds(
        update(curve(UP, "100 400", "120 130")), terms(process=MFRR, sealed=SEALED)
    )
    assert brief([ground]) == ["PRICE_WORSENED UP 1-96 step 2 PRICE found 130 bound 120"]
    assert ground.message == "The price 130 is above the sealed 120 from 100 to 200 MW."


@pytest.mark.parametrize(
    ("levels", "codes"),
    [("200 399", {"TOTAL_NOT_CAPACITY", "PRICE_WORSENED"}), ("400 200", {"QUANTITY_ORDER"})],
)
def test_prices_are_compared_despite_other_faults_unless_the_levels_are_in_disorder(levels, codes):
    assert {code for code, _ in judged(curve(UP, levels, "130 150"))} == codes


@pytest.mark.parametrize(
    ("process", "code", "message"),
    [
        (MFRR, "STEP_COUNT", "An update holds at least one curve; it withdraws none."),
        (AFRR, "NOT_REGISTERED", "No aFRR contribution is registered."),
    ],
)
def test_an_empty_update_from_a_unit_that_gives_no_afrr(process, code, message):
    [ground] = curve_grounds(update(process=process), terms(process=process))
    assert (ground.code, ground.message) == (code, message)


def test_the_processes_are_spelled_as_in_the_rulebook():
    assert (MFRR.label, AFRR.label) == ("mFRR", "aFRR")
