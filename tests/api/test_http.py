import json
import logging

import pytest
from django.db import OperationalError

from market.services.offers import submitting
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


def test_metrics_and_readiness_tell_of_an_overdue_seal(trader, operator):
    trader.submit(kit.offer())
    kit.set_time("2026-06-09T16:47+03:00")
    text = operator.client.get("/metrics").text
    assert 'offerbook_submissions_total{kind="ENERGY",status="VALIDATED"} 1.0' in text
    assert "offerbook_seal_overdue_seconds 12" in text
    assert [trader.client.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]


def test_an_empty_operation_name_is_none(trader):
    answer = trader.client.get("/graphql", {"query": "{ me { username } }", "operationName": ""})
    assert answer.json() == {"data": {"me": {"username": "trader"}}}


@pytest.mark.parametrize(
    ("accept", "kind"),
    [
        ("text/event-stream, application/json", "application/json"),
        ("text/event-stream, */*", "application/json"),
        ("text/event-stream", "text/event-stream"),
    ],
)
def test_a_single_answer_is_json_for_whoever_accepts_it(trader, accept, kind):
    answer = trader.client.get("/graphql", {"query": ME}, headers={"Accept": accept})
    assert answer["Content-Type"] == f"{kind}; charset=utf-8"


@pytest.mark.parametrize(
    "query", ["{}", "mutation ($input: EnergyOfferInput!) { submitEnergyOffer(input: $input) {} }"]
)
def test_a_request_that_selects_nothing_is_refused_and_not_run(trader, query):
    answer = trader.post(query, input=kit.offer())
    assert (answer.status_code, list(answer.json())) == (200, ["errors"])
    assert trader.ask("{ submissions { totalCount } }") == {"totalCount": 0}
