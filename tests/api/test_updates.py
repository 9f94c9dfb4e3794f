"""Updates of sealed offers, from the request to the feeds."""

import re

import pytest
from django.db import transaction

from market import models
from market.errors import Unavailable
from market.models import Actor, Channel
from market.rulebooks.greece.curves import BalancingProcess, Update
from market.services.offers import submitting
from tests import kit
from tests.api.real_time import BOARD, FEED, RUN, declare, fed, give, send, update
from tests.api.test_schema import count_queries
from tests.kit import DAY, DAY_AFTER, DEADLINE, codes, curve, nodes
from tests.rulebooks import greek

STANDING = "query ($id: ID!) { submission(id: $id) { standing { id } } }"
# Period 49 starts at noon, Central European time.
GATE_OF_49 = "2026-06-10T11:45+02:00"


def test_an_update_waits_for_the_seal_and_needs_no_other_reader_to_make_it(trader):
    trader.submit(kit.offer())
    assert codes(send(trader, "100")) == ["GATE_NOT_OPEN"]
    kit.set_time(DEADLINE)
    assert codes(send(trader, "100")) == []


def test_each_process_gets_its_last_update_and_elsewhere_the_sealed_curve(sealed, trader, operator):
    first, second = send(trader, "100", 49, 50), send(trader, "119", 50, 51)
    assert codes(send(trader, "120.01", 49, 52)) == ["PRICE_WORSENED"]
    send(trader, "90", process="AFRR")
    assert [fed(operator, period)[0] for period in (48, 49, 50, 51, 52)] == [
        ["120", "150"],
        ["100"],
        ["119"],
        ["119"],
        ["120", "150"],
    ]
    assert fed(operator, field="origin") == ["UPDATED", "SUBMITTED"]
    assert fed(operator, process="AFRR") == [["90"]]
    assert trader.ask(STANDING, id=first["id"])["standing"]["id"] == first["id"]
    third = send(trader, "100")
    assert trader.ask(STANDING, id=first["id"])["standing"]["id"] == third["id"] != second["id"]
    [manual, automatic] = nodes(trader.ask(BOARD))[0]["balancingOffers"]
    assert [tuple(one.values())[1:] for one in automatic["ranges"]] == [
        (1, 48, "SUBMITTED"),
        (49, 49, "UPDATED"),
        (50, 96, "SUBMITTED"),
    ]
    assert (manual["process"], len(manual["ranges"])) == ("MFRR", 5)


def test_the_book_its_runs_its_exports_and_tomorrows_copy_ignore_updates(sealed, trader, operator):
    def readings():
        export = f'{{ exportedOffers(day: "{DAY}", format: CSV) {{ content }} }}'
        tomorrow = trader.effective(day=DAY_AFTER)
        return operator.ask(RUN, kind="AD_HOC"), trader.ask(export), trader.effective(), tomorrow

    before = readings()
    assert codes(send(trader, "100", 1, 96)) == []
    assert readings() == before
    assert kit.run("verify").status == 0


def test_a_portfolio_with_no_sealed_offer_can_enter_the_feed(sealed, trader, operator):
    assert codes(send(trader, "4000", entity="WIND", level="50")) == []
    assert [fed(operator, period, entity="WIND") for period in (49, 50)] == [[["4000"]], []]
    page = f'query ($after: String) {{ balancingFeed(day: "{DAY}", process: MFRR) {{ offers(first: 1, after: $after) {{ edges {{ cursor node {{ entity }} }} }} }} }}'
    seen, after = [], None
    while edges := operator.ask(page, after=after)["offers"]["edges"]:
        seen, after = [*seen, edges[0]["node"]["entity"]], edges[0]["cursor"]
    assert seen == ["PUMP", "GAS", "WIND"]


def test_a_period_that_was_read_as_final_takes_no_straggler(sealed, trader, operator):
    def straggler(price):
        sent = Update(
            entity="GAS",
            day=greek.DAY,
            process=BalancingProcess.MFRR,
            curves=(greek.curve(greek.UP, "400", price, 49, 49),),
        )
        in_time = kit.instant("2026-06-10T11:44:59+02:00")
        actor = Actor.of(trader.user)
        return submitting.submit([sent], actor=actor, channel=Channel.API, received_at=in_time)[0]

    kit.set_time(GATE_OF_49)
    assert codes(send(trader, "100")) == ["GATE_CLOSED"]
    assert straggler("101").status == "VALIDATED"
    assert operator.ask(FEED, process="MFRR", period=49)["closedPeriods"] == 49
    with pytest.raises(Unavailable, match="arrived in time"):
        straggler("102")
    assert fed(operator)[0] == ["101"]
    assert codes(send(trader, "100", 50)) == []


