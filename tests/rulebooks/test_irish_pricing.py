from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from market.formats.semo import read_ranked_set
from market.formats.xml_documents import parse_xml
from market.rulebooks.ireland.calculation import Inputs, UnitInputs, calculate
from market.rulebooks.ireland.calendar import PRICING_PERIOD, Parameters, TradingDay
from market.rulebooks.ireland.dispatch import DispatchData, Flag, Instruction
from market.rulebooks.ireland.offer_data import ComplexData, PriceCurve, Received, SimpleData
from market.rulebooks.ireland.pricing import Action, flag_actions, price_period, settlement_price
from market.rulebooks.ireland.profiles import Line, Profile, accepted, by_period, shifts_between
from market.rulebooks.numbers import Limits
from tests.rulebooks.greek import decimals, numbers

PARAMETERS = Parameters(valid_from=date(2000, 1, 1))
LIMITS = Limits(Decimal(-1000), Decimal(1000))
D = Decimal


def action(quantity, price, flags="", unit="U"):
    return Action(
        unit=unit,
        quantity=D(quantity),
        price=D(price),
        so_flagged="S" in flags,
        non_marginal="N" in flags,
    )


def priced(*actions, backup=None):
    return price_period(actions, PARAMETERS, LIMITS, backup)


def test_semos_ranked_set_gives_its_niv_and_every_tag(shared):
    content = (shared / "data/semo/PUB_5MinImbalPrcSuppInfo.xml").read_bytes()
    ranked = priced(*read_ranked_set(content)[1])
    assert (len(ranked.actions), ranked.niv, ranked.marginal_price, ranked.price) == (
        20,
        *numbers("3.555 107.06 50.48"),
    )
    for row in parse_xml(content):
        ours = ranked.actions[int(row.get("Rank")) - 1]
        assert ours.unit == row.get("ResourceName")
        assert abs(ours.niv_tag - D(row.get("NetImbalanceVolumeTag"))) <= D("0.002")
        assert abs(ours.par_tag - D(row.get("PriceAverageReferenceTag"))) <= D("0.002")
        assert abs(ours.niv_tag * ours.par_tag - D(row.get("ImbalancePriceTag"))) <= D("0.002")


@pytest.mark.parametrize(
    ("actions", "marginal", "price"),
    [
        ([action(1, 50), action(5, 300, "S"), action(-1, 90)], 90, 82),
        ([action(5, 300, "S"), action(-1, 90)], 1000, 300),
        ([action(-5, 20, "N")], -1000, 20),
        ([action(20, 10), action(4, 60)], 60, 30),
        ([action(1, 50), action("0.169", 900)], 50, 50),
        ([action(1, 50), action(-1, 40)], None, 77),
    ],
    ids=["a bid is marginal", "the cap", "the floor", "the dearest 10 MWh", "de minimis", "no NIV"],
)
def test_prices(actions, marginal, price):
    ranked = priced(*actions, backup=D(77))
    assert (ranked.marginal_price, ranked.price) == (marginal, price)


def test_an_so_flag_or_any_niv_tagging_makes_a_unit_non_energy_and_a_non_marginal_flag_does_not():
    ranked = priced(
        action(1, 1, "S", "so"),
        action(1, 2, "N", "limit"),
        action(4, 3, "N", "part"),
        action(-1, 0, "", "bid"),
    )
    assert ranked.non_energy_units == ["bid", "part", "so"]


def test_the_settlement_price_is_the_mean_if_all_six_are_known():
    assert settlement_price(numbers("1 2 3 4 5 7")) == D("3.67")
    assert settlement_price([*numbers("1 2 3 4 5"), None]) is None


ROWS = st.lists(
    st.tuples(decimals(-20, 20, 3), decimals(-9, 9, 0), st.sampled_from(["", "", "S", "N"])),
    max_size=12,
)


@given(ROWS)
def test_the_tagged_volume_is_the_niv(rows):
    ranked = priced(*(action(*row) for row in rows))
    assert abs(sum(a.quantity * a.niv_tag for a in ranked.actions) - ranked.niv) < 1e-20
    assert (
        abs(
            abs(sum(a.quantity * a.niv_tag * a.par_tag for a in ranked.actions))
            - min(abs(ranked.niv), 10)
        )
        < 1e-20
    )


@given(ROWS)
def test_mirroring_a_ranked_set_mirrors_its_price(rows):
    one = priced(*(action(q, p, flags) for q, p, flags in rows), backup=D(0))
    other = priced(*(action(-q, -p, flags) for q, p, flags in rows), backup=D(0))
    assert (other.niv, other.price) == (-one.niv, -one.price)


