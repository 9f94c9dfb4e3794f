from decimal import Decimal

import pytest

from market.rulebooks.numbers import CENT, parse_decimal, plain, rounded, trimmed


@pytest.mark.parametrize("text", ["NaN", "1_0", "1e3", "85,10", ".5", ""])
def test_only_plain_decimals_are_read(text):
    with pytest.raises(ValueError, match=f"^'{text}' is not a plain decimal number"):
        parse_decimal(text)


@pytest.mark.parametrize(
    ("value", "text"), [("1e3", "1000"), ("1e-7", "0.0000001"), ("1.50", "1.50")]
)
def test_a_number_is_written_as_typed_and_with_no_exponent(value, text):
    assert plain(Decimal(value)) == text


@pytest.mark.parametrize(
    ("value", "text"), [("0.50", "0.5"), ("100.00", "100"), ("100", "100"), ("0.000", "0")]
)
def test_only_zeros_after_the_point_are_trimmed(value, text):
    assert str(trimmed(Decimal(value))) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [("0.125", "0.13"), ("-0.125", "-0.13"), ("0.1249", "0.12"), ("-0.001", "0.00")],
)
def test_halves_round_away_from_zero_and_zero_has_no_sign(value, text):
    assert str(rounded(Decimal(value), CENT)) == text
