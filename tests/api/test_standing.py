"""Which submission counts, and what a copy has to explain."""

import pytest

from tests import kit
from tests.api.test_feeds import APPLY, APPROVE, EVIDENCE, energy
from tests.api.test_ireland import complex_data, simple_data
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE, codes, entity, held, nodes, offer

UNIT = "GENERATING_UNIT"
TO_BETA = [{"participant": "BETA", "valid_from": DAY}]
BOARD = """query ($day: Date!, $entity: String) { positions(day: $day, filter: {entity: $entity}) {
  edges { node { state outlook } } } }"""


def standing(api, sent):
    found = api.ask("query ($id: ID!) { submission(id: $id) { standing { id } } }", id=sent["id"])
    return found["standing"] and found["standing"]["id"]


@pytest.mark.parametrize("instant", [kit.OPEN, kit.DEADLINE])
@pytest.mark.parametrize(
    "change",
    [
        entity("GAS", UNIT, transfers=TO_BETA),
        entity("GAS", UNIT, held("400", valid_until=DAY_BEFORE)),
    ],
    ids=["transfer", "end"],
)
def test_an_offer_that_has_lapsed_does_not_stand(trader, change, instant):
    earlier, sent = trader.submit(offer(day=DAY_BEFORE)), trader.submit(offer())
    kit.load({"entities": [change]})
    kit.set_time(instant)
    assert (standing(trader, earlier), standing(trader, sent)) == (earlier["id"], None)


def test_simple_data_stands_until_its_own_periods_are_sent_again(trader):
    def send(first, last, **more):
        return trader.submit(
            simple_data(first) | {"toPeriod": last, **more}, name="SimpleOfferData"
        )

    morning, evening = send(20, 23), send(40, 41)
    assert standing(trader, morning) == morning["id"]
    part, again = send(22, 23), send(40, 42)
    wrong = {"inc": {"quantities": ["1"], "prices": []}}
    found = [morning, part, evening, send(41, 41, **wrong), send(1, 2, **wrong), send(90, 99)]
    assert [standing(trader, sent) for sent in found] == [
        *(morning["id"], part["id"], again["id"], again["id"], None, None)
    ]


@pytest.mark.parametrize("instant", [kit.OPEN, "2026-06-08T22:30+01:00"])
@pytest.mark.parametrize("more", [{}, {"tradingDay": DAY}], ids=["default", "day"])
def test_of_complex_data_the_latest_stands(trader, operator, rival, instant, more):
    kit.set_time(instant)
    first, second = (trader.submit(complex_data(**more), name="ComplexOfferData") for _ in "12")
    stranger = rival.submit(complex_data(**more), name="ComplexOfferData")
    assert [standing(operator, sent) for sent in (first, second, stranger)] == [
        *(second["id"], second["id"], None)
    ]


def test_before_the_gate_opens_the_board_says_what_will_be_due(trader):
    found = [nodes(trader.ask(BOARD, day="2026-07-01", entity=code))[0] for code in ("GAS", "WIND")]
    opens = "The gate opens at 00:00 Athens time on 24 June 2026."
    assert found == [
        {"state": "MISSING", "outlook": f"{opens} An offer will be due."},
        {"state": "OPTIONAL", "outlook": f"{opens} An offer will be optional."},
    ]


def test_an_offer_stays_on_the_board_if_its_gate_is_made_to_open_later(trader):
    trader.submit(offer(day="2026-06-14"))
    kit.load({"calendar": [{"valid_from": DAY, "period_minutes": 15, "gate_opens_days_before": 2}]})
    assert nodes(trader.ask(BOARD, day="2026-06-14", entity="GAS"))[0]["state"] == "VALIDATED"


@pytest.mark.parametrize("instant", [kit.OPEN, "2026-06-12T17:00+03:00"])
def test_a_copy_of_a_copy_explains_every_difference_from_the_submission(trader, instant):
    sent = trader.submit(offer(day=DAY_BEFORE))
    capacities = [held("300", valid_from=DAY), held("350", valid_from="2026-06-12")]
    evening = {
        "in_force_from": f"{DAY_AFTER}T21:00:00Z",
        "in_force_until": f"{DAY_AFTER}T22:00:00Z",
    }
    kit.load(
        {
            "entities": [entity("GAS", UNIT, *capacities)],
            "price_restrictions": [evening | {"maximum": "140"}],
        }
    )
    kit.set_time(instant)
    fields = "copiedFrom { id } adjustments { code place found bound }"
    found = trader.effective(day="2026-06-13", fields=fields)
    assert found["copiedFrom"] == {"id": sent["id"]}
    assert [tuple(change.values()) for change in found["adjustments"]] == [
        ("CUT_TO_CAPACITY", "upward, periods 1–96", "400", "300"),
        ("CUT_TO_CAPACITY", "downward, periods 1–96", "400", "300"),
        ("HELD_TO_LIMITS", "upward, periods 93–96, step 2", "150", "140"),
        ("STRETCHED_TO_CAPACITY", "upward, periods 1–96", "300", "350"),
        ("STRETCHED_TO_CAPACITY", "downward, periods 1–96", "300", "350"),
    ]


def by_the_period(day, count):
    curves = [kit.curve("UP", "400", str(100 + n), n, n) for n in range(1, count + 1)]
    return offer(day=day) | {"curves": [*curves, kit.curve("DOWN", "400", "50", 1, count)]}


def test_an_hour_that_was_lost_on_the_way_is_explained(trader):
    kit.set_time("2027-03-26T10:00Z")
    trader.submit(by_the_period("2027-03-27", 96))
    kit.load({"price_restrictions": [{"in_force_from": "2027-03-27T23:00:00Z", "maximum": "195"}]})
    found = trader.effective(day="2027-03-30", fields="adjustments { code place }")["adjustments"]
    assert [tuple(change.values()) for change in found] == [
        ("HELD_TO_LIMITS", "upward, period 96, step 1"),
        ("PERIOD_BORROWED", "upward, periods 9–12"),
        ("PERIOD_BORROWED", "downward, periods 9–12"),
    ]


def test_curves_that_were_lost_to_longer_periods_are_explained(trader):
    kit.load({"calendar": [{"valid_from": DAY, "period_minutes": 30}]})
    kit.load({"calendar": [{"valid_from": DAY_AFTER, "period_minutes": 15}]})
    trader.submit(by_the_period(DAY_BEFORE, 96))
    found = trader.effective(day=DAY_AFTER, fields="adjustments { code place }")["adjustments"]
    assert found == [{"code": "PERIOD_BORROWED", "place": "upward, periods 1–96"}]


@pytest.mark.parametrize("decided", [True, False])
def test_an_approval_stays_with_its_applicant_and_a_new_owner_applies_afresh(
    trader, rival, operator, decided
):
    def apply(api):
        return api.ask(APPLY, e="LOAD", why="Because", d=EVIDENCE)["id"]

    first = apply(trader)
    if decided:
        operator.ask(APPROVE, id=first, day="2026-06-01")
        assert codes(trader.check(energy())) == []
    kit.load({"entities": [entity("LOAD", "LOAD_PORTFOLIO", transfers=TO_BETA)]})
    assert codes(rival.check(energy())) == ["INDIVISIBLE_NOT_ALLOWED"]
    if not decided:
        assert "does not represent" in operator.error(APPROVE, id=first, day=DAY)[1]
    operator.ask(APPROVE, id=apply(rival), day=DAY)
    assert codes(rival.check(energy())) == []
