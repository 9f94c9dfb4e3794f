"""Updates and declarations in tables."""

import re

import pytest

from tests import kit
from tests.api.real_time import fed
from tests.formats.workbooks import xlsx
from tests.kit import DAY, DAY_AFTER, codes

OFFERS = "entity,day,period,direction,level_mw,price"
OUTAGES = "entity,day,period,unavailable_mw,reason"


def test_one_workbook_may_hold_updates_and_declarations(sealed, trader, operator):
    updates = [
        ["entity", "day", "period", "direction", "level_mw", "price_eur", "process"],
        ["GAS", DAY, "49-50", "up", 400, 100, "mFRR"],
        ["GAS", DAY, "49-50", "up", 400, 90, "aFRR"],
    ]
    trips = [
        ["Unit", "Day", "Period", "Unavailable (kW)", "Reason"],
        ["GAS", DAY, "12:00-13:00 CET", 50_000, "A leak"],
        ["gas", DAY, "60-96", 400_000, "Its repair"],
        ["GAS", DAY_AFTER, "all", 401_000, ""],
    ]
    sent = trader.submit_file(xlsx(**{"mFRR updates": updates, "Outages": trips}))
    assert [(one["kind"], codes(one)) for one in sent] == [
        ("MFRR_UPDATE", []),
        ("AFRR_UPDATE", []),
        ("NON_AVAILABILITY", []),
        ("NON_AVAILABILITY", ["REASON_MISSING", "UNAVAILABLE_OUT_OF_RANGE"]),
    ]
    assert sent[3]["grounds"][1]["rows"] == "sheet 'Outages', row 4"
    assert [fed(operator, p, field="availableMw")[0] for p in (52, 53, 60)] == ["350", "400", "0"]
    reason = "query ($id: ID!) { submission(id: $id) { declaration { reason } } }"
    assert trader.ask(reason, id=sent[2]["id"])["declaration"]["reason"] == "A leak; Its repair"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"entity,day,period,available_mw,reason\nGAS,{DAY},1,5,x", "no column for direction"),
        (f"entity,day,unavailable_mw,reason\nGAS,{DAY},5,x", "no column for period"),
        (f"entity,day,period,unavailable (%),reason\nGAS,{DAY},1,5,x", "not a unit"),
        (
            f"entity,day,period,direction,level,price,product,process\nGAS,{DAY},1,up,5,1,FCR,mFRR",
            "only Greek energy offers are updated",
        ),
    ],
)
def test_a_file_that_could_be_misread_is_refused(market, tmp_path, content, cause):
    (tmp_path / "a.csv").write_text(content)
    assert cause in kit.run("submit_offers", tmp_path / "a.csv").err


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (
            f"{OFFERS},process\nWIND,{DAY},49,up,20,10,mFRR\nWIND,{DAY},49,up,50,20,",
            "row 3.*here too",
        ),
        (f"aFRR updates\n{OFFERS},process\nWIND,{DAY},49,up,20,10,mFRR", "another process"),
        (f"mFRR capacity offers\n{OFFERS},process\nWIND,{DAY},49,up,20,10,mFRR", "a reserve"),
        (f"Real-time update\n{OFFERS}\nWIND,{DAY},49,up,20,10", "no process"),
        (f"mFRR updates\n{OFFERS}\nWIND,{DAY},49,up,20,10", "no process"),
        (f"{OUTAGES},direction\nGAS,{DAY},49,40,x,up", "both directions"),
        (f"{OUTAGES},product\nGAS,{DAY},49,40,x,aFRR", "all products"),
        (f"aFRR capacity not available\n{OUTAGES}\nGAS,{DAY},49,40,x", "all products"),
    ],
)
def test_a_table_that_says_two_things_is_refused(market, tmp_path, table, cause):
    (tmp_path / "sent.csv").write_text(table)
    ran = kit.run("submit_offers", tmp_path / "sent.csv")
    assert (ran.status, bool(re.search(cause, ran.err))) == (2, True), ran.err
