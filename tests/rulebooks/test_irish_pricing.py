from datetime import date, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from market.formats.semo import read_ranked_set
from market.formats.xml_documents import parse_xml
from market.rulebooks.ireland.calculation import Inputs, UnitInputs, calculate
from market.rulebooks.ireland.calendar import PRICING_PERIOD, TradingDay
from market.rulebooks.ireland.dispatch import DispatchData, Flag, Instruction
from market.rulebooks.ireland.offer_data import ComplexData, PriceCurve, Received, SimpleData
from market.rulebooks.ireland.pricing import (
    Action,
    flag_actions,
    price_period,
    settlement_price,
    settlement_prices,
)
from market.rulebooks.numbers import THOUSANDTH, Limits
from tests.rulebooks.greek import decimals, numbers
from tests.rulebooks.irish import PARAMETERS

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


def test_bids_and_then_offers_are_ranked_by_price_from_de_minimis_up():
    ranked = priced(action(1, 20), action("0.17", 10), action(-1, 90), action("-0.169", 5))
    assert [(a.rank, a.price) for a in ranked.actions] == [(1, 90), (2, 10), (3, 20)]


def test_an_action_of_no_energy_is_not_ranked_even_with_no_de_minimis():
    ranked = price_period([action(0, 50)], replace(PARAMETERS, de_minimis_mwh=D(0)), LIMITS, None)
    assert (ranked.actions, repr(ranked.niv)) == ([], "Decimal('0')")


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


def test_a_days_prices_are_averaged_in_sixes_to_the_decimals_asked_for():
    prices = numbers("1 2 3 4 5 7  9 9 9 9 9 9")
    assert settlement_prices(prices, THOUSANDTH) == [D("3.667"), 9]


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


def flag(price=None, quantity=None, kind="non_marginal"):
    figures = {"price": price and D(price), "quantity": quantity and D(quantity)}
    return Flag(unit="U", starts_at=None, **figures, **{kind: True})


def test_an_so_flag_is_for_all_the_units_actions_and_a_non_marginal_one_is_not():
    actions = [action(1, 50), action(1, 60)]
    flag_actions(actions, [flag(50, 1, "so_flagged"), flag(60, 1)], priority_dispatch=False)
    assert [(a.so_flagged, a.non_marginal) for a in actions] == [(True, False), (True, True)]


@pytest.mark.parametrize(
    ("flags", "flagged"),
    [
        ([flag(50, "1.4")], [1]),
        ([flag(50, 6)], [7]),
        ([flag(50, 1), flag(50, 7)], [7, 1]),
        ([flag(50)], [7, 1]),
        ([flag()], [7, 1, 2, -3]),
        ([flag(55, -3)], []),
    ],
    ids=["the smaller", "the larger", "one each", "no quantity", "no price", "another price"],
)
def test_a_non_marginal_flag_goes_to_the_action_at_its_price_nearest_in_quantity(flags, flagged):
    actions = [action(7, 50), action(1, 50), action(2, 60), action(-3, 40)]
    flag_actions(actions, flags, priority_dispatch=False)
    assert [a.quantity for a in actions if a.flagged] == flagged


@pytest.mark.parametrize(("quantity", "flagged"), [("-0.2", [-3]), ("0.2", []), (None, [])])
def test_a_priority_dispatch_bid_takes_the_flag_of_a_bid_at_any_price(quantity, flagged):
    actions = [action(-3, 0), action("0.2", 60)]
    flag_actions(actions, [flag(-25, quantity)], priority_dispatch=True)
    assert [a.quantity for a in actions if a.flagged] == flagged
