import csv

import pytest

from market.models import Approval, Document
from tests import kit
from tests.kit import DAY, DEADLINE, codes, curve, nodes, upload

APPLY = "mutation ($e: String!, $why: String!, $d: [FileInput!]!) { applyForIndivisibleSteps(entity: $e, justification: $why, documents: $d) { id documents { id name } } }"
APPROVE = "mutation ($id: ID!, $day: Date!) { approveIndivisibleSteps(id: $id, validFrom: $day) { status } }"
REFUSE = "mutation ($id: ID!, $why: String!) { refuseIndivisibleSteps(id: $id, reason: $why) { status } }"
REVOKE = 'mutation ($id: ID!, $day: Date!) { revokeIndivisibleSteps(id: $id, revokedFrom: $day, reason: "Rebuilt") { status } }'
OFFERS = "bookDigest offers { edges { node { entity product curves { period startsAt quantities indivisible } } } }"
BALANCING = f"query ($day: Date!, $process: BalancingProcess!) {{ balancingFeed(day: $day, process: $process) {{ {OFFERS} }} }}"
RUN = f"mutation ($day: Date!, $kind: RunKind!, $from: Int) {{ startSchedulingRun(day: $day, kind: $kind, fromPeriod: $from) {{ id bookDigest feed {{ {OFFERS} }} }} }}"
EVIDENCE = [upload("<script>", "../plans/furnace.html")]


def curves_of(feed, entity, product="ENERGY"):
    [found] = [
        row for row in nodes(feed["offers"]) if (row["entity"], row["product"]) == (entity, product)
    ]
    return found["curves"]


def energy(price="200", indivisible="10"):
    return {
        "entity": "LOAD",
        "day": DAY,
        "curves": [curve("UP", "30", price, 1, 8, indivisible=[indivisible])],
    }


def test_a_load_portfolio_from_application_to_the_mfrr_feed(trader, operator, rival):
    assert codes(trader.check(energy())) == ["INDIVISIBLE_NOT_ALLOWED"]
    applied = trader.ask(APPLY, e="load", why="Furnaces are on or off.", d=EVIDENCE)
    [document] = applied["documents"]
    fetch = "query ($id: ID!) { document(id: $id) { content } }"
    assert [kit.downloaded(api.ask(fetch, id=document["id"])) for api in (trader, operator)] == [
        b"<script>"
    ] * 2
    assert (document["name"], rival.error(fetch, id=document["id"])[0]) == (
        "furnace.html",
        "NOT_FOUND",
    )
    assert "applied for" in operator.notifications("APPROVAL")[0]["title"]
    operator.ask(APPROVE, id=applied["id"], day=DAY)
    assert trader.notifications("APPROVAL")[0]["text"] == f"From {DAY}."

    capacity = {
        "entity": "LOAD",
        "day": DAY,
        "product": "MFRR",
        "curves": [curve("UP", "20", "4", 1, 8)],
    }
    assert codes(trader.submit(capacity, name="CapacityOffer")) == []
    rejected = trader.submit(energy(price="200.001"))
    repair = "query ($id: ID!) { submission(id: $id) { suggestion { offer { curves { direction fromPeriod toPeriod quantities prices indivisible } } } } }"
    assert codes(rejected) == ["PRICE_PRECISION"]
    assert (
        codes(
            trader.submit(energy() | trader.ask(repair, id=rejected["id"])["suggestion"]["offer"])
        )
        == []
    )

    assert operator.error(BALANCING, day=DAY, process="MFRR")[0] == "CONFLICT"
    kit.set_time(DEADLINE)
    manual = curves_of(operator.ask(BALANCING, day=DAY, process="MFRR"), "LOAD")
    assert [one["indivisible"] for one in manual] == [["10"]] * 8
    assert nodes(operator.ask(BALANCING, day=DAY, process="AFRR")["offers"]) == []
    assert len(curves_of(operator.ask(RUN, day=DAY, kind="ISP1")["feed"], "LOAD", "MFRR")) == 8


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"e": "GAS"}, "Only load portfolios and pumping"),
        ({"e": "RIVAL"}, "no entity"),
        ({"why": " "}, "justification"),
        ({"d": []}, "attach 1 to 5"),
        ({"d": [upload("")]}, "is empty"),
        ({"d": [{"name": "a", "content": "?"}]}, "not base64"),
        (
            {"d": lambda: [*EVIDENCE, upload(b"x" * (10 * 1024 * 1024 + 1), "big.pdf")]},
            "'big.pdf' is larger than 10 MB",
        ),
    ],
)
def test_a_wrong_application_is_refused_whole(trader, change, cause):
    given = {name: value() if callable(value) else value for name, value in change.items()}
    assert cause in trader.error(APPLY, **{"e": "LOAD", "why": "Because", "d": EVIDENCE} | given)[1]
    assert (Approval.objects.count(), Document.objects.count()) == (0, 0)


