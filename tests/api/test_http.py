import json
import logging
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.test import Client

from market.models import Membership, Token, User
from market.services.accounts import tokens
from market.services.offers import submitting
from market.web import rate
from market.web.logs import JsonFormatter
from tests import kit

ME = "{ me { username } }"
FLOODS = {
    "aliases in a fragment": (
        "{ ...f } fragment f on Query { "
        + " ".join(f"a{n}: __typename" for n in range(200))
        + " }",
        "aliases",
    ),
    "a fragment that spreads itself": ("{ ...f } fragment f on Query { ...f }", "spreads itself"),
    "doubling fragments": (
        "{ ...f0 } "
        + " ".join(f"fragment f{n} on Query {{ ...f{n + 1} ...f{n + 1} }}" for n in range(60)),
        "fields",
    ),
    "one field many times": ("{ " + "me { username } " * 2000 + "}", "fields"),
    "depth": ('{ submission(id: "1") ' + "{ standing " * 25 + "{ id }" + " }" * 26, "deeper"),
    "nesting": ("{ a " * 5000 + "}" * 5000, "deep"),
    "cost": (
        "{ submissions(first: 1000) { edges { node { suggestion { changes { code } } } } } }",
        "costs more",
    ),
    "tokens": ("{ a(b: [" + "1 " * 40_000 + "]) }", "tokens"),
}


@pytest.mark.parametrize("flood", FLOODS)
def test_a_flood_is_refused_with_its_cause(trader, flood):
    query, cause = FLOODS[flood]
    code, message = trader.error(query)
    assert (code, cause in message) == ("BAD_INPUT", True)


@pytest.mark.parametrize(
    "body",
    [
        b" ",
        b"{",
        b"[]",
        b"\xff",
        b'{"query": 1}',
        b"[" * 100_000,
        b'{"query": "{ me }", "variables": {"a": 1e99999999999999999999}}',
        b'{"query": "{ me }", "variables": {"a": NaN}}',
    ],
    ids=range(8),
)
def test_what_is_no_request_is_a_400(trader, body):
    assert trader.client.post("/graphql", body, "application/json").status_code == 400


def test_a_body_past_the_limit(trader, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 10
    assert trader.post(ME).status_code == 413


def test_the_rate_is_limited_for_each_token(trader, rival, monkeypatch):
    monkeypatch.setattr(rate, "requests", rate.Rate(2))
    monkeypatch.setattr(rate, "time", type("Stopped", (), {"time": lambda: 0}))
    assert [trader.post(ME).status_code for _ in range(3)] == [200, 200, 429]
    assert rival.post(ME).status_code == 200


@pytest.mark.parametrize(
    ("error", "code"),
    [(KeyError("price 777.77"), "INTERNAL"), (OperationalError("price 777.77"), "UNAVAILABLE")],
)
def test_our_own_faults_are_masked_and_logged_with_the_request_id(
    trader, monkeypatch, caplog, error, code
):
    def fail(*args, **kwargs):
        raise error

    monkeypatch.setattr(submitting, "judge_offers", fail)
    caplog.handler.setFormatter(JsonFormatter())
    with caplog.at_level(logging.INFO):
        response = trader.post(kit.submission_of(), input=kit.offer(up="777.77 800"))
    assert response.json()["errors"][0]["extensions"]["code"] == code
    logged = json.loads(caplog.text.splitlines()[0])
    assert (logged["request_id"], "submitting.py" in str(logged["stack"])) == (
        response["X-Request-Id"],
        True,
    )
    assert "777.77" not in response.text + caplog.text


def test_a_session_needs_the_csrf_header_and_get_never_mutates(trader):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(trader.user, "django.contrib.auth.backends.ModelBackend")
    assert kit.Api(browser).post(ME).status_code == 403
    csrf = browser.get("/").cookies["csrftoken"].value
    assert (
        browser.post(
            "/graphql", {"query": ME}, "application/json", headers={"X-CSRFToken": csrf}
        ).status_code
        == 200
    )
    assert (
        browser.get("/graphql", {"query": "mutation { markNotificationsRead }"}).status_code == 405
    )


def test_a_token_is_stored_hashed_and_can_be_read_only_and_revoked(trader):
    browser = trader.logged_in()
    create = 'mutation { createToken(name: "bot", readOnly: true) { secret token { id } } }'
    assert trader.error(create)[0] == "FORBIDDEN"
    made = browser.ask(create)
    assert made["secret"] not in str(list(Token.objects.values()))
    reader = kit.Api.with_token(made["secret"])
    assert reader.check(kit.offer())["status"] == "VALIDATED"
    assert reader.post(kit.submission_of(), input=kit.offer()).status_code == 403
    assert reader.client.post("/entsoe/bids", b"<a/>", "application/xml").status_code == 403
    browser.ask("mutation ($id: ID!) { revokeToken(id: $id) { id } }", id=made["token"]["id"])
    assert reader.error(ME) == ("UNAUTHENTICATED", "The token has been revoked.")


def test_a_token_expires_by_real_time(trader):
    kit.set_time("2099-01-01T00:00Z")
    assert trader.ask(ME)
    Token.objects.update(expires_at=tokens.real_time() - timedelta(seconds=1))
    assert trader.error(ME)[1] == "The token has expired."


def test_roles_are_per_participant(market, operator):
    both = kit.Api.of("both", ALPHA="VIEWER", BETA="TRADER")
    assert both.submit(kit.offer("RIVAL"))["status"] == "VALIDATED"
    for api in (both, operator):
        assert api.error(kit.submission_of(), input=kit.offer())[0] == "FORBIDDEN"


def test_removing_a_role_or_a_user_ends_access_at_once(trader):
    trader.submit(kit.offer())
    ways = [trader, trader.logged_in()]
    Membership.objects.all().delete()
    assert (trader.post(ME).status_code, ways[1].effective()) == (401, None)
    User.objects.update(is_active=False)
    assert [way.post(ME).status_code for way in ways] == [401, 401]


def test_notifications_are_read_by_each_user(trader, viewer):
    trader.submit(kit.offer(up="2 1"))
    assert trader.ask("mutation { markNotificationsRead }") == 0
    assert viewer.ask("{ me { unreadNotifications } }") == {
        "unreadNotifications": viewer.ask("{ notifications { totalCount } }")["totalCount"]
    }


def test_metrics_are_the_operators(trader, operator):
    trader.submit(kit.offer())
    kit.set_time("2026-06-09T16:47+03:00")
    assert trader.client.get("/metrics").status_code == 403
    text = operator.client.get("/metrics").text
    assert 'offerbook_submissions_total{kind="ENERGY",status="VALIDATED"} 1.0' in text
    assert "offerbook_seal_overdue_seconds 12" in text
    assert [trader.client.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]


def test_an_empty_operation_name_is_none(trader):
    answer = trader.client.get("/graphql", {"query": "{ me { username } }", "operationName": ""})
    assert answer.json() == {"data": {"me": {"username": "trader"}}}
