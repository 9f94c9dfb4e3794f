"""Who may have an uploaded file, and what a file may say or learn of others."""

import pytest

from market import models
from tests import kit
from tests.api import test_feeds
from tests.api.test_file_notes import CHECK, csv
from tests.formats.test_entsoe import document, post, whole_day
from tests.formats.test_entsoe_elements import bid
from tests.kit import DAY, GAS_EIC, codes, nodes

FETCH = "query ($id: ID!) { document(id: $id) { name } }"
HEADER = "entity,day,period,direction,level_mw,price"
TABLE = f"{HEADER},fuel\nWIND,{DAY},1,up,5,777.77,61.5"


def may_fetch(sent, *apis):
    answers = (api.post(FETCH, id=sent["id"]).json() for api in apis)
    return [
        answer["errors"][0]["extensions"]["code"]
        if "errors" in answer
        else answer["data"]["document"]["name"]
        for answer in answers
    ]


def test_a_file_is_for_its_senders_participant_and_the_operator(trader, viewer, rival, operator):
    [sent] = trader.submit_file(TABLE)
    assert may_fetch(sent["document"], viewer, operator, rival) == [
        "offers.csv",
        "offers.csv",
        "NOT_FOUND",
    ]
    assert may_fetch({"id": sent["id"]}, operator) == ["NOT_FOUND"]


def test_a_file_comes_back_as_it_was_sent_to_one_who_acts_for_two(market):
    both = kit.Api.of("both", ALPHA="TRADER", BETA="TRADER")
    both.submit(kit.offer())
    [sent] = both.submit_file(TABLE)
    fetched = both.ask(FETCH.replace("name", "content"), id=sent["document"]["id"])
    assert kit.downloaded(fetched).decode() == TABLE


def test_so_is_the_evidence_for_an_application(trader, viewer, rival, operator):
    [sent] = trader.ask(test_feeds.APPLY, e="LOAD", why="Because", d=test_feeds.EVIDENCE)[
        "documents"
    ]
    assert may_fetch(sent, viewer, operator, rival) == ["furnace.html", "furnace.html", "NOT_FOUND"]


@pytest.mark.parametrize(
    "also", [{"BETA": "TRADER"}, {"operator": True}], ids=["for two", "operator"]
)
def test_a_file_that_may_hold_another_participants_prices_is_its_senders_alone(viewer, also):
    sender = kit.Api.of("sender", ALPHA="TRADER", **also)
    [sent] = sender.submit_file(TABLE)
    assert may_fetch(sent["document"], sender, viewer) == ["offers.csv", "NOT_FOUND"]


def test_a_file_is_withheld_from_its_sender_once_an_offer_in_it_is_anothers(market):
    both = kit.Api.of("both", ALPHA="TRADER", BETA="TRADER").logged_in()
    [sent, _] = both.submit_file(f"{HEADER}\nWIND,{DAY},1,up,5,777.77\nRIVAL,{DAY},1,up,400,1")
    assert both.ask(FETCH, id=sent["document"]["id"])
    models.Membership.objects.filter(participant="ALPHA").delete()
    assert both.error(FETCH, id=sent["document"]["id"])[0] == "NOT_FOUND"


def test_a_file_that_is_withheld_is_not_quoted_and_its_digest_confirms_no_guess(
    trader, operator, tmp_path
):
    (tmp_path / "all.csv").write_text(f"{TABLE}\nRIVAL,{DAY},1,up,400,777.77,61.5")
    kit.run("submit_offers", tmp_path / "all.csv")
    query = '{ submissions(filter: {entity: "WIND"}) { edges { node { document { digest reading notes } } } } }'
    shown, withheld = (nodes(api.ask(query))[0]["document"] for api in (operator, trader))
    assert all(shown.values())
    assert withheld == {"digest": "", "reading": [], "notes": []}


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


def test_only_the_command_line_sends_one_in_the_operators_name(trader, settings, tmp_path):
    bids = document(*whole_day(), sender=settings.OPERATOR_EIC)
    assert post(trader, bids)[:2] == (400, ["A02", "A05"])
    (tmp_path / "bids.xml").write_bytes(bids)
    assert kit.run("submit_offers", tmp_path / "bids.xml").status == 0


@pytest.mark.parametrize(("provider", "is_noted"), [("ALPHA", False), ("BETA", True)])
def test_naming_another_as_the_provider_is_noted_and_gains_nothing(trader, provider, is_noted):
    named = f'<provider_MarketParticipant.mRID codingScheme="NGR">{provider}</provider_MarketParticipant.mRID>'
    text = post(trader, document(*whole_day(extra=f"{named}<curveType>A03</curveType>")))[3]
    assert ("not a participant that you act for" in text) == is_noted
    assert models.Submission.objects.get().participant_id == "ALPHA"


def test_an_eic_code_does_not_tell_a_rival_whose_entity_it_is(rival):
    [sent] = rival.submit_file(
        document(*whole_day(), sender="BETA").replace(b'"A01">BETA', b'"NGR">BETA')
    )
    assert (codes(sent), sent["entity"]) == (["UNKNOWN_ENTITY"], GAS_EIC)


def test_a_cancellation_tells_nothing_of_a_rivals_offer(trader, rival):
    sent = [document(bid("a", 1, 0, "RIVAL"), revision=revision) for revision in (1, 2)]
    before = post(trader, sent[0])[:3]
    rival.submit(kit.offer("RIVAL"))
    assert post(trader, sent[1])[:3] == before == (200, ["A02"], {"A64"})


def test_but_it_is_held_against_ones_own(trader):
    trader.submit(kit.offer())
    assert "would withdraw the whole" in post(trader, document(bid("a", 1, 0, "GAS")))[3]


def test_a_refusal_tells_nothing_of_a_rivals_currency(trader, rival):
    euro = kit.upload(csv(entity="GU_NI", direction="inc", price="7 €"))
    assert trader.ask(CHECK, f=euro)["notes"] == []
    assert "currency is GBP" in rival.error(CHECK, f=euro)[1]
