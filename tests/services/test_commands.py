import json

import pytest

from market.models import Installation, Submission
from tests import kit
from tests.api.test_submitting import TABLE
from tests.formats.test_entsoe import document, whole_day


@pytest.fixture
def table(tmp_path):
    (tmp_path / "offers.csv").write_text(TABLE)
    return tmp_path / "offers.csv"


def test_verdicts_read_well_and_a_rejection_is_status_1(trader, table):
    ran = kit.run("submit_offers", table)
    assert (ran.status, ran.out.splitlines()) == (
        1,
        [
            "VALIDATED  GAS, Wednesday 10 June 2026",
            "REJECTED   WIND, Wednesday 10 June 2026",
            "    TOTAL_ABOVE_CAPACITY (Article 12.1) upward, periods 1–4, step 2: The curve totals 95 MW; it must not exceed the registered 90 MW. [row 5]",
            "",
            "1 validated, 1 rejected.",
        ],
    )
    sent = kit.nodes(
        trader.ask("{ submissions { edges { node { onBehalf submittedBy document { id } } } } }")
    )[0]
    assert (sent["onBehalf"], sent["submittedBy"]) == (True, "the operator")
    assert (
        trader.error("query ($id: ID!) { document(id: $id) { name } }", id=sent["document"]["id"])[
            0
        ]
        == "NOT_FOUND"
    )


def test_a_dry_run_as_json(market, table):
    found = json.loads(kit.run("submit_offers", table, "--dry-run", "--json").out)["offers"]
    assert [(o["entity"], o["mode"], o["day"], o["status"]) for o in found] == [
        ("GAS", None, kit.DAY, "VALIDATED"),
        ("WIND", None, kit.DAY, "REJECTED"),
    ]
    assert (found[1]["grounds"][0]["found"], Submission.objects.count()) == ("95", 0)


def test_a_bid_document_is_answered_with_an_acknowledgement(market, tmp_path):
    for content, status, code in [(document(*whole_day()), 0, "A01"), (b"<a/>", 2, "A02")]:
        (tmp_path / "bids.xml").write_bytes(content)
        ran = kit.run("submit_offers", tmp_path / "bids.xml")
        assert (ran.status, ran.out.startswith("<?xml"), f"<code>{code}</code>" in ran.out) == (
            status,
            True,
            True,
        )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["submit_offers", "no-such-file.csv"], "No such file"),
        (["submit_offers", "."], "Is a directory"),
        (["create_token", "--participant", "\x1b[2J"], r"no participant '\x1b[2J'"),
        (["export_offers", kit.DAY, "--output", "a.pdf"], ".csv or .xlsx"),
        (["export_offers", "2020-01-01", "--output", "a.csv"], "No offer counts"),
        (["export_feed", kit.DAY, "ISP1", "--output", "a.csv"], "no sealed book"),
        (["restore", __file__], "not a backup"),
        (["serve", "--port", "99999"], "Cannot listen"),
    ],
)
def test_a_users_mistake_is_status_2(market, arguments, cause):
    ran = kit.run(*arguments)
    assert (ran.status, cause in ran.err) == (2, True)


def test_a_real_market_keeps_real_time_and_never_becomes_a_sandbox(db):
    assert "offerbook init" in kit.run("close_gates").err
    Installation.objects.create()
    assert "Only a sandbox" in kit.run("set_clock", kit.OPEN).err
    assert "Only a new one" in kit.run("init", "--sandbox").err
