"""Who hears of what on an event stream, and for how long."""

import asyncio
from datetime import date
from types import SimpleNamespace

import pytest
from django.contrib.sessions.models import Session

from market.models import Event, EventKind, Membership, Token, User
from market.plumbing import events
from market.web import streams
from tests import kit
from tests.access.logins import enrol
from tests.access.test_notifications import tell
from tests.api.test_events import EVENTS, ask, payloads

NEWS = "subscription { events { kind submission { entity } notification { title } } }"
LONG_AGO = kit.instant("2020-01-01T00:00Z")


@pytest.fixture
def market(participants):
    """With no entities."""


class Worker:
    """A server's streams, with the test in the place of the thread that reads for them."""

    def __init__(self, loop):
        self.loop, self.seconds, self.serving = loop, 1000, {}
        self.streams = streams.Streams()
        self.streams._loop = loop

    def follow(self, api, query=NEWS, **variables):
        """A list that grows by what the stream is told: events, or the code of its last error."""
        subscriber, heard = ask(api, query, **variables).subscriber, []

        async def write(chunk):
            for told in payloads(chunk):
                heard.append(
                    told["errors"][0]["extensions"]["code"]
                    if "errors" in told
                    else told["data"]["events"]
                )

        serving = self.streams.serve(subscriber, write, self.loop.create_future())
        self.serving[subscriber] = self.loop.create_task(serving)
        self.settle()
        return heard

    def poll(self, after_seconds=0):
        self.seconds += after_seconds
        self.streams._read_for(self.open())
        self.settle()

    def open(self):
        return [subscriber for subscriber, task in self.serving.items() if not task.done()]

    def settle(self):
        for _ in range(10):
            self.loop.run_until_complete(asyncio.sleep(0))


@pytest.fixture
def worker(monkeypatch):
    worker = Worker(asyncio.new_event_loop())
    monkeypatch.setattr(streams, "time", SimpleNamespace(monotonic=lambda: worker.seconds))
    yield worker
    worker.streams.close()
    worker.settle()
    worker.loop.close()


def kinds(heard):
    return [event["kind"] for event in heard]


def test_nobody_follows_without_a_login(market, client):
    assert ask(kit.Api(client)).status_code == 401


def test_streams_that_share_a_worker_each_hear_their_own(worker, trader, viewer, rival, operator):
    outsider = kit.Api.of("outsider")
    heard = [worker.follow(api) for api in (operator, trader, viewer, rival, outsider)]
    trader.submit(kit.offer("OURS"))
    rival.submit(kit.offer("THEIRS"))
    worker.poll()
    entities = [
        [e["submission"]["entity"] for e in one if e["kind"] == "SUBMISSION"] for one in heard
    ]
    assert entities == [["OURS", "THEIRS"], ["OURS"], ["OURS"], ["THEIRS"], []]
    assert [kinds(one).count("NOTIFICATION") for one in heard] == [0, 1, 1, 1, 0]


@pytest.mark.parametrize(
    ("happen", "hearers"),
    [
        pytest.param(lambda: tell("ALPHA"), [1, 1, 0, 0], id="a participant's"),
        pytest.param(lambda: tell(user="trader"), [1, 0, 0, 0], id="a user's"),
        pytest.param(tell, [0, 0, 0, 1], id="the operators'"),
        pytest.param(
            lambda: events.of_days(EventKind.SEAL, [date(2026, 6, 10)]),
            [1, 1, 1, 1],
            id="everyone's",
        ),
    ],
)
def test_news_moves_only_the_streams_and_cursors_of_those_it_is_for(
    worker, trader, viewer, rival, operator, happen, hearers
):
    apis = trader, viewer, rival, operator
    heard = [worker.follow(api) for api in apis]
    happen()
    worker.poll()
    assert list(map(len, heard)) == hearers
    assert [api.ask("{ eventCursor }") != "beginning" for api in apis] == hearers


