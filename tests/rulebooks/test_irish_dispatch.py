from decimal import Decimal

import pytest

from market.rulebooks.ireland.dispatch import checked_figure, meaning_of
from tests.rulebooks.irish import at, notified, order, so_flag


@pytest.mark.parametrize(
    ("code", "meaning"),
    [("mwof", "MWOF"), ("SYNC HOT", "SYNC"), ("Wind Curl", "WIND CURL"), ("WIND", None)],
)
def test_a_code_has_its_meaning_in_any_case_and_with_any_combination(code, meaning):
    assert meaning_of(code) == meaning


def test_a_figure_is_under_a_million_with_three_decimals():
    assert checked_figure(Decimal("-999999.999")) == Decimal("-999999.999")


@pytest.mark.parametrize("figure", ["1000000", "-1000000", "0.0001"])
def test_any_other_figure_is_quoted_and_refused(figure):
    with pytest.raises(ValueError, match=f"^{figure} must be under a million"):
        checked_figure(Decimal(figure))


@pytest.mark.parametrize(
    ("instruction", "until"),
    [
        (order("10:00", 60), "10:30"),
        (order("10:29:59", 60), "10:30"),
        (order("10:00", 60, ends="12:10"), "12:10"),
    ],
)
def test_an_instruction_holds_until_its_given_end_or_that_of_its_period(instruction, until):
    assert instruction.holds_until == at(until)


@pytest.mark.parametrize(
    ("sound", "faulty", "fault"),
    [
        (order("10:00", 1, ends="10:00:01"), order("10:00", 1, ends="10:00"), "ends after"),
        (order("10:00", 1, ramp_up=0), order("10:00", 1, ramp_up="-0.001"), "negative"),
        (order("10:00", 1, ramp_down=0), order("10:00", 1, ramp_down="-0.001"), "negative"),
        (notified(1, "10:00", "10:00:01"), notified(1, "10:00", "10:00"), "ends after"),
        (notified(1, "10:00", "2 10:00"), notified(1, "10:00", "2 10:00:01"), "two days"),
        (so_flag("10:05"), so_flag("10:06"), "5 minutes"),
    ],
)
def test_each_side_of_what_a_record_may_say(sound, faulty, fault):
    assert sound.fault() is None
    assert fault in faulty.fault()
