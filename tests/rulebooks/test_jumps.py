from decimal import Decimal

import pytest

from market.rulebooks.jumps import jump


@pytest.mark.parametrize(
    ("price", "was", "expected"),
    [
        ("89.99", "10", None),
        ("90", "10", ("PRICE_TENFOLD", "is about 9 times")),
        ("-1000", "-10", ("PRICE_TENFOLD", "is about 100 times")),
        ("10.01", "90", None),
        ("10", "90", ("PRICE_TENTH", "is about 1/9 of")),
        ("-1", "1", ("SIGN_FLIPPED", "has the opposite sign to")),
        ("-0.99", "50", None),
        ("50", "0.99", None),
    ],
)
def test_a_factor_of_nine_or_a_change_of_sign_is_a_jump_except_around_zero(price, was, expected):
    assert jump(Decimal(price), Decimal(was)) == expected
