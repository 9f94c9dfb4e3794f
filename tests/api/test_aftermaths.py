"""What a rejection leaves to do, and notifications that settle when their cause is gone."""

import pytest

from market.plumbing import clock
from market.rulebooks.periods import parse_day
from market.services.notices.reminders import remind, send_reminders
from tests import kit
from tests.api.test_portfolios import CAPACITY, COMPLEX, OUTAGE, SIMPLE, UPDATE
from tests.kit import DAY, DAY_BEFORE, offer

READ_ALL = "mutation { markNotificationsRead }"


def aftermath(api, sent):
    query = "query ($id: ID!) { submission(id: $id) { aftermath { state until outlook } } }"
    return api.ask(query, id=sent["id"])["aftermath"]


def settled(api, topic):
    query = (
        "query ($t: Topic) { notifications(filter: {topic: $t}) { edges { node { settled } } } }"
    )
    return [one["settled"] for one in kit.nodes(api.ask(query, t=topic))]


def pending(api):
    return api.ask("{ me { pendingNotifications } }")["pendingNotifications"]


def test_a_rejection_is_open_until_it_is_mended_or_its_gate_closes(trader):
    trader.ask(READ_ALL)
    assert aftermath(trader, trader.submit(offer(day=DAY_BEFORE))) is None
    first = trader.submit(offer(up="2 1"))
    found = aftermath(trader, first)
    assert (found["state"], kit.instant(found["until"])) == ("OPEN", kit.instant(kit.DEADLINE))
    assert "prices of the day before will be copied" in found["outlook"]
    assert trader.notifications("REJECTION")[0]["text"].startswith("An upward price falls")
    assert (settled(trader, "REJECTION"), pending(trader)) == ([False], 1)
    trader.submit(offer())
    assert (aftermath(trader, first)["state"], pending(trader)) == ("MENDED", 0)
    second = trader.submit(offer(up="2 1"))
    assert aftermath(trader, second)["outlook"] == "The earlier validated offer will count."
    assert settled(trader, "REJECTION") == [False, True]
    kit.set_time(kit.DEADLINE)
    assert [aftermath(trader, one)["state"] for one in (first, second)] == ["MENDED", "CLOSED"]
    assert settled(trader, "REJECTION") == [True, True]


FALLING = {"inc": {"quantities": ["1", "2"], "prices": ["90", "80"]}}


@pytest.mark.parametrize(
    ("name", "sent", "until", "outlook"),
    [
        ("SimpleOfferData", SIMPLE | FALLING, "2026-06-09T22:00Z", "The default complex data"),
        ("ComplexOfferData", COMPLEX | FALLING, None, "The default complex data"),
        (
            "BalancingUpdate",
            UPDATE | {"curves": [kit.curve("UP", "400", "999", 49, 50)]},
            "2026-06-10T09:45Z",
            "It changed nothing.",
        ),
    ],
)
def test_each_kind_has_its_own_gate(trader, name, sent, until, outlook):
    trader.submit(offer())
    trader.submit(COMPLEX, name="ComplexOfferData")
    kit.set_time(kit.DEADLINE)
    found = aftermath(trader, trader.submit(sent, name=name))
    assert (found["state"], found["outlook"][: len(outlook)]) == ("OPEN", outlook)
    assert (found["until"] and kit.instant(found["until"])) == (until and kit.instant(until))


def test_a_declaration_can_be_mended_until_its_period_ends(trader):
    query = "mutation ($i: NonAvailabilityInput!) { declareNonAvailability(input: $i) { id } }"
    found = aftermath(trader, trader.ask(query, i=OUTAGE | {"reason": " "}))
    assert kit.instant(found["until"]) == kit.instant("2026-06-10T10:15Z")


def test_notifications_settle_when_their_cause_is_gone(rival, trader):
    remind(parse_day(DAY), clock.read(), "BETA")
    trader.submit(CAPACITY, name="CapacityOffer")
    trader.submit(offer())
    kit.load(
        {"entities": [{"code": "GAS", "characteristics": [kit.held("300") | {"valid_from": DAY}]}]}
    )
    kit.set_time("2026-06-09T15:31+03:00")
    send_reminders(clock.read())
    causes = [(rival, "REMINDER"), (trader, "NO_LONGER_FITS"), (trader, "DEFAULT_DATA")]
    assert [settled(*cause) for cause in causes] == [[False]] * 3
    assert "TOTAL" not in trader.notifications("NO_LONGER_FITS")[0]["text"]
    rival.submit(offer("RIVAL"))
    trader.submit(offer() | {"curves": [kit.curve(way, "300", "50") for way in ("UP", "DOWN")]})
    trader.submit(COMPLEX | {"tradingDay": DAY}, name="ComplexOfferData")
    assert [settled(*cause) for cause in causes] == [[True]] * 3


def test_an_automatic_offers_notification_settles_with_its_review(rival):
    rival.ask(READ_ALL)
    rival.submit(offer("RIVAL", day=DAY_BEFORE))
    kit.set_time(kit.DEADLINE)
    [told] = rival.notifications("AUTOMATIC_OFFER")
    assert (settled(rival, "AUTOMATIC_OFFER"), pending(rival)) == ([False], 1)
    rival.ask(
        "mutation ($id: ID!) { reviewAutomaticOffer(id: $id) { id } }",
        id=told["path"].rpartition("/")[2],
    )
    assert (settled(rival, "AUTOMATIC_OFFER"), pending(rival)) == ([True], 0)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"inc": {"quantities": ["100"], "prices": ["450"]}}, "PRICE_TENFOLD"),
        ({"inc": {"quantities": ["100"], "prices": ["449"]}}, None),
        ({"dec": {"quantities": ["100"], "prices": ["5"]}}, "PRICE_TENTH"),
        ({"dec": {"quantities": ["100"], "prices": ["-50"]}}, "SIGN_FLIPPED"),
        ({"noLoadCost": "10"}, "PRICE_TENFOLD"),
    ],
)
def test_irish_data_is_compared_with_that_in_force(trader, change, code):
    trader.submit(COMPLEX, name="ComplexOfferData")
    found = trader.check(COMPLEX | {"tradingDay": DAY} | change, name="ComplexOfferData")
    assert (found["status"], kit.codes(found, "warnings")) == ("VALIDATED", [code] if code else [])
