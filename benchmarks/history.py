"""Reading with a week of history and with a year: the API, and the admin's lists."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from statistics import median

from benchmarks import workload
from benchmarks.books import populated
from benchmarks.report import report, timed
from benchmarks.site import Client, Server, Site

READS = {
    "day board": """{ positions(day: "DAY", first: 1000) { edges { node {
      registration { entity mode participant } product state outlook
      lastAttempt { id warnings { code } }
      effectiveOffer { id automatic coverage { direction fromPeriod toPeriod origin } }
    } } } }""",
    "rejection list": """{ submissions(filter: {status: REJECTED}) { totalCount edges { node {
      id entity day receivedAt submittedBy grounds { message } standing { id receivedAt }
    } } } }""",
    "one offer": """{ effectiveOffer(entity: "UNIT-00000", day: "DAY") {
      curves { period direction origin quantities prices } } }""",
}
ADMIN_PAGES = {
    "the operator's day": "",
    "submissions": "market/submission/",
    "rejected submissions": "market/submission/?status__exact=REJECTED",
    "an entity's submissions": f"market/submission/?q={workload.unit(7)}",
    "books": "market/book/",
    "sealed offers": "market/bookentry/",
    "breaches": "market/bookentry/?is_breach__exact=1",
    "an entity's sealed offers": f"market/bookentry/?q={workload.unit(7)}",
}
LOG_IN = """
from django.test import Client
from market.models import User
browser, user = Client(), User.objects.create(username="timer", is_operator=True)
browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
print(browser.session.session_key)
"""


def readings(new_site: Callable[[], Site]) -> None:
    sites = [populated(new_site(), 200, days) for days in (7, 365)]
    with ExitStack() as stack:
        servers = [stack.enter_context(site.serve("--workers", 1)) for site in sites]
        clients = [Client(server.port, server.site.token("P0")) for server in servers]
        for name, text in READS.items():
            query = text.replace("DAY", workload.DAY)
            week, year = _in_turns([partial(client.ask, query) for client in clients])
            report(f"Reading: {name}", _both(week, year), "1.5 times", year <= 1.5 * week)
        operators = list(map(_logged_in, servers))
        for name, path in ADMIN_PAGES.items():
            week, year = _in_turns([partial(_open, client, path) for client in operators])
            report(f"Admin: {name}", _both(week, year), "1 s", year < 1000)


def _in_turns(askings: Sequence[Callable[[], object]]) -> list[float]:
    turns = [list(map(timed, askings)) for _ in range(20)]
    return [median(taken[5:]) * 1000 for taken in zip(*turns, strict=True)]


def _both(week: float, year: float) -> str:
    return f"{week:.0f} ms with a week, {year:.0f} ms with a year"


def _logged_in(server: Server) -> Client:
    client = Client(server.port)
    session = server.site.run("shell", "--verbosity=0", "--command", LOG_IN)
    client.headers["Cookie"] = f"sessionid={session}"
    return client


def _open(client: Client, path: str) -> None:
    status, _ = client.request("GET", f"/admin/{path}")
    if status != 200:
        raise RuntimeError(f"/admin/{path} answered {status}")
