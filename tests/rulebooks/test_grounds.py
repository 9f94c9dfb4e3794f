import pytest

from market.rulebooks.grounds import Direction, Ground, merged, run_starts

UP, DOWN = Direction
FAULT = Ground(code="FAULT", article="1", message="It is wrong.")


def test_a_ground_is_told_after_its_place_if_it_has_one():
    assert str(FAULT) == "It is wrong."
    assert str(FAULT.at(UP, 3, 5)) == "upward, periods 3–5: It is wrong."


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([(3, 4), (1, 2)], [(1, 4)]),
        ([(1, 3), (2, 6)], [(1, 6)]),
        ([(1, 9), (2, 3)], [(1, 9)]),
        ([(-3, -1), (0, 0)], [(-3, 0)]),
        ([(4, 5), (1, 2)], [(1, 2), (4, 5)]),
        ([(None, None), (None, None)], [(None, None)]),
        ([(2, 2), (None, None)], [(None, None), (2, 2)]),
    ],
    ids=[
        "neighbours",
        "overlapping",
        "one within",
        "up to 0",
        "a gap",
        "no periods",
        "only one has",
    ],
)
def test_the_same_remark_is_joined_over_periods_that_touch(given, expected):
    found = merged(FAULT.at(UP, *periods) for periods in given)
    assert found == [FAULT.at(UP, *periods) for periods in expected]


def test_grounds_on_the_whole_come_first_and_then_each_period_upward_before_downward():
    in_order = [FAULT, FAULT.at(UP, 1, 1), FAULT.at(DOWN, 1, 1), FAULT.at(UP, 7, 7)]
    assert merged(reversed(in_order)) == in_order


def test_of_neighbouring_faulty_steps_only_the_first_is_named():
    assert run_starts([2, 3, 4, 6, 9, 10]) == [2, 6, 9]
