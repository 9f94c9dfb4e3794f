"""What a request must bring to be heard, and how often it may come."""

import pytest
from django.test import Client

from market.services.accounts import tokens
from market.web import rate
from tests import kit
from tests.access.logins import ME


@pytest.fixture
def market(participants):
    """With no entities."""


@pytest.fixture
def once_a_minute(market, monkeypatch):
    monkeypatch.setattr(rate, "requests", rate.Rate(1))
    monkeypatch.setattr(rate, "time", type("Stopped", (), {"time": lambda: 0}))


@pytest.mark.parametrize(
    ("header", "answer"),
    [
        ("Bearer {}", "trader"),
        ("bearer  {} ", "trader"),
        ("Basic {}", "Send the header"),
        ("Bearer  ", "Send the header"),
        ("Bearer {}x", "not known"),
    ],
)
def test_a_header_with_a_token_is_judged_alone_whatever_login_comes_with_it(
    trader, rival, header, answer
):
    headers = {"Authorization": header.format(tokens.issue(trader.user, name="another")[1])}
    assert answer in rival.logged_in().client.get("/graphql", {"query": ME}, headers=headers).text


@pytest.mark.parametrize(
    ("query", "status"),
    [
        ("{ __typename }", 200),
        ("mutation { __typename }", 200),
        ("{ __typename market { isSandbox } }", 401),
        ("{ __typename: market { isSandbox } }", 401),
        ("{ ... { market { isSandbox } } }", 401),
        ("{ ...__f } fragment __f on Query { market { isSandbox } }", 401),
    ],
)
def test_nothing_passes_for_a_question_about_the_schema(market, client, query, status):
    answer = kit.Api(client).post(query)
    assert (answer.status_code, "errors" in answer.json()) == (status, status != 200)


@pytest.mark.parametrize(("name", "status"), [("open", 200), ("closed", 401)])
def test_it_is_the_operation_that_runs_which_is_judged(market, client, name, status):
    query = "query open { __typename } query closed { market { isSandbox } }"
    answer = client.get("/graphql", {"query": query, "operationName": name})
    assert (answer.status_code, "errors" in answer.json()) == (status, status != 200)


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


def test_the_rate_is_limited_for_each_token_and_each_login(trader, rival, once_a_minute):
    second = kit.Api.with_token(tokens.issue(trader.user, name="second")[1])
    for api in (trader, second, trader.logged_in(), rival.logged_in()):
        assert [api.post(ME).status_code for _ in range(2)] == [200, 429]


@pytest.mark.parametrize("headers", [{}, {"Authorization": "Bearer guess"}], ids=["none", "wrong"])
def test_and_with_neither_for_each_address(once_a_minute, headers):
    for address in ("192.0.2.1", "192.0.2.2"):
        stranger = kit.Api(Client(headers=headers, REMOTE_ADDR=address))
        assert [stranger.post(ME).status_code for _ in range(2)] == [401, 429]


def test_pages_forbid_framing_inline_scripts_and_caching(trader):
    response = trader.logged_in().client.get("/board")
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(
        response["Content-Security-Policy"].split("; ")
    )
    assert response["Cache-Control"] == "no-store"


@pytest.mark.parametrize("name", [None, "Third"])
def test_a_request_that_chooses_no_operation_runs_none(market, client, name):
    asked = {"query": "query Public { __typename } query Own " + ME, "operationName": name}
    answer = client.post("/graphql", asked, "application/json").json()
    assert ("data" in answer, "must name one" in answer["errors"][0]["message"]) == (False, True)
