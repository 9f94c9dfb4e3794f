"""Each quick look agrees with the rules that it spares."""

from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from market.rulebooks.greece import slips, validation
from market.rulebooks.greece.copying import DayBefore
from market.rulebooks.greece.curves import Product, to_cumulative
from market.rulebooks.greece.fitting import still_fits
from market.rulebooks.greece.screening import doubtful_curves
from tests.rulebooks import greek
from tests.rulebooks.greek import DOWN, UP, curve, numbers

NUDGES = numbers("0.001 -0.001 0.01 -0.01 0.1 -0.1 1 -1 700 -700 1E-40 0.000")


@settings(max_examples=2 * settings().max_examples)
@given(st.data())
def test_screening_clears_no_curve_with_a_fault(data):
    terms = data.draw(
        greek.any_terms(kind=data.draw(st.sampled_from(["GENERATING_UNIT", "RES_PORTFOLIO"])))
    )
    curves = data.draw(greek.valid_curves(terms))
    basis = data.draw(st.sampled_from(["LEVEL", "CUMULATIVE"]))
    for index, one in enumerate(curves):
        if basis == "CUMULATIVE" and one.direction is DOWN:
            one = replace(one, quantities=to_cumulative(one.quantities))
        name = data.draw(st.sampled_from(["quantities", "prices"]))
        cells, at = list(getattr(one, name)), data.draw(st.integers(0, len(one.prices) - 1))
        base = data.draw(
            st.sampled_from(
                [
                    cells[at],
                    cells[at - 1],
                    terms.lowest_level,
                    terms.limits[1].maximum,
                    terms.limits[1].minimum,
                ]
            )
        )
        cells[at : at + 1] = [base + data.draw(st.sampled_from(NUDGES))] * data.draw(
            st.sampled_from([1, 1, 1, 0, 2])
        )
        curves[index] = replace(one, **{name: tuple(cells)})
    offer = greek.offer(*curves, basis=basis)
    with patch.object(validation, "doubtful_curves", lambda offer, terms: offer.curves):
        slowly = validation.curve_grounds(offer, terms)
    assert validation.curve_grounds(offer, terms) == slowly


def test_screening_clears_the_usual_curve():
    offer = greek.offer(curve(UP, "200.5 400", "80 80.25"), curve(DOWN, "400 100", "70 -5"))
    assert list(doubtful_curves(offer, greek.terms(minimum="100"))) == []


@pytest.mark.parametrize(
    "edge",
    [
        curve(UP, "400", "80"),
        curve(UP, "100 110 120 130 140 150 160 170 180 400", "80 " * 10),
        curve(UP, "100 400", "-500 5000"),
        curve(DOWN, "400 100", "5000 -500"),
    ],
)
def test_a_curve_on_the_very_bounds_needs_no_closer_look(edge):
    assert list(doubtful_curves(greek.offer(edge), greek.UNIT)) == []
    assert still_fits(edge, greek.UNIT, greek.UNIT.limits[1])


@pytest.mark.parametrize(
    ("new", "old", "expected"),
    [
        (["80"], ["10"], False),
        (["90"], ["10"], True),
        (["20 20 90", "20"], ["10"], True),
        (["20"], ["10 20 90", "20"], True),
    ],
)
def test_a_jump_is_ruled_out_unless_the_prices_span_a_factor_of_nine(new, old, expected):
    curves = [curve(UP, "", prices) for prices in new]
    earlier = [(UP, list(map(float, prices.split()))) for prices in old]
    assert slips.may_jump(curves, earlier) is expected


PRICES = st.lists(
    st.sampled_from(numbers("-9 -1 0 1 8.99 9 10 80.99 81 90")), min_size=2, max_size=2
).map(sorted)


@given(st.lists(PRICES, min_size=4, max_size=4))
def test_no_warning_is_lost_to_a_quick_look(prices):
    def pair(up, down):
        return [
            replace(curve(UP, "200 400", ""), prices=tuple(up)),
            replace(curve(DOWN, "400 200", ""), prices=tuple(down[::-1])),
        ]

    new, old, day = pair(*prices[:2]), pair(*prices[2:]), greek.CALENDAR.day(greek.DAY)
    before = DayBefore(greek.CALENDAR.day(greek.DAY.replace(day=9)), old)
    rough = [(one.direction, list(map(float, one.prices))) for one in old]
    quickly = slips.slips(new, Product.ENERGY, day, before if slips.may_jump(new, rough) else None)
    assert quickly == slips.slips(new, Product.ENERGY, day, before)
