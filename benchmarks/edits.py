"""How long another participant waits while the registry is edited under 1,000 open offers."""

import base64
import json
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle
from statistics import median

import httpx

from benchmarks import workload
from benchmarks.books import populated
from benchmarks.drill.audit import rows
from benchmarks.report import report, timed
from benchmarks.site import Client, Site, request_body
from benchmarks.submitting import send

OPEN_OFFERS, USUAL_ROUNDS = 1_000, 60
PASSWORD = "made up for a benchmark"
ADD_OPERATOR = f"""
from market.models import User
user = User(username="operator", is_operator=True)
user.set_password({PASSWORD!r})
user.save()
"""
APPLY = """mutation { applyForIndivisibleSteps(
  entity: "LOAD", justification: "Made up.", documents: [{name: "a.txt", content: "YQ=="}]
) { id } }"""
HELD = {"valid_from": "2020-01-01", "capacity_mw": "400"}
OTHERS = {
    "participants": [{"code": "P1"}],
    "entities": [
        {"code": code, "participant": owner, "kind": kind, "characteristics": [HELD]}
        for code, owner, kind in [
            ("OTHER", "P1", "GENERATING_UNIT"),
            ("LOAD", "P0", "LOAD_PORTFOLIO"),
        ]
    ],
}


def decision(hour: int, maximum: int) -> dict[str, object]:
    """For workload.DAY alone, so that the other participant's offers for the next still pass."""
    dates = {"issued_on": "2026-01-01", "minimum": -9999}
    return {
        "price_limits": [
            dates | {"in_force_from": f"2026-06-09T{hour}:00:00Z", "maximum": maximum},
            dates | {"in_force_from": "2026-06-10T22:00:00Z", "maximum": 9999},
        ]
    }


def waits(site: Site) -> None:
    """One worker, so that the edit and the offers share an interpreter as well as the database."""
    populated(site, 2 * OPEN_OFFERS)
    (site.home / "others.json").write_text(json.dumps(OTHERS))
    site.run("load_market", site.home / "others.json")
    site.run("shell", "--command", ADD_OPERATOR)
    offers = (workload.full_day("OTHER", seed, "2026-06-11") for seed in range(10))
    bodies = cycle([request_body(workload.SUBMIT, input=offer) for offer in offers])
    derated = {"code": workload.unit(0), "characteristics": [HELD | {"capacity_mw": "300"}]}
    with (
        site.serve("--workers", 1) as server,
        Client(server.port, site.token("P0")) as owner,
        Client(server.port, site.token("P1")) as other,
        httpx.Client(base_url=server.url, timeout=600, trust_env=False) as admin,
    ):
        _fill(admin, "/login/", username="operator", password=PASSWORD)

        def wait() -> float:
            return 1000 * timed(partial(send, other, "/graphql", next(bodies)))

        usual = median(wait() for _ in range(USUAL_ROUNDS))
        report("Another's full day, usually", f"{usual:.0f} ms")
        edits: dict[str, Callable[[], object]] = {
            "a unit's capacity": partial(_load, admin, {"entities": [derated]}),
            "an application": partial(owner.ask, APPLY),
            "a decision that all offers fit": partial(_load, admin, decision(20, 5000)),
            "one that none fits": partial(_load, admin, decision(21, 200)),
        }
        for name, edit in edits.items():
            with ThreadPoolExecutor(1) as pool:
                editing = pool.submit(timed, partial(_until_told, site, edit))
                worst = wait()
                while not editing.done():
                    worst = max(worst, wait())
            figure = f"{worst:.0f} ms, {worst / usual:.1f} times; told in {editing.result():.1f} s"
            report(f"  at worst, for {name}", figure, "20 times", worst <= 20 * usual)


def _until_told(site: Site, edit: Callable[[], object]) -> None:
    edit()
    while rows(site, "SELECT id FROM market_recheck"):
        time.sleep(0.2)


def _load(admin: httpx.Client, market: dict[str, object]) -> None:
    _fill(
        admin,
        "/admin/load-registry/",
        previewed=base64.b64encode(json.dumps(market).encode()).decode(),
    )


def _fill(browser: httpx.Client, path: str, **fields: str) -> None:
    if "csrftoken" not in browser.cookies:
        browser.get(path)
    answer = browser.post(
        path, data={"csrfmiddlewaretoken": browser.cookies["csrftoken"], **fields}
    )
    if not answer.is_redirect:
        raise RuntimeError(f"{path} answered {answer.status_code}: {answer.text[-2000:]}")
