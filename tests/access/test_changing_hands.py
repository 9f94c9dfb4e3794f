"""Guards that the rival's walk cannot reach. Each test fails if its guard is taken away."""

import pytest

from market import models
from tests import kit
from tests.formats.test_entsoe import document, whole_day
from tests.formats.workbooks import cells_of
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE, codes, nodes, offer

WORKBOOK = "query ($day: Date!) { offerWorkbook(day: $day) { content } }"
EXPORT = "query ($day: Date!) { exportedOffers(day: $day, format: CSV) { content } }"
FETCH = "query ($id: ID!) { document(id: $id) { name } }"
SECRET = "120 777.77"
HEADER = "entity,day,period,direction,level_mw,price"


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


def test_a_file_is_withheld_from_its_sender_once_an_offer_in_it_is_anothers(market):
    both = kit.Api.of("both", ALPHA="TRADER", BETA="TRADER").logged_in()
    [sent, _] = both.submit_file(f"{HEADER}\nWIND,{DAY},1,up,5,777.77\nRIVAL,{DAY},1,up,400,1")
    assert both.ask(FETCH, id=sent["document"]["id"])
    models.Membership.objects.filter(participant="ALPHA").delete()
    assert both.error(FETCH, id=sent["document"]["id"])[0] == "NOT_FOUND"


def test_the_digest_of_a_file_that_is_withheld_confirms_no_guess(trader, operator, tmp_path):
    (tmp_path / "all.csv").write_text(f"{HEADER}\nWIND,{DAY},1,up,5,1\nRIVAL,{DAY},1,up,400,777.77")
    kit.run("submit_offers", tmp_path / "all.csv")
    query = '{ submissions(filter: {entity: "WIND"}) { edges { node { document { digest } } } } }'
    digests = [nodes(api.ask(query))[0]["document"]["digest"] for api in (operator, trader)]
    assert digests == [models.Document.objects.get().digest, ""]


def test_a_submission_that_is_no_participants_is_its_senders_alone(market):
    one, other = (kit.Api.of(name, ALPHA="TRADER", BETA="TRADER") for name in ("one", "other"))
    assert codes(one.submit(offer("MISTYPED", up=SECRET))) == ["UNKNOWN_ENTITY"]
    counts = [api.ask("{ submissions { totalCount } }")["totalCount"] for api in (one, other)]
    assert counts == [1, 0]


def test_a_bid_document_cannot_be_sent_in_a_rivals_name(trader, rival):
    """Its sender's name holds the revision, so a rival could use the revision up."""
    bids = document(*whole_day())
    refused = rival.client.post("/entsoe/bids", bids, "application/xml")
    assert (refused.status_code, b"not a participant that you act for" in refused.content) == (
        400,
        True,
    )
    assert (
        b"<code>A01</code>" in trader.client.post("/entsoe/bids", bids, "application/xml").content
    )
