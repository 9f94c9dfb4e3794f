"""A rival asks everything there is to ask, before and after another participant trades."""

import json
import re
from datetime import datetime

import pytest
from django.db import transaction

from market import models
from market.api.context import Context
from market.plumbing.clock import Moment
from tests import kit
from tests.api import real_time, test_feeds, test_ireland, walk
from tests.formats.workbooks import cells_of
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE

NOW = "2026-06-09T17:00:00+03:00"
TABLES = [
    f"entity,day,period,direction,level_mw,price\nGAS,{DAY_AFTER},1,up,5,1",
    f"entity,day,period,direction,level_mw,price,process\nGAS,{DAY},1,up,400,999,mFRR",
    f"entity,day,period,unavailable_mw,reason\nGAS,{DAY},1,401,a",
]
CURVES = "inc: {quantities: [1], prices: [1]}, dec: {quantities: [1], prices: [1]}"
UP = "curves: [{direction: UP, fromPeriod: 1, toPeriod: 96, quantities: [400], prices: [1]}]"
VALUES = {
    "Date": [f'"{DAY}"', f'"{DAY_AFTER}"'],
    "DateTime": ['"2026-06-09T12:00:00Z"'],
    "effectiveAt": [f'"{test_ireland.START}"'],
    "entity": ['"GAS"', '"LOAD"', '"RIVAL"'],
    "unit": ['"GU_1"', '"GU_2"'],
    "participant": ['"ALPHA"'],
    "username": ['"trader"'],
    **{name: ['"text"'] for name in ("name", "reason", "justification")},
    "schedulingRuns.first": ["1"],
    "Role": ["TRADER"],
    "isAdministrator": ["true"],
    "RunKind": ["ISP1"],
    "BalancingProcess": ["MFRR"],
    "OfferFileFormat": ["CSV", "XLSX", "XML"],
    "FileInput": [f'{{name: "a", content: "{kit.upload(text)["content"]}"}}' for text in TABLES],
    "EnergyOfferInput": [f'{{entity: "GAS", day: "{DAY_AFTER}", {UP}}}'],
    "OfferInput": [
        f'[{{energy: {{entity: "{entity}", day: "{DAY}", {UP}}}, basedOn: {{}}}}]'
        for entity in ("GAS", "RIVAL")
    ],
    "readPasted.text": [json.dumps(text) for text in ("1\t2", TABLES[0], "MW\tprice GBP\n1\t2")],
    "PasteTargetInput": [
        f'{{{subject}, day: "{DAY}", direction: UP, fromPeriod: 1, toPeriod: 1, headings: ["MW", "Price"]}}'
        for subject in ('entity: "GAS", kind: ENERGY', 'entity: "GU_1", kind: SIMPLE')
    ],
    "CapacityOfferInput": [f'{{entity: "LOAD", day: "{DAY_AFTER}", product: MFRR, {UP}}}'],
    "BalancingUpdateInput": [
        f'{{entity: "{entity}", day: "{DAY}", process: MFRR, {UP}}}' for entity in ("GAS", "RIVAL")
    ],
    "NonAvailabilityInput": [
        f'{{entity: "GAS", day: "{DAY}", reason: "a", ranges: [{{fromPeriod: 1, unavailableMw: 401}}]}}'
    ],
    "ComplexOfferDataInput": [f'{{unit: "GU_1", costReflective: true, {CURVES}}}'],
    "SimpleOfferDataInput": [f'{{unit: "GU_1", tradingDay: "{DAY}", fromPeriod: 40, {CURVES}}}'],
    **{
        f"{name}Filter": ['{participant: "ALPHA"}']
        for name in ("Submission", "SealedOffer", "Entity", "Position")
    },
    "ApprovalFilter": ['{entity: "LOAD"}'],
    "InstructionFilter": ['{unit: "GU_1"}'],
}
# What differs from one run to the next, whoever traded: random ids, salts, signatures and times.
RANDOM = re.compile(r"[0-9a-f]{8}-[0-9a-f-]{27}|[0-9a-f]{32}|[\w+/]{86}==|\d\d:\d\d:\d\d\.\d+")


def with_files_opened(answer):
    def opened(value):
        if "content" not in value:
            return value
        raw = kit.downloaded(value)
        return value | {"content": cells_of(raw) if raw.startswith(b"PK") else raw.decode()}

    return json.dumps(json.loads(answer.text, object_hook=opened), default=str)


def rival_trades(rival, operator):
    rival.submit(kit.offer("RIVAL", day=DAY_BEFORE))
    rival.submit(kit.offer("RIVAL", up="2 1", day=DAY_AFTER))
    rival.submit(test_ireland.complex_data("GU_2", "100 120"), name="ComplexOfferData")
    operator.ask(test_ireland.RECORD, i=[test_ireland.instruction("GU_2", 48)])