LEVEL = decimals(-100, 300, 1)
CURVES = st.sets(LEVEL, min_size=1, max_size=10).map(
    lambda q: PriceCurve(tuple(sorted(q)), tuple(map(D, range(len(q)))))
)


def area(profile):
    return (
        sum((line.end - line.start) * (line.start_mw + line.end_mw) / 2 for line in profile.lines)
        / 60
    )


@given(
    LEVEL,
    LEVEL,
    st.lists(
        st.tuples(decimals(0, 59, 1), decimals(1, 60, 0), LEVEL, st.none() | decimals(1, 20, 1)),
        max_size=4,
    ),
    CURVES,
    CURVES,
)
def test_accepted_quantities_add_up_to_the_area_whichever_curve_cuts_them(
    start_mw, end_mw, orders, inc, dec
):
    profile = Profile(120, [Line(D(10), D(90), start_mw, end_mw)])
    for start, length, target, ramp in orders:
        before = area(profile)
        shifts = profile.instruct(start, start + length, target, ramp, ramp)
        for minutes, curves in [(5, (inc, dec)), (30, (dec, inc))]:
            parts = [
                accepted(within, *(c.bands() for c in curves))
                for within in by_period(shifts, minutes).values()
            ]
            assert abs(sum(sum(part.values()) for part in parts) - (area(profile) - before)) < 1e-15
            assert all(
                (mwh if key[0] == "UP" else -mwh) > -1e-15
                for part in parts
                for key, mwh in part.items()
            )


def test_a_ramp_is_cut_at_the_curves_steps():
    shifts = Profile(30, []).instruct(D(0), D(30), D(60), D(6), None)
    bands = PriceCurve(numbers("30 100"), numbers("10 20")).bands()
    assert accepted(shifts, bands, bands) == {("UP", 1, 10): D("13.75"), ("UP", 2, 20): D("11.25")}


@given(st.lists(st.tuples(st.integers(0, 11), st.booleans(), st.booleans()), max_size=8))
def test_flags_never_change_the_data_used_for_pricing(flagged):
    day = TradingDay.of(date(2026, 6, 10), [PARAMETERS])
    start, sent = day.period_start(20), day.starts_at
    cheap, dear = (PriceCurve((D(100),), (D(price),)) for price in (50, 90))
    data = [
        ComplexData(unit="U", trading_day=day.day, inc=cheap, dec=cheap, cost_reflective=True),
        SimpleData(
            unit="U", trading_day=day.day, from_period=20, to_period=21, inc=dear, dec=cheap
        ),
    ]
    order = Instruction(
        unit="U",
        issued_at=start,
        effective_at=start,
        ends_at=start + timedelta(hours=1),
        target_mw=D(60),
    )
    flags = [
        Flag(unit="U", starts_at=start + n * PRICING_PERIOD, so_flagged=so, non_marginal=nm)
        for n, so, nm in flagged
    ]
    history = [Received(id="", received_at=sent, day=day.day, data=one) for one in data]
    inputs = Inputs(
        day=day.day,
        parameters=PARAMETERS,
        limits=[(sent, LIMITS)],
        units={"U": UnitInputs(participant="P", rate=D(1), history=history)},
        dispatch=DispatchData(instructions=[order], flags=flags),
    )
    chain = calculate(inputs).acceptances["U"]
    assert [(a.pricing.source, a.pricing.amount) for a in chain] == [("SIMPLE", 30 * 90)] * 2
    non_energy = len({n // 6 for n, so, _ in flagged if so})
    assert sum(part.amount for a in chain for part in a.settlement) == 30 * (
        50 * non_energy + 90 * (2 - non_energy)
    )


def test_a_non_marginal_flag_goes_to_the_action_at_its_price_that_is_nearest_in_quantity():
    actions = [action(7, 50), action(1, 50), action(1, 60)]
    flag = Flag(unit="U", starts_at=None, price=D(50), quantity=D("1.4"), non_marginal=True)
    flag_actions(actions, [flag], priority_dispatch=False)
    assert [(a.non_marginal, a.so_flagged) for a in actions] == [
        (False, False),
        (True, False),
        (False, False),
    ]


@given(LEVEL, LEVEL, LEVEL, CURVES)
def test_each_step_gets_the_area_between_the_lines_within_its_band(was, now, now_then, curve):
    old, new = Line(D(0), D(6), was, was), Line(D(0), D(6), now, now_then)
    found = accepted(shifts_between([old], [new]), curve.bands(), curve.bands())
    for step, (low, high, _) in enumerate(curve.bands(), 1):
        mwh = sum(mwh for key, mwh in found.items() if key[1] == step)
        assert abs(mwh * 60 - new.area_within(low, high) + old.area_within(low, high)) < 1e-15
