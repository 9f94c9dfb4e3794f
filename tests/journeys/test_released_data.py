"""The second promise: what a release stored opens, verifies and reads the same after `init`."""

import json
import re
from dataclasses import dataclass, replace

import httpx
import pytest
from django_otp.oath import totp
from graphql import build_schema

from benchmarks.drill.audit import rows
from benchmarks.site import OFFERBOOK, Client, Site, request_body
from tests import kit
from tests.access import test_rival
from tests.api import test_feeds, test_ireland, test_standing, walk
from tests.formats.test_entsoe import document, whole_day
from tests.formats.workbooks import cells_of, xlsx
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE

pytestmark = pytest.mark.long

ADD_TRADER = f"""
from market.models import Membership, User
user = User(username="trader")
user.set_password({kit.PASSWORD!r})
user.save()
Membership.objects.create(user=user, participant_id="ALPHA", role="TRADER")
"""
RECEIPTS = "{ submissions { edges { node { receipt { name content } } } } }"
HEADER = ["entity", "day", "period", "direction", "level_mw", "price"]


@dataclass
class Remote(kit.Api):
    """The same short ways, against a real server."""

    def ask(self, query, **variables):
        [value] = self.client.ask(query, **variables).values()
        return value


class Browser(httpx.Client):
    def fill(self, path, **fields):
        self.get(path)
        return self.post(path, data={"csrfmiddlewaretoken": self.cookies["csrftoken"], **fields})

    def log_in(self):
        self.fill("/login/", username="trader", password=kit.PASSWORD)
        return self


def browser_at(server):
    return Browser(base_url=server.url, follow_redirects=True, trust_env=False).log_in()


def recovery_codes(server):
    browser = browser_at(server)
    browser.get("/second-factor/")
    [(key,)] = rows(server.site, "SELECT key FROM otp_totp_totpdevice")
    code = {
        "csrfmiddlewaretoken": browser.cookies["csrftoken"],
        "code": f"{totp(bytes.fromhex(key)):06}",
    }
    return re.findall(r"\b[0-9a-f]{12}\b", browser.post("/second-factor/", data=code).text)


def trade(site, server, tokens):
    """Two sealed days and an open one, with a record of every kind."""
    trader, rival, operator = (Remote(Client(server.port, token)) for token in tokens)
    trader.submit(kit.offer(day=DAY_BEFORE), key="first")
    trader.submit(kit.offer(up="2 1"))
    trader.submit(kit.offer("NOBODY"))
    trader.submit(kit.offer(day=DAY_AFTER, up="125 155"))
    capacity = {"entity": "LOAD", "day": DAY, "product": "MFRR"}
    trader.submit(capacity | {"curves": [kit.curve("UP", "20", "9")]}, name="CapacityOffer")
    trader.submit_file(f"{','.join(HEADER)}\nWIND,{DAY},1-4,up,50,77.7")
    trader.submit_file(xlsx(Offers=[HEADER, ["WIND", DAY_AFTER, "all", "up", 50, 78.8]]))
    applied = trader.ask(test_feeds.APPLY, e="PUMP", why="On or off.", d=test_feeds.EVIDENCE)
    operator.ask(test_feeds.APPROVE, id=applied["id"], day=DAY)
    site.run("rotate_key")
    rival.submit(kit.offer("RIVAL"))
    test_ireland.trade_the_example(trader, rival, operator)
    site.run("extend_deadline", DAY, "2026-06-09T17:00+03:00", "--reason", "An outage")
    site.run("set_clock", "2026-06-09T18:30+03:00")
    operator.ask(test_feeds.RUN, day=DAY, kind="ISP1")
    operator.ask(test_feeds.RUN, day=DAY, kind="AD_HOC", **{"from": 40})
    assert kit.codes(trader.submit(kit.offer())) == ["GATE_CLOSED"]
    return [kit.downloaded(row["receipt"]) for row in kit.nodes(trader.ask(RECEIPTS))]


def questions(release, site):
    """Every field that the release had, with arguments that find something."""
    tables = ["submission", "bookentry", "document", "instruction"]
    ids = [rows(site, f"SELECT uid FROM market_{table} ORDER BY id")[0][0] for table in tables]
    values = test_rival.VALUES | {
        "ID": [f'"{uid}"' for uid in ids],
        "entity": ['"GAS"', '"WIND"'],
        # The other files hold updates and declarations, which the release misread.
        "FileInput": test_rival.VALUES["FileInput"][:1],
    }
    # The release's workbook to edit held the day before, even where the day had offers.
    return [
        q for q in walk.queries(values, build_schema(release.schema)) if "offerWorkbook" not in q
    ]


def settled(value):
    """Without what differs between any two askings: the time, and a file's own stamps."""
    if isinstance(value, list):
        return list(map(settled, value))
    if not isinstance(value, dict):
        return value
    value = {name: settled(part) for name, part in value.items() if name != "now"}
    if "offerData" in value and "warnings" in value:
        # Irish data has gained the warnings of a slipped decimal point.
        value["warnings"] = [w for w in value["warnings"] if not w["code"].startswith("PRICE_TEN")]
    if "content" in value:
        content = kit.downloaded(value)
        if b",book_digest,available_mw" in content:
            # A feed has gained this last column.
            content = re.sub(rb",[^,\r\n]*(?=\r?\n)", b"", content)
        stamps = rb"<mRID>\w{32}</mRID>|<createdDateTime>[^<]*"
        value["content"] = (
            cells_of(content) if content.startswith(b"PK") else re.sub(stamps, b"", content)
        )
    return value