def test_refusing_needs_a_reason_and_revoking_tells_what_no_longer_fits(trader, operator):
    first = trader.ask(APPLY, e="LOAD", why="Because", d=EVIDENCE)["id"]
    assert trader.error(APPLY, e="LOAD", why="Again", d=EVIDENCE)[0] == "CONFLICT"
    assert "needs a reason" in operator.error(REFUSE, id=first, why=" ")[1]
    operator.ask(REFUSE, id=first, why="No evidence")
    assert "cannot become approved" in operator.error(APPROVE, id=first, day=DAY)[1]
    second = trader.ask(APPLY, e="LOAD", why="Again", d=EVIDENCE)["id"]
    operator.ask(APPROVE, id=second, day=kit.DAY_BEFORE)
    trader.submit(energy())
    operator.ask(REVOKE, id=second, day=DAY)
    assert "indivisible part without" in trader.notifications("NO_LONGER_FITS")[0]["text"]
    assert codes(trader.check(energy() | {"day": kit.DAY_BEFORE})) == []


def test_each_run_gets_its_periods_from_the_same_book(trader, operator):
    trader.submit(kit.offer())
    assert operator.error(RUN, day=DAY, kind="ISP1")[0] == "CONFLICT"
    kit.set_time(DEADLINE)
    runs = [operator.ask(RUN, day=DAY, kind=kind) for kind in ("ISP1", "ISP2", "ISP3")]
    runs.append(operator.ask(RUN, day=DAY, kind="AD_HOC", **{"from": 90}))
    assert [curves_of(run["feed"], "GAS")[0]["period"] for run in runs] == [1, 1, 49, 90]
    assert len({run["bookDigest"] for run in runs}) == 1
    assert operator.ask(RUN, day=DAY, kind="ISP1")["id"] == runs[0]["id"]
    assert operator.error(RUN, day=DAY, kind="AD_HOC", **{"from": 97})[0] == "BAD_INPUT"


def test_a_day_of_half_hours_is_fed_per_quarter_hour(trader, tmp_path):
    kit.set_time("2025-06-09T10:00Z")
    curves = [curve(d, "400", str(p), p, p) for d in ("UP", "DOWN") for p in range(1, 49)]
    trader.submit({"entity": "GAS", "day": "2025-06-10", "curves": curves})
    kit.set_time("2025-06-09T15:00Z")
    assert (
        kit.run("export_feed", "2025-06-10", "mFRR", "--output", tmp_path / "feed.csv").status == 0
    )
    rows = [
        r
        for r in csv.DictReader((tmp_path / "feed.csv").read_text().splitlines())
        if (r["entity"], r["direction"]) == ("GAS", "UP")
    ]
    assert [row["price_eur"] for row in rows] == [f"{p}.00" for p in range(1, 49) for _ in "12"]
    assert (rows[1]["starts_at"], rows[1]["period"]) == ("2025-06-09T22:15:00+00:00", "2")
    kit.run("export_feed", "2025-06-10", "mFRR", "--period", 4, "--output", tmp_path / "feed.csv")
    rows = csv.DictReader((tmp_path / "feed.csv").read_text().splitlines())
    assert {(r["period"], r["price_eur"]) for r in rows if r["entity"] == "GAS"} == {("4", "2.00")}
