"""What a rejection tells the trader: the place, the value and the bound, once for each fault."""

import pytest

from market.rulebooks.greece.validation import gate_grounds
from tests.rulebooks.greek import (
    DOWN,
    FINE,
    LOAD,
    UNIT,
    UP,
    brief,
    curve,
    grounds_of,
    instant,
    terms,
)


def steps(count):
    return curve(UP, " ".join(map(str, range(1, count + 1))), "1 " * count)


# The terms, a curve with one fault, its ground, and words from the message.
FAULTS = [
    (LOAD, curve(UP, "5", "1", 90, 98), "PERIOD_OUT_OF_RANGE UP 97-98", "has periods 1 to 96"),
    (UNIT, curve(UP, "400", "1", last=90), "MISSING_CURVE UP 91-96", "due in every period"),
    (
        terms(kind="RES_PORTFOLIO", capacity_offered={(UP, 3)}),
        curve(UP, "5", "1", 1, 2),
        "MISSING_CURVE UP 3-3",
        "your capacity offer obliges you",
    ),
    (LOAD, curve(UP, "5 7 9", "1 2"), "MALFORMED_CURVE UP 1-96", "3 quantities and 2 prices"),
    (LOAD, curve(UP, "5 9", "1 2", indivisible="1"), "MALFORMED_CURVE UP 1-96", "1 indivisible"),
    (LOAD, steps(0), "STEP_COUNT UP 1-96 found 0 bound 1", "must have 1 to 10"),
    (LOAD, steps(11), "STEP_COUNT UP 1-96 found 11 bound 10", "has 11 steps"),
    (
        LOAD,
        curve(UP, "5", "1.005"),
        "PRICE_PRECISION UP 1-96 step 1 PRICE found 1.005",
        "2 decimals",
    ),
    (
        LOAD,
        curve(UP, "5 7 9", "1 3 2"),
        "PRICE_ORDER UP 1-96 step 3 PRICE found 2 bound 3",
        "2 is below the 3 of the step before",
    ),
    (
        LOAD,
        curve(UP, "5 7 9", "-501 -500 5000"),
        "PRICE_OUT_OF_LIMITS UP 1-96 step 1 PRICE found -501 bound -500",
        "below the minimum",
    ),
    (
        LOAD,
        curve(UP, "5 9", "1 5001"),
        "PRICE_OUT_OF_LIMITS UP 1-96 step 2 PRICE found 5001 bound 5000",
        "above the maximum",
    ),
    (
        LOAD,
        curve(UP, "5 8 7 9", "1 2 3 4"),
        "QUANTITY_ORDER UP 1-96 step 3 QUANTITY found 7 bound 8",
        "7 MW follows a level of 8 MW",
    ),
    (
        UNIT,
        curve(DOWN, "400 400", "2 1"),
        "QUANTITY_ORDER DOWN 1-96 step 2 QUANTITY found 400 bound 400",
        "must fall at every step",
    ),
    (
        FINE,
        curve(DOWN, "400.18", "1"),
        "QUANTITY_PRECISION DOWN 1-96 step 1 QUANTITY found 400.18",
        "more than 1 decimal",
    ),
    (
        UNIT,
        curve(UP, "0.9 400", "1 2"),
        "QUANTITY_BELOW_MINIMUM UP 1-96 step 1 QUANTITY found 0.9 bound 1",
        "minimum of 1 MW",
    ),
    (
        UNIT,
        curve(UP, "1 400", "1 2"),
        "BELOW_TECHNICAL_MINIMUM UP 1-96 step 1 QUANTITY found 1 bound 100",
        "technical minimum of 100 MW",
    ),
    (
        UNIT,
        curve(UP, "200 390", "1 2"),
        "TOTAL_NOT_CAPACITY UP 1-96 step 2 QUANTITY found 390 bound 400",
        "must equal the registered 400 MW",
    ),
    (
        UNIT,
        curve(UP, "200 400", "1 2", indivisible="0 5"),
        "INDIVISIBLE_NOT_ALLOWED UP 1-96 step 2 INDIVISIBLE found 5",
        "needs the operator's approval",
    ),
    (
        LOAD,
        curve(UP, "5 6", "1 2", indivisible="0.5 1.1"),
        "INDIVISIBLE_TOO_LARGE UP 1-96 step 2 INDIVISIBLE found 1.1 bound 1",
        "width of 1 MW",
    ),
]