def readings(server, token, queries):
    with Client(server.port, token) as client:
        answers = (client.request("POST", "/graphql", request_body(query))[1] for query in queries)
        return dict(zip(queries, map(settled, map(json.loads, answers)), strict=True))


def fields_with_data(answer):
    return [name for name, value in (answer.get("data") or {}).items() if value]


def assert_reads_as(expected, server, token):
    for query, answer in readings(server, token, list(expected)).items():
        assert answer == expected[query], query


def test_a_released_market_and_its_backup_open_verify_and_read_the_same(
    release, site, request, tmp_path
):
    old = replace(site, program=release.program)
    old.open_market(kit.MARKET, kit.OPEN)
    old.run("shell", "--command", ADD_TRADER)
    tokens = [old.token("ALPHA"), old.token("BETA"), old.token()]
    trader, _, operator = tokens
    with old.serve("--workers", 1) as server:
        receipts, codes = trade(old, server, tokens), recovery_codes(server)
        queries = questions(release, old)
        before = {token: readings(server, token, queries) for token in (trader, operator)}
        keys = httpx.get(f"{server.url}/receipt-keys.pem", trust_env=False).content
    found = {name for answer in before[operator].values() for name in fields_with_data(answer)}
    assert {"exportedOffers", "schedulingRuns", "calculation", "document", "sealedOffer"} <= found
    verified = old.run("verify")
    assert verified == "Books: 2. Submissions: 13. Faults: 0."
    old.run("backup", tmp_path / "backup.zip")

    assert site.program == OFFERBOOK
    site.run("init")
    assert site.run("verify").endswith(verified)
    with site.serve("--workers", 1) as server:
        for token, expected in before.items():
            assert_reads_as(expected, server, token)
        assert browser_at(server).fill("/login/code/", code=codes[0]).url.path == "/"

        # And it goes on: an old key replays, and the next book follows the old ones.
        api = Remote(Client(server.port, trader))
        assert api.submit(kit.offer(day=DAY_BEFORE), key="first")["status"] == "VALIDATED"
        assert api.submit(kit.offer(day=DAY_AFTER))["status"] == "VALIDATED"
        site.run("set_clock", "2026-06-10T16:45+03:00")
        assert api.effective(day=DAY_AFTER)["sealed"]
    assert site.run("verify").endswith("Books: 3. Submissions: 14. Faults: 0.")

    (tmp_path / "keys.pem").write_bytes(keys)
    for receipt in (receipts[0], receipts[-1]):
        (tmp_path / "receipt.json").write_bytes(receipt)
        assert "genuine" in site.run("verify_receipt", "receipt.json", "--key", "keys.pem")

    database = site.database_url and request.getfixturevalue("postgres").new_database()
    for target in (Site(tmp_path / "empty", database), site):
        target.run("restore", tmp_path / "backup.zip", "--replace")
        assert target.run("verify").endswith(verified)
    with site.serve("--workers", 1) as server:
        assert_reads_as(before[operator], server, operator)


def test_an_upgrade_puts_right_what_format_1_let_slip(release, site, tmp_path):
    def load(*entities):
        (tmp_path / "market.json").write_text(json.dumps({"entities": entities}))
        old.run("load_market", "market.json")

    def transfers(day):
        return [{"participant": "BETA", "valid_from": day}]

    old = replace(site, program=release.program).open_market(kit.MARKET, kit.OPEN)
    removed = old.token("ALPHA")
    old.run("shell", "--command", "Membership.objects.all().delete()")
    (tmp_path / "offers.csv").write_text(
        f"{','.join(HEADER)}\nGAS,{DAY},all,up,400,120\nGAS,{DAY},all,down,400,80"
    )
    old.run("submit_offers", "offers.csv")
    old.run("set_clock", kit.DEADLINE)
    ended = kit.held("400", valid_until=DAY_BEFORE)
    load(kit.entity("GAS", "GENERATING_UNIT", ended, transfers=transfers(DAY_BEFORE)))
    approved = {"transfers": transfers(DAY_AFTER), "indivisible_approved_from": DAY_AFTER}
    load(kit.entity("LOAD", "LOAD_PORTFOLIO", **approved))

    assert "Run `offerbook init`" in site.attempt("verify").stderr
    site.run("init")
    assert "signed only at an upgrade: 3." in site.run("verify")
    assert rows(site, "SELECT participant_id FROM market_approval") == [("BETA",)]
    token = site.token("ALPHA")
    with site.serve("--workers", 1) as server:
        assert (
            Client(server.port, removed).request("POST", "/graphql", request_body(RECEIPTS))[0]
            == 401
        )
        board = Remote(Client(server.port, token)).ask(test_standing.BOARD, day=DAY, entity="GAS")
        assert [row["state"] for row in kit.nodes(board)] == ["VALIDATED"]


def test_a_revision_from_before_the_upgrade_is_not_replaced_by_an_earlier_one(release, site):
    def send(to, revision, price):
        (site.home / "bids.xml").write_bytes(document(*whole_day(price), revision=revision))
        return re.findall(
            r"<code>(\w+)", to.attempt("submit_offers", site.home / "bids.xml").stdout
        )

    old = replace(site, program=release.program).open_market(kit.MARKET, kit.OPEN)
    assert send(old, 7, "170") == ["A01"]
    site.run("init")
    sent = [send(site, *bids) for bids in [(6, "160"), (7, "170"), (8, "180")]]
    assert sent == [["A02", "A51"], ["A01"], ["A01"]]
    assert len(rows(site, "SELECT id FROM market_submission")) == 2
