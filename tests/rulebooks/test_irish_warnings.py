import pytest

from market.rulebooks.ireland.validation import cautions, slips
from tests.rulebooks.irish import JUNE, data, terms


def test_day_complex_data_is_told_of_the_periods_that_it_came_too_late_for():
    [warning] = cautions(data(), terms(), JUNE.gate_closure_2(4))
    assert warning.code == "PARTLY_CLOSED"
    assert str(warning).startswith("periods 1–4: GC2 has passed")


@pytest.mark.parametrize(
    ("sent", "at"),
    [(data(), JUNE.gate_closure_1), (data(), None), (data(periods=(9, 9)), JUNE.gate_closure_2(4))],
    ids=["in time", "with no time", "simple data"],
)
def test_other_data_is_not_told_of_closed_periods(sent, at):
    assert list(cautions(sent, terms(), at)) == []


def test_pounds_with_no_exchange_rate_get_a_warning():
    [warning] = cautions(data(), terms(rate=None), JUNE.gate_closure_1)
    assert warning.code == "NO_EXCHANGE_RATE"
    assert warning.message.startswith("No exchange rate")


def test_a_price_that_jumps_is_quoted_with_its_cell_and_the_price_in_force():
    sent, held = (
        data("50 100 @ 41 500", "100 @ -30", periods=(1, 2)),
        data("50 100 @ 40 50", "100 @ 30"),
    )
    found = list(slips(sent, held))
    assert [(w.code, w.place, w.column, w.found, w.bound) for w in found] == [
        ("PRICE_TENFOLD", "upward, step 2", "PRICE", 500, 50),
        ("SIGN_FLIPPED", "downward, step 1", "PRICE", -30, 30),
    ]
    assert found[0].message == (
        "The inc price 500 is about 10 times the 50 of the day complex data in force."
    )


@pytest.mark.parametrize(
    ("level", "was"),
    [(-99, 1), (-50, 1), (-21, 1), (-20, 2), (-1, 2), (0, 2), ("0.5", 3), (1, 4), (30, 4), (99, 5)],
)
def test_a_price_is_compared_with_the_one_that_covered_its_level(level, was):
    [warning] = slips(data(f"{level} @ 900"), data("-50 -20 0.5 30 80 @ 1 2 3 4 5"))
    assert warning.bound == was


@pytest.mark.parametrize(
    ("held", "sent"),
    [("0 100 @ 5 90", "0 100 @ 6 90"), ("-20 0 100 @ -30 5 90", "-20 0 100 @ -30 6 90")],
)
def test_a_price_at_zero_mw_is_not_compared_with_that_of_the_next_step(held, sent):
    assert list(slips(data(sent), data(held))) == []


def test_a_price_that_only_moves_to_another_level_is_no_slip():
    assert list(slips(data("40 100 @ 5 90"), data("20 100 @ 5 90"))) == []


def test_a_cost_that_jumps_is_quoted_with_the_cost_in_force():
    sent, held = data(no_load=40, hot_start=110, cold_start=9000), data(no_load=400, hot_start=100)
    [warning] = slips(sent, held)
    assert (warning.code, warning.found, warning.bound) == ("PRICE_TENTH", 40, 400)
    assert warning.message.startswith("The no-load cost 40 is about 1/10 of the 400 of the day")


def test_simple_data_has_no_costs_to_compare_with():
    assert list(slips(data(no_load=40), data(periods=(1, 48)))) == []