@pytest.mark.parametrize(("against", "sent", "ground", "words"), FAULTS)
def test_a_ground_points_at_its_fault(against, sent, ground, words):
    grounds = grounds_of(against, sent)
    assert brief(grounds) == [ground]
    assert words in grounds[0].message


@pytest.mark.parametrize(
    ("against", "sent", "codes"),
    [
        # A level that is out of place, or too low, is not blamed for what follows from that.
        (UNIT, curve(UP, "100 50 400", "1 2 3"), "QUANTITY_ORDER"),
        (LOAD, curve(UP, "0 9", "1 2", indivisible="1 0"), "QUANTITY_BELOW_MINIMUM"),
        # These would be wrong even if the first fault were mended.
        (UNIT, curve(DOWN, "100 300", "2 1"), "QUANTITY_ORDER TOTAL_NOT_CAPACITY"),
        (FINE, curve(UP, "400.082", "1"), "QUANTITY_PRECISION TOTAL_NOT_CAPACITY"),
        (LOAD, curve(UP, "5.05 6.05", "1 2"), "QUANTITY_PRECISION QUANTITY_PRECISION"),
        (
            UNIT,
            curve(UP, "390", "1", indivisible="5"),
            "TOTAL_NOT_CAPACITY INDIVISIBLE_NOT_ALLOWED",
        ),
    ],
)
def test_each_fault_is_one_ground(against, sent, codes):
    assert [ground.code for ground in grounds_of(against, sent)] == codes.split()


@pytest.mark.parametrize(("count", "more"), [(20, ["TOTAL_ABOVE_CAPACITY"]), (21, [])])
def test_the_cells_of_a_curve_with_over_twenty_steps_are_not_examined(count, more):
    grounds = grounds_of(terms("15", kind="RES_PORTFOLIO"), steps(count))
    assert [ground.code for ground in grounds] == ["STEP_COUNT", *more]


def test_two_curves_are_blamed_where_they_overlap():
    grounds = grounds_of(LOAD, curve(UP, "5", "1", 1, 8), curve(UP, "5", "2", 7, 12))
    assert brief(grounds) == ["DUPLICATE_CURVE UP 7-8"]


def test_each_direction_has_its_article():
    grounds = grounds_of(LOAD, curve(UP, "5 9", "2 1"), curve(DOWN, "9 5", "1 2"))
    assert [ground.article for ground in grounds] == ["12.2(2)", "12.2(3)"]


def test_a_cumulative_curve_is_quoted_as_it_was_typed():
    [ground] = grounds_of(UNIT, curve(DOWN, "100 350 400", "3 2 1"), basis="CUMULATIVE")
    assert (ground.step, ground.found) == (2, 350)
    assert ground.message.startswith("The quantity 350 MW (which leaves a level of 50 MW)")


FALL, RISE = (
    "must fall towards zero, as they are levels.",
    "must rise, as they are cumulative reductions.",
)


@pytest.mark.parametrize(
    ("basis", "typed", "advice"),
    [
        ("LEVEL", "1 158 400", f"{FALL} They would fit the basis CUMULATIVE."),
        ("CUMULATIVE", "400 288.5 220", f"{RISE} They would fit the basis LEVEL."),
        # Converted once too often, these fit neither basis as they stand.
        ("LEVEL", "100 -300 -150", FALL),
        ("CUMULATIVE", "-50 -300 100", RISE),
    ],
)
def test_the_wrong_basis_is_one_ground_that_names_the_other_if_it_would_fit(basis, typed, advice):
    cells = typed.split()
    [ground] = grounds_of(UNIT, curve(DOWN, typed, "3 2 1"), basis=basis)
    assert brief([ground]) == [f"QUANTITY_ORDER DOWN 1-96 step 2 QUANTITY found {cells[1]}"]
    assert ground.message == f"The quantities {', '.join(cells)} {advice}"


@pytest.mark.parametrize(
    ("sent", "message"),
    [
        ("2026-06-01T12:00Z", "The gate opens at 00:00 Athens time on 3 June 2026."),
        ("2026-06-10T12:00Z", "The gate closed at 16:45 Athens time on 9 June 2026."),
    ],
)
def test_a_shut_gate_tells_its_time(sent, message):
    [ground] = gate_grounds(UNIT.day, instant(sent), sealed=False)
    assert ground.message == message
