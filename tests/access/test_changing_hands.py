"""When an entity or a user passes to another participant, no prices go with it."""

import pytest

from market import models
from tests import kit
from tests.api import test_ireland
from tests.api.real_time import BOARD, declare, send
from tests.formats.workbooks import cells_of
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE, DEADLINE, codes, nodes, offer

WORKBOOK = "query ($day: Date!) { offerWorkbook(day: $day) { content } }"
EXPORT = "query ($day: Date!) { exportedOffers(day: $day, format: CSV) { content } }"
SECRET = "120 777.77"


def workbook(api, day):
    [rows] = cells_of(kit.downloaded(api.ask(WORKBOOK, day=day)))
    return {cell for row in rows for cell in row}


def hand_gas_to_beta(*characteristics):
    transfers = [{"participant": "BETA", "valid_from": DAY}]
    gas = kit.entity("GAS", "GENERATING_UNIT", *characteristics, transfers=transfers)
    kit.load({"entities": [gas]})


@pytest.fixture(params=[kit.OPEN, "2026-06-10T17:00+03:00"], ids=["open", "sealed"])
def instant(request):
    return request.param


def test_a_workbook_holds_only_ones_own_offers(trader, rival, instant):
    trader.submit(offer(day=DAY_BEFORE, up=SECRET))
    rival.submit(offer("RIVAL", day=DAY_BEFORE))
    kit.set_time(instant)
    assert {"GAS", 777.77} <= workbook(trader, DAY)
    assert {"GAS", 777.77, "RIVAL"} & workbook(rival, DAY) == {"RIVAL"}


def test_a_workbook_holds_ones_own_offer_for_the_day(trader):
    trader.submit(offer(up=SECRET))
    assert 777.77 in workbook(trader, DAY)


@pytest.mark.parametrize(("left", "seen"), [(1, ["MISTYPED"]), (2, []), (3, [])])
def test_who_leaves_a_participant_loses_sight_of_what_it_sent_for_it(market, left, seen):
    kit.load({"participants": [{"code": "GAMMA"}]})
    roles = dict.fromkeys(["ALPHA", "BETA", "GAMMA"], "TRADER")
    sender = kit.Api.of("sender", **roles).logged_in()
    sender.submit(offer())
    sender.submit(offer("MISTYPED"))
    models.Membership.objects.filter(participant__in=list(roles)[:left]).delete()
    found = nodes(sender.ask("{ submissions { edges { node { entity } } } }"))
    assert [one["entity"] for one in found] == seen


def test_a_new_owners_files_lack_the_prices_copied_from_the_former(trader, rival, instant):
    trader.submit(offer(day=DAY_BEFORE, up=SECRET))
    rival.submit(offer("RIVAL"))
    hand_gas_to_beta()
    kit.set_time(instant)
    assert rival.effective(fields="automatic") == {"automatic": True}
    table = kit.downloaded(rival.ask(EXPORT, day=DAY))
    assert (b"RIVAL" in table, b"777.77" in table) == (True, False)
    assert 777.77 not in workbook(rival, DAY) | workbook(rival, DAY_AFTER)


def test_adjustments_do_not_quote_the_former_owners_prices(trader, rival, operator, instant):
    trader.submit(offer(day=DAY_BEFORE, up=SECRET))
    hand_gas_to_beta()
    kit.load({"price_restrictions": [{"in_force_from": "2026-06-09T22:00:00Z", "maximum": "500"}]})
    kit.set_time(instant)
    for day in (DAY, DAY_AFTER):
        found = [
            api.effective(day=day, fields="adjustments { found }") for api in (operator, rival)
        ]
        assert found == [{"adjustments": [{"found": "777.77"}]}, {"adjustments": []}]


def test_a_key_replays_nothing_of_a_participant_that_its_user_has_left(market):
    both = kit.Api.of("both", ALPHA="TRADER", BETA="TRADER").logged_in()
    both.submit(offer(), "key")
    models.Membership.objects.filter(participant="ALPHA").delete()
    assert both.error(kit.submission_of(), input=offer(), key="key")[0] == "CONFLICT"


def test_a_new_owner_never_sees_the_former_owners_prices(trader, rival):
    trader.submit(offer(day=DAY_BEFORE))
    trader.submit(offer(day=DAY_AFTER))
    hand_gas_to_beta()
    assert "lapses" in trader.notifications("NO_LONGER_FITS")[0]["text"]
    assert codes(trader.submit(offer())) == ["UNKNOWN_ENTITY"]
    assert codes(rival.check(offer(up="1200 1500")), "warnings") == []
    fields = "pricesWithheld curves { prices } ranges { prices } copiedFrom { id }"
    for instant in (kit.OPEN, "2026-06-10T17:00+03:00"):
        kit.set_time(instant)
        for day in (DAY, DAY_AFTER):
            assert rival.effective(day=day, fields=fields) == {
                "pricesWithheld": True,
                "curves": [],
                "ranges": [],
                "copiedFrom": None,
            }
        assert (trader.effective(), rival.effective(day=DAY_BEFORE)) == (None, None)


def test_a_former_owners_prices_bound_no_update_and_show_nowhere(trader, rival):
    trader.submit(offer(day=DAY_BEFORE))
    hand_gas_to_beta()
    kit.set_time(DEADLINE)
    sent = send(rival, "4000")
    assert (codes(sent), sent["warnings"], codes(send(trader, "1"))) == ([], [], ["UNKNOWN_ENTITY"])
    [counting] = nodes(rival.ask(BOARD))[0]["balancingOffers"]
    assert [one["origin"] for one in counting["ranges"]] == ["UPDATED"]


def test_a_transfer_entered_after_the_seal_leaves_the_day_with_its_owner(trader, rival):
    trader.submit(offer())
    kit.set_time(DEADLINE)
    kit.run("close_gates")
    hand_gas_to_beta()
    assert [codes(send(api, "100")) for api in (trader, rival)] == [[], ["UNKNOWN_ENTITY"]]
    assert [codes(declare(api, 5)) for api in (trader, rival)] == [[], ["UNKNOWN_ENTITY"]]


def test_an_offer_that_lapsed_is_not_in_the_new_owners_workbook(trader, rival):
    trader.submit(offer(up=SECRET))
    hand_gas_to_beta()
    assert 777.77 not in workbook(rival, DAY)


def test_an_entity_is_listed_for_whoever_has_it_on_the_day(trader, rival, operator):
    def listing_gas(day):
        query = f'{{ entities(day: "{day}") {{ edges {{ node {{ code }} }} }} }}'
        return [
            api for api in (trader, rival, operator) if {"code": "GAS"} in nodes(api.ask(query))
        ]

    hand_gas_to_beta()
    assert [listing_gas(day) for day in (DAY_BEFORE, DAY)] == [
        [trader, operator],
        [rival, operator],
    ]
    models.Ownership.objects.filter(entity="GAS", participant="ALPHA").delete()
    assert listing_gas(DAY_BEFORE) == []


def test_were_an_irish_unit_to_change_hands_its_amounts_would_not(trader, rival, operator):
    test_ireland.trade_the_example(trader, rival, operator)
    models.IrishUnit.objects.filter(code="GU_1").update(participant="BETA")
    found = {row["unit"]: bool(row["acceptance"]) for row in nodes(rival.ask(test_ireland.AMOUNTS))}
    assert found == {"GU_1": False, "GU_2": True, "GU_NI": True}