def test_streams_that_catch_up_together_each_hear_their_own(worker, trader, rival, operator):
    worker.follow(operator)
    tell("ALPHA")
    worker.poll()
    heard = [worker.follow(api, EVENTS, after="beginning") for api in (trader, rival)]
    worker.poll()
    assert list(map(kinds, heard)) == [["NOTIFICATION"], []]


def test_each_stream_gets_the_answer_to_its_own_question_as_its_own_user(worker, trader, viewer):
    query = "subscription { events { notification { read } } }"
    heard = [
        worker.follow(trader, query),
        worker.follow(viewer, query),
        worker.follow(trader, "subscription { events { kind } }"),
    ]
    tell("ALPHA")
    trader.ask("mutation { markNotificationsRead }")
    worker.poll()
    assert heard == [
        [{"notification": {"read": True}}],
        [{"notification": {"read": False}}],
        [{"kind": "NOTIFICATION"}],
    ]


def test_an_event_that_went_astray_would_come_empty(trader, rival):
    trader.submit(kit.offer())
    told = payloads(ask(rival, NEWS).subscriber.tell(list(Event.objects.all())))
    assert [tuple(one["data"]["events"].values()) for one in told] == [
        ("SUBMISSION", None, None),
        ("NOTIFICATION", None, None),
    ]


ENDED, CHANGED = "UNAUTHENTICATED", "FORBIDDEN"
CHANGES = {
    "revoked": (lambda user: user.tokens.update(revoked_at=LONG_AGO), ENDED, None),
    "expired": (lambda user: user.tokens.update(expires_at=LONG_AGO), ENDED, None),
    "logged out": (lambda user: Session.objects.all().delete(), None, ENDED),
    "timed out": (lambda user: Session.objects.update(expire_date=LONG_AGO), None, ENDED),
    "new password": (lambda user: User.objects.update(password="!"), None, ENDED),
    "deactivated": (lambda user: User.objects.update(is_active=False), ENDED, ENDED),
    "another role": (lambda user: Membership.objects.update(role="VIEWER"), CHANGED, CHANGED),
    "made operator": (lambda user: User.objects.update(is_operator=True), CHANGED, CHANGED),
}


@pytest.mark.parametrize("name", CHANGES)
def test_a_stream_ends_with_its_token_login_or_role_and_hears_nothing_after(worker, trader, name):
    change, *ends = CHANGES[name]
    heard = [worker.follow(api) for api in (trader, trader.logged_in())]
    worker.poll()
    change(trader.user)
    tell("ALPHA")
    worker.poll()
    news = {"kind": "NOTIFICATION", "submission": None, "notification": {"title": "News"}}
    assert heard == [[end or news] for end in ends]
    assert len(worker.open()) == ends.count(None)


def test_a_quiet_stream_is_asked_about_twice_a_second(worker, trader):
    heard = worker.follow(trader)
    worker.poll()
    Token.objects.update(revoked_at=LONG_AGO)
    worker.poll(after_seconds=0.5)
    assert heard == []
    worker.poll(after_seconds=0.1)
    assert heard == [ENDED]


def test_a_stream_ends_if_the_market_is_restored_to_before_its_place(worker, trader):
    tell("ALPHA")
    heard = worker.follow(trader)
    Event.objects.all().delete()
    worker.poll()
    assert heard == ["BAD_INPUT"]


def test_a_token_sent_from_a_browser_outlasts_its_login(worker, trader):
    trader.client.force_login(trader.user, "django.contrib.auth.backends.ModelBackend")
    heard = worker.follow(trader)
    Session.objects.all().delete()
    worker.poll()
    assert heard == []


def test_a_login_by_password_alone_hears_no_more_once_a_code_is_needed(
    worker, trader, viewer, quick_hashes
):
    thief, owner = trader.logged_in(), trader.logged_in()
    # An enrolment that is only begun ends nothing.
    viewer.logged_in().client.get("/second-factor/")
    heard = [worker.follow(api) for api in (thief, trader, viewer.logged_in())]
    enrol(owner.client)
    heard.append(worker.follow(owner))
    worker.poll()
    assert heard == [[CHANGED], [], [], []]
    assert ask(thief).status_code == 401
