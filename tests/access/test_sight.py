"""Each read shows a participant's affairs to its users and the operator, and not to a rival."""

from datetime import date

import pytest

from market import models
from market.models import Actor
from market.plumbing import clock
from market.services.greece.positions import positions
from tests import kit
from tests.api import test_feeds, test_ireland
from tests.api.test_aftermaths import aftermath
from tests.api.test_ireland import START, complex_data
from tests.kit import DAY, DAY_BEFORE, codes, offer

ON_THE_DAY = f'day: "{DAY}"'


@pytest.fixture
def readers(viewer, rival, operator):
    def of(query, sign):
        """Those in whose answer the sign is."""
        apis = viewer, rival, operator
        return [api.user.username for api in apis if sign in api.post(f"{{ {query} }}").text]

    return of


def each(field, selection):
    return f"{field} {{ edges {{ node {{ {selection} }} }} }}"


def calculated(selection):
    return f"calculation({ON_THE_DAY}) {{ {selection} }}"


def test_an_open_day(trader, readers):
    sent = trader.submit(offer(up="120 777.77"))
    trader.ask(test_feeds.APPLY, e="LOAD", why="A furnace", d=test_feeds.EVIDENCE)
    for query, sign in {
        f'submission(id: "{sent["id"]}") {{ priceRange {{ maximum }} }}': "777.77",
        each("submissions", "standing { priceRange { maximum } }"): "777.77",
        each("submissions", "entity"): "GAS",
        f'effectiveOffer(entity: "GAS", {ON_THE_DAY}) {{ entity }}': "GAS",
        f'effectiveOffer(entity: "GAS", {ON_THE_DAY}) {{ ranges {{ prices }} }}': "777.77",
        each(f"entities({ON_THE_DAY})", "code"): "GAS",
        each(f"positions({ON_THE_DAY})", "registration { entity }"): "GAS",
        each("approvals", "justification"): "A furnace",
    }.items():
        assert readers(query, sign) == ["viewer", "operator"], query


def test_a_sealed_day(trader, viewer, readers):
    trader.submit(offer(day=DAY_BEFORE, up="120 777.77"))
    kit.set_time(kit.DEADLINE)
    sealed = trader.effective(fields="id")["id"]
    for query, sign in {
        f'sealedOffer(id: "{sealed}") {{ entity }}': "GAS",
        each("automaticOffers", "entity"): "GAS",
        each("automaticOffers", "ranges { prices }"): "777.77",
        each("breaches", "entity"): "CCGT",
        each(f"entities({ON_THE_DAY})", "code"): "GAS",
        each(f"positions({ON_THE_DAY})", "balancingOffers { ranges { prices } }"): "777.77",
    }.items():
        assert readers(query, sign) == ["viewer", "operator"], query
    assert viewer.ask(f"{{ entities({ON_THE_DAY}) {{ totalCount }} }}") == {"totalCount": 5}


def test_an_irish_day(trader, rival, operator, readers):
    test_ireland.trade_the_example(trader, rival, operator)
    operator.ask(test_ireland.RECORD, i=[test_ireland.half_hour("GU_1", 150)])
    operator.ask(test_ireland.CALCULATE)
    trader.submit(complex_data(inc="777.77 800", tradingDay=DAY), name="ComplexOfferData")
    instruction = models.Instruction.objects.filter(unit="GU_1").first().uid
    for query, sign in {
        each("irishUnits", "code"): "GU_1",
        each(f"costMonitor({ON_THE_DAY})", "unit"): "GU_1",
        each("instructions", "unit"): "GU_1",
        f'instruction(id: "{instruction}") {{ unit }}': "GU_1",
        f'offerDataSelection(unit: "GU_1", issuedAt: "{START}", effectiveAt: "{START}") {{ reasons }}': "reasons",
        calculated('acceptances(unit: "GU_1") { kind }'): "MOVE",
        calculated("differences { units { unit } }"): "GU_1",
    }.items():
        assert readers(query, sign) == ["viewer", "operator"], query
    for field in (f'rankedSet(startsAt: "{START}") {{ niv }}', "notes", "inputs { name }"):
        assert readers(calculated(field), "FORBIDDEN") == ["viewer", "rival"], field


def test_an_instruction_for_a_unit_that_is_nobodys_is_the_operators(operator, readers):
    operator.ask(test_ireland.RECORD, i=[test_ireland.half_hour("GU_9", 150)])
    assert readers(each("instructions", "unit"), "GU_9") == ["operator"]


def test_irish_offer_data_is_exported_to_its_own_participant(trader, rival):
    trader.submit(complex_data(), name="ComplexOfferData")
    export = f"{{ exportedOfferData({ON_THE_DAY}, format: CSV) {{ content }} }}"
    assert b"GU_1" in kit.downloaded(trader.ask(export))
    assert rival.error(export)[0] == "CONFLICT"


def test_a_participant_with_no_entities_or_units_has_neither_market(trader, operator):
    kit.load({"participants": [{"code": "GAMMA"}]})
    newcomer = kit.Api.of("newcomer", GAMMA="TRADER")
    markets = "{ me { hasGreekEntities hasIrishUnits } }"
    assert [set(api.ask(markets).values()) for api in (trader, newcomer)] == [{True}, {False}]
    prices = f"{{ {calculated('version')} }}"
    assert (trader.ask(prices), operator.ask(prices), newcomer.error(prices)[0]) == (
        None,
        None,
        "FORBIDDEN",
    )


def test_the_service_gives_no_position_in_anothers_entity(rival):
    found = positions(
        ["GAS", "RIVAL"], date.fromisoformat(DAY), actor=Actor.of(rival.user), now=clock.read()
    )
    assert {position.registration.entity for position in found} == {"RIVAL"}


def test_a_rivals_entity_has_no_outlook(trader, rival):
    rival.submit(offer("RIVAL"))
    assert "no such offer" in aftermath(trader, trader.submit(offer("RIVAL")))["outlook"]


def test_nor_has_a_rivals_unit(trader, rival):
    trader.submit(complex_data(), name="ComplexOfferData")
    rejected = rival.submit(complex_data(), name="ComplexOfferData")
    assert "no such offer" in aftermath(rival, rejected)["outlook"]


def test_a_rejection_is_its_participants_even_if_it_names_no_entity(trader, readers):
    trader.submit(offer("MISTYPED"))
    assert readers(each("submissions", "entity"), "MISTYPED") == ["viewer", "operator"]


def test_a_submission_that_is_no_participants_is_its_senders_alone(market):
    one, other = (kit.Api.of(name, ALPHA="TRADER", BETA="TRADER") for name in ("one", "other"))
    assert codes(one.submit(offer("MISTYPED", up="1 2"))) == ["UNKNOWN_ENTITY"]
    counts = [api.ask("{ submissions { totalCount } }")["totalCount"] for api in (one, other)]
    assert counts == [1, 0]


def test_and_a_key_replays_it(market):
    both = kit.Api.of("both", ALPHA="TRADER", BETA="TRADER")
    assert both.submit(offer("MISTYPED"), "key") == both.submit(offer("MISTYPED"), "key")


def test_one_who_acts_for_two_participants_sees_both(trader, rival):
    trader.submit(offer())
    rival.submit(offer("RIVAL"))
    both = kit.Api.of("both", ALPHA="VIEWER", BETA="VIEWER")
    assert both.ask("{ submissions { totalCount } }") == {"totalCount": 2}
