"""Who gets what at every address. A new route fails here until it has been decided on."""

import re

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from market.admin import site
from tests.access.logins import ME, enrol

LOGIN, CODE, IN = "/login/", "/login/code/", "let in"
VISITORS = "anonymous", "half logged in", "trader", "operator", "trader's token", "operator's token"
ANYONE = (IN,) * 6
LOGINS = LOGIN, CODE, IN, IN, LOGIN, LOGIN
OPERATORS = LOGIN, CODE, 403, IN, LOGIN, LOGIN
ROUTES = {
    f"GET /graphql?query={ME}": (401, 401, IN, IN, IN, IN),
    f"GET /graphql/?query={ME}": (401, 401, IN, IN, IN, IN),
    "POST /offers": (401, 401, 401, 401, IN, 403),
    "POST /offers?dry_run=true": (401, 401, 401, 401, IN, IN),
    "POST /entsoe/bids": (401, 401, 401, 401, IN, 403),
    "GET /metrics": (401, 401, 401, 401, 403, IN),
    "GET /healthz": ANYONE,
    "GET /readyz": ANYONE,
    "GET /receipt-keys.pem": ANYONE,
    "GET /favicon.ico": ANYONE,
    "GET /login/": ANYONE,
    "GET /password/reset/": ANYONE,
    "GET /password/reset/no/link/": ANYONE,
    "GET /logout/": (405,) * 6,
    "GET /login/code/": (LOGIN, IN, IN, IN, LOGIN, LOGIN),
    "GET /second-factor/": LOGINS,
    "GET /password/": LOGINS,
    "GET /board": LOGINS,
    "GET /admin/": OPERATORS,
    "GET /admin/login/": OPERATORS,
}


@pytest.fixture
def market(participants):
    """With no entities."""


@pytest.fixture
def visitors(trader, operator, for_real, quick_hashes):
    """The half login is an operator's, since that has the most to gain."""
    half, whole = operator.logged_in().client, operator.logged_in().client
    enrol(whole, "operator")
    clients = Client(), half, trader.logged_in().client, whole, trader.client, operator.client
    return dict(zip(VISITORS, clients, strict=True))


def outcome(client, request):
    """An empty body that is refused as such has been let in."""
    method, path = request.split(" ", 1)
    answer = client.generic(method, path)
    target = answer.get("Location", "").partition("?")[0]
    if target == "/admin/login/":
        return outcome(client, f"GET {answer.url}")
    if target in (LOGIN, CODE):
        return target
    return IN if answer.status_code in (200, 302, 400) else answer.status_code


def patterns(parents):
    for pattern in parents:
        if isinstance(pattern, URLResolver):
            yield from (f"{pattern.pattern}{rest}" for rest in patterns(pattern.url_patterns))
        else:
            yield str(pattern.pattern)


def test_every_route_is_decided_on():
    decided = {resolve(request.split()[1].partition("?")[0]).route for request in ROUTES}
    routes = {
        route for route in patterns(get_resolver().url_patterns) if not route.startswith("admin/")
    }
    assert routes - decided == set()


def test_each_visitor_gets_what_was_decided(visitors):
    found = {
        request: tuple(outcome(client, request) for client in visitors.values())
        for request in ROUTES
    }
    assert found == ROUTES


@pytest.mark.parametrize("visitor", ["anonymous", "half logged in", "trader"])
def test_every_route_of_the_admin_turns_away_all_but_the_operator(visitors, visitor):
    routes = set(patterns(site.urls[0])) - {"login/", "logout/"}
    paths = {
        re.sub(r"\(\?P<\w+>(\w*).*?\)|<.*?>", lambda m: m[1] or "1", r).strip("^$") for r in routes
    }
    for path in paths:
        answer = visitors[visitor].post(f"/admin/{path}")
        assert answer.get("Location", "").startswith("/admin/login/"), path


@pytest.mark.parametrize(
    ("path", "onward"),
    [
        ("/board?a=1", "/board%3Fa%3D1"),
        ("/admin/market/", "/admin/market/"),
        ("/admin/login/", "/admin/"),
    ],
)
def test_the_login_remembers_where_its_visitor_was_going(market, client, path, onward):
    assert client.get(path, follow=True).redirect_chain[-1][0] == f"/login/?next={onward}"


def test_the_admins_login_sends_an_operator_on_to_the_admin(operator):
    assert operator.logged_in().client.get("/admin/login/").url == "/admin/"
