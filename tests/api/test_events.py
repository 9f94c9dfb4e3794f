"""What a stream is told. Real streams are in journeys/test_streams.py."""

import json
import re

import pytest

from market.models import CalendarParameters, Membership, Token, User
from market.plumbing import events
from market.web.subscribers import no_longer_admitted
from tests import kit
from tests.kit import DAY, DAY_AFTER, offer

EVENTS = """subscription ($after: String) { events(after: $after) {
  cursor kind day submission { id status } notification { topic } dispatchDay { gateClosesAt } } }"""


def ask(api, query=EVENTS, accept="text/event-stream", headers=None, **variables):
    body = {"query": query, "variables": variables}
    return api.client.post(
        "/graphql", body, "application/json", headers={"Accept": accept, **(headers or {})}
    )


def payloads(chunk):
    return [json.loads(data) for data in re.findall(r"^data: (.+)$", chunk.decode(), re.MULTILINE)]


def told(subscriber):
    last = events.last_position()
    found, subscriber.position = events.between(subscriber.actor, subscriber.position, last, 100)
    return [payload["data"]["events"] for payload in payloads(subscriber.tell(found))]


def kinds(heard):
    return [(e["kind"], e["notification"] and e["notification"]["topic"]) for e in heard]


def test_each_hears_what_is_in_its_sight(trader, viewer, rival, operator):
    trader.submit(offer())
    ours, theirs, all_offers = (ask(api).subscriber for api in (viewer, rival, operator))
    cursor = rival.ask("{ eventCursor }")
    sent = [trader.submit(offer()), trader.submit(offer(up="2 1"))]
    assert (told(theirs), rival.ask("{ eventCursor }")) == ([], cursor)
    heard = told(ours)
    assert kinds(heard) == [
        ("SUBMISSION", None),
        ("SUBMISSION", None),
        ("NOTIFICATION", "REJECTION"),
    ]
    assert [e["submission"]["id"] for e in heard[:2]] == [one["id"] for one in sent]
    assert told(all_offers) == heard[:2]

    kit.run("extend_deadline", DAY, "2026-06-09T18:00+03:00", "--reason", "An outage")
    notice, moved = told(theirs)
    assert kinds([notice, moved]) == [("NOTIFICATION", "DEADLINE_EXTENDED"), ("DEADLINE", None)]
    assert (moved["day"], moved["dispatchDay"]["gateClosesAt"]) == (
        DAY,
        "2026-06-09T15:00:00+00:00",
    )
    kit.set_time("2026-06-09T18:00+03:00")
    kit.run("close_gates")
    heard = told(theirs)
    assert (kinds(heard), heard[-1]["day"]) == ([("NOTIFICATION", "BREACH"), ("SEAL", None)], DAY)


def test_an_edit_of_the_calendar_tells_of_each_deadline_that_it_moves(trader):
    subscriber = ask(trader).subscriber
    kit.edit(
        CalendarParameters(
            valid_from=kit.instant(DAY_AFTER).date(),
            gate_closes_at=kit.instant("2026-01-01T17:00").time(),
        )
    )
    days = [e["day"] for e in told(subscriber) if e["kind"] == "DEADLINE"]
    assert days[:2] == [DAY_AFTER, "2026-06-12"]


def test_a_cursor_gives_all_that_came_after_it(trader):
    beginning = trader.ask("{ eventCursor }")
    for _ in range(3):
        trader.submit(offer())
    whole = told(ask(trader, after=beginning).subscriber)
    assert len(whole) == 3
    assert told(ask(trader, after=whole[0]["cursor"]).subscriber) == whole[1:]
    resumed = ask(trader, after=beginning, headers={"Last-Event-ID": whole[1]["cursor"]})
    assert told(resumed.subscriber) == whole[2:]
    assert trader.ask("{ eventCursor }") == whole[2]["cursor"]


@pytest.mark.parametrize(
    ("query", "variables"),
    [(EVENTS, {"after": "1"}), (EVENTS, {"after": 1}), ("subscription { nothing }", {})],
)
def test_a_faulty_subscription_gets_its_error_and_ends(trader, query, variables):
    answer = ask(trader, query, **variables)
    assert payloads(answer.content)[0]["errors"][0]["extensions"]["code"] == "BAD_INPUT"
    assert answer.text.endswith("event: complete\ndata:\n\n")


def test_who_may_subscribe_and_how(trader, client):
    assert ask(kit.Api(client)).status_code == 401
    assert ask(trader, accept="application/json").status_code == 406
    assert payloads(ask(trader, "{ me { username } }").content) == [
        {"data": {"me": {"username": "trader"}}}
    ]


LONG_AGO = kit.instant("2020-01-01T00:00Z")


@pytest.mark.parametrize(
    ("change", "of_the_token", "of_the_login"),
    [
        (lambda login: Token.objects.update(revoked_at=LONG_AGO), "UNAUTHENTICATED", None),
        (lambda login: Token.objects.update(expires_at=LONG_AGO), "UNAUTHENTICATED", None),
        (lambda login: login.client.logout(), None, "UNAUTHENTICATED"),
        (lambda login: User.objects.update(password="!"), None, "UNAUTHENTICATED"),
        (lambda login: User.objects.update(is_active=False), "UNAUTHENTICATED", "UNAUTHENTICATED"),
        (lambda login: Membership.objects.update(role="VIEWER"), "FORBIDDEN", "FORBIDDEN"),
        (lambda login: User.objects.update(is_operator=True), "FORBIDDEN", "FORBIDDEN"),
    ],
)
def test_a_stream_ends_with_its_token_login_or_role(trader, change, of_the_token, of_the_login):
    login = trader.logged_in()
    both = [ask(trader).subscriber, ask(login).subscriber]
    assert no_longer_admitted(both) == {}
    change(login)
    ended = no_longer_admitted(both)
    assert [one in ended and ended[one].code for one in both] == [
        of_the_token or False,
        of_the_login or False,
    ]
