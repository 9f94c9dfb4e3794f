"""What a stream is told. Real streams are in journeys/test_streams.py."""

import json
import re

import pytest

from market.models import CalendarParameters
from market.plumbing import events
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


def test_a_subscription_needs_a_stream_and_a_query_may_have_one(trader):
    assert ask(trader, accept="application/json").status_code == 406
    assert payloads(ask(trader, "{ me { username } }").content) == [
        {"data": {"me": {"username": "trader"}}}
    ]