def victim_trades(trader, operator):
    trader.submit(kit.offer(day=DAY_BEFORE, up="777.77 888.88"))
    trader.submit(kit.offer(day=DAY_AFTER, up="888.88 777.77"))
    trader.submit(kit.offer("RIVAL", day=DAY_AFTER))
    trader.submit_file(f"entity,day,period,direction,level_mw,price\nWIND,{DAY},1,up,5,777.77")
    trader.submit(
        {
            "entity": "LOAD",
            "day": DAY_AFTER,
            "product": "MFRR",
            "curves": [kit.curve("UP", "20", "777.77")],
        },
        name="CapacityOffer",
    )
    trader.ask(test_feeds.APPLY, e="LOAD", why="777.77", d=test_feeds.EVIDENCE)
    trader.submit(test_ireland.complex_data(inc="777.77 888.88"), name="ComplexOfferData")
    # Too small to be ranked: the imbalance price is public, and a larger action would move it.
    operator.ask(test_ireland.RECORD, i=[test_ireland.instruction("GU_1", 1)])
    outage = f"entity,day,period,unavailable_mw,reason\nGAS,{DAY},1-96,77.7,777.77"
    assert trader.submit_file(outage)[0]["status"] == "VALIDATED"
    kit.set_time(NOW)
    update = real_time.update("777.77", 1, 96)
    assert trader.submit(update, name="BalancingUpdate")["status"] == "VALIDATED"


def victims_ids():
    rows = [
        models.Submission.objects.filter(participant="ALPHA"),
        *(models.Submission.objects.filter(kind=k) for k in ("MFRR_UPDATE", "NON_AVAILABILITY")),
        models.BookEntry.objects.filter(participant="ALPHA", entity="GAS", is_automatic=True),
        models.Notification.objects.filter(participant="ALPHA"),
        models.Token.objects.filter(user__username="trader"),
        models.Approval.objects,
        *(models.Document.objects.filter(approval__isnull=flag) for flag in (True, False)),
        models.Instruction.objects.filter(unit="GU_1"),
    ]
    return [f'"{table.first().uid}"' for table in rows]


def answers(rival, operator, monkeypatch, ids=None):
    kit.set_time(NOW)
    kit.run("close_gates")
    operator.ask(test_ireland.CALCULATE)
    ids = ids or victims_ids()
    values = VALUES | {"ID": ids, "after": ids[:1]}
    with monkeypatch.context() as patch:
        patch.setattr(Context, "moment", Moment(*[datetime.fromisoformat(NOW)] * 2))
        asked = [*walk.queries(values), *walk.mutations(values)]
        return ids, {query: with_files_opened(rival.post(query)) for query in asked}


@pytest.fixture
def administrator(market):
    return kit.Api.of("rival", administrator=True, BETA="TRADER").logged_in()


def test_a_rival_gets_the_same_answers_whether_or_not_another_has_traded(
    trader, administrator, operator, monkeypatch
):
    rival_trades(administrator, operator)
    with transaction.atomic():
        victim_trades(trader, operator)
        ids, with_victim = answers(administrator, operator, monkeypatch)
        transaction.set_rollback(True)
    _, alone = answers(administrator, operator, monkeypatch, ids)
    for query, answer in with_victim.items():
        assert RANDOM.sub("", answer) == RANDOM.sub("", alone[query]), query
        assert not re.search(r"777\.77|INTERNAL|Cannot query|Expected value|The query ", answer), (
            query,
            answer,
        )
    assert len(alone) > 100


def test_the_walk_would_notice_a_leak(trader, operator, monkeypatch):
    rival_trades(kit.Api.of("rival", BETA="TRADER"), operator)
    victim_trades(trader, operator)
    _, seen = answers(operator, operator, monkeypatch)
    leaking = {
        re.match(r"\{ (\w+)", query)[1] for query, answer in seen.items() if "777.77" in answer
    }
    assert {
        "submission",
        "submissions",
        "effectiveOffer",
        "positions",
        "approvals",
        "offerDataSelection",
        "balancingFeed",
        "offerWorkbook",
        "exportedOffers",
        "document",
    } <= leaking
    assert [query for query, answer in seen.items() if "INTERNAL" in answer] == []


def test_with_no_login_only_the_schema_answers(market, client):
    anonymous = kit.Api(client)
    values = VALUES | {"ID": ['"0"']}
    assert {
        anonymous.post(query).status_code
        for query in [*walk.queries(values), *walk.mutations(values)]
    } == {401}
    assert anonymous.ask("{ __typename }") == "Query"
