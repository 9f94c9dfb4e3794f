from decimal import Decimal

import pytest

from market.rulebooks.ireland.acceptances import A_HOLD, PRIORITY, WIND_AT_ZERO
from market.rulebooks.numbers import plain
from tests.rulebooks.irish import acceptances, default, notified, order, pairs, plant

STEPS = default(pairs("50 100 @ 70 80"), pairs("50 100 @ 30 40"))


def quantities(acceptance):
    return [(q.direction, q.step, q.mwh, q.price) for q in acceptance.pricing.quantities]


@pytest.mark.parametrize(
    ("was", "target", "expected"),
    [
        (38, 74, [("UP", 1, 1, 70), ("UP", 2, 2, 80)]),
        (74, 38, [("DOWN", 1, -1, 30), ("DOWN", 2, -2, 40)]),
        ("49.995", 62, [("UP", 2, 1, 80)]),
        ("49.994", 62, [("UP", 1, Decimal("0.001"), 70), ("UP", 2, 1, 80)]),
    ],
    ids=["an offer", "a bid", "under half a kWh", "half a kWh"],
)
def test_energy_is_cut_at_the_steps_of_its_curve_and_rounded_to_a_kwh(was, target, expected):
    [move] = acceptances(STEPS, notified(was), order("10:00", target, ends="10:05"))
    assert quantities(move) == expected


def test_prices_in_pounds_are_converted_to_the_cent():
    [move] = acceptances(default("40.10"), order("10:00", 12, ends="10:05"), rate="1.15")
    assert move.pricing.amount == Decimal("46.12")


def test_a_valuation_tells_what_was_passed_over_and_that_a_hold_selects_anew():
    move, hold = acceptances(STEPS, order("10:00", 60, issued="08:00", ends="11:00"))
    assert move.pricing.passed_over == ("DAY_COMPLEX",)
    assert hold.pricing.passed_over == ("SIMPLE", "DAY_COMPLEX")
    assert [A_HOLD in one.pricing.reasons for one in (move, hold)] == [False, True]


@pytest.mark.parametrize(
    ("priority", "target", "price", "remarks"),
    [(True, 94, 0, [PRIORITY]), (True, 106, 80, []), (False, 94, 40, [])],
)
def test_priority_dispatch_prices_only_bids_at_zero_and_says_so(priority, target, price, remarks):
    given = STEPS, notified(100), order("10:00", target, ends="10:05")
    [usual], [move] = acceptances(*given), acceptances(plant(priority_dispatch=priority), *given)
    assert move.pricing.quantities[0].price == price
    assert move.pricing.reasons == (*usual.pricing.reasons, *remarks)


def test_a_wind_bid_says_that_it_is_priced_at_zero_only_with_no_data():
    curtailed = notified(100), order("10:00", 40, "WIND CURL", ends="10:30")
    assert WIND_AT_ZERO in acceptances(*curtailed)[0].pricing.reasons
    assert WIND_AT_ZERO not in acceptances(*curtailed, STEPS)[0].pricing.reasons


def test_with_no_data_any_other_bid_and_a_wind_offer_have_no_price():
    lowered, lifted = order("10:00", 94, ramp_up=1), order("10:30", 0, "WIND CRLO")
    bid, offer = (one.pricing for one in acceptances(notified(100), lowered, lifted))
    assert (bid.quantities, bid.unpriced_mwh) == ([], Decimal("-3.3"))
    assert (offer.quantities, offer.unpriced_mwh) == ([], Decimal("0.3"))


def test_an_acceptance_of_no_energy_adds_up_to_exact_zeros():
    [move] = acceptances(STEPS, order("10:00", 0, ends="10:30"))
    totals = move.pricing.mwh, move.pricing.amount, move.pricing.unpriced_mwh
    assert [plain(total) for total in totals] == ["0", "0", "0"]