def test_a_retry_after_the_gate_gets_its_first_answer(sealed, trader):
    first = send(trader, "100", key="k")
    kit.set_time(GATE_OF_49)
    assert send(trader, "100", key="k") == first
    assert (
        trader.error(
            kit.submission_of("BalancingUpdate"), input=update("100", process="AFRR"), key="k"
        )[0]
        == "CONFLICT"
    )


def test_the_gate_and_the_price_rule_are_dated_parameters(trader):
    rule = {"valid_from": DAY, "period_minutes": 15, "update_gate_minutes": 0}
    kit.load({"calendar": [rule | {"prices_may_worsen": True}]})
    trader.submit(kit.offer())
    kit.set_time("2026-06-10T11:59+02:00")
    assert codes(send(trader, "999")) == []


def test_a_price_that_looks_like_a_slip_is_held_against_the_sealed_offer(sealed, trader):
    verdict = trader.check(update("12"), "BalancingUpdate", "warnings { message }")
    assert "of the sealed offer" in verdict["warnings"][0]["message"]


def test_afrr_gets_only_registered_directions_and_no_indivisible_parts(trader, operator):
    give("LOAD", "LOAD_PORTFOLIO", "60", max_contribution_mw={"AFRR": {"UP": "5"}})
    kit.load({"entities": [{"code": "LOAD", "indivisible_approved_from": DAY}]})
    curves = [curve(side, "30", "50", indivisible=["10"]) for side in ("UP", "DOWN")]
    trader.submit({"entity": "LOAD", "day": DAY, "curves": curves})
    kit.set_time(DEADLINE)
    found = [fed(operator, process=p, entity="LOAD", field="indivisible") for p in ("MFRR", "AFRR")]
    assert found == [[["10"], ["10"]], [[]]]
    assert codes(send(trader, "1", process="AFRR")) == ["NOT_REGISTERED"]


def test_the_merit_order_and_the_operators_pages(sealed, trader, operator):
    def ranked(of):
        page = admin.get(f"/admin/merit-order/?day={DAY}&period=49&of={of}").text
        return re.findall(r"<tr><td>(GAS|WIND)</td>\D+(\d+)</td>\D+\d+</td>\D+(\d+)", page)[:3]

    admin = operator.logged_in().client
    send(trader, "120", entity="WIND", level="50")
    declare(trader, 150)
    assert ranked("ENERGY")[:2] == [("GAS", "120", "200"), ("GAS", "150", "250")]
    assert ranked("MFRR_ENERGY") == [
        ("WIND", "120", "50"),
        ("GAS", "120", "250"),
        ("GAS", "150", "300"),
    ]
    assert ranked("FCR") == []
    assert "150 MW in 49–96" in admin.get(f"/admin/?day={DAY}").text
    row = models.Submission.objects.get(kind="NON_AVAILABILITY")
    assert "A tube leaks." in admin.get(f"/admin/market/submission/{row.pk}/change/").text


def test_a_periods_feed_takes_as_many_queries_whatever_it_holds(trader, operator):
    counts = []
    for size in (2, 9):
        with transaction.atomic():
            kit.set_time(kit.OPEN)
            for number in range(size):
                give(f"G{number}")
                trader.submit(kit.offer(f"G{number}"))
            kit.set_time(DEADLINE)
            for number in [*range(size)] * size:
                send(trader, "100", entity=f"G{number}")
                declare(trader, 5, entity=f"G{number}")
            counts.append(count_queries(lambda: fed(operator)))
            transaction.set_rollback(True)
    assert counts[0] == counts[1]


@pytest.mark.parametrize(("direction", "price"), [("DOWN", "500"), ("UP", "20")])
def test_an_update_of_one_direction_is_warned_of_crossing_the_other(trader, direction, price):
    trader.submit(kit.offer())
    kit.set_time(DEADLINE)
    sent = update(price) | {"curves": [curve(direction, "400", price, 49, 49)]}
    assert "PRICES_CROSSED" in codes(trader.submit(sent, None, "BalancingUpdate"), "warnings")
