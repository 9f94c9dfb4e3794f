"""Declarations of non-availability, from the request to the feeds."""

import csv
import re

import pytest

from market import models
from market.errors import BadInput
from tests import kit
from tests.api.real_time import BOARD, DECLARE, RUN, declare, fed
from tests.kit import DAY, DEADLINE, codes, nodes


def table_of(file):
    return list(csv.DictReader(kit.downloaded(file).decode("utf-8-sig").splitlines()))


def test_a_trip_reaches_the_feeds_and_a_run_keeps_the_figures_of_its_time(sealed, trader, operator):
    def available(run):
        rows = table_of(run["feed"]["file"])
        return {r["available_mw"] for r in rows if (r["entity"], r["period"]) == ("GAS", "49")}

    assert codes(declare(trader, "150.5"), "warnings") == ["DECLARED_LATE"]
    first = operator.ask(RUN, kind="ISP1")
    declare(trader, 400, 49, 49)
    declare(trader, 0, 51, 96)
    assert [fed(operator, p, field="availableMw")[0] for p in (48, 49, 50, 51)] == [
        "400",
        "0",
        "249.5",
        "400",
    ]
    assert fed(operator) == [["120", "150"], ["80", "60"]]
    assert operator.ask(RUN, kind="ISP1") == first
    assert (available(first), available(operator.ask(RUN, kind="ISP2"))) == ({"249.5"}, {"0"})
    assert [tuple(one.values()) for one in nodes(trader.ask(BOARD))[0]["unavailable"]] == [
        (49, 49, "400"),
        (50, 50, "150.5"),
    ]
    assert kit.run("verify").status == 0


def test_a_declaration_changes_no_duty_starts_no_book_and_mails_no_figure(trader, operator, rival):
    sent = declare(trader, "333.3", 1, 96)
    assert (codes(sent), sent["warnings"]) == ([], [])
    for api in (trader, operator):
        [told] = api.notifications("NON_AVAILABILITY")
        assert not re.search("333|tube", str(told))
    assert rival.notifications("NON_AVAILABILITY") == []
    assert codes(trader.check(kit.offer() | {"curves": []})) == ["MISSING_CURVE"] * 2
    kit.set_time(DEADLINE)
    kit.run("close_gates")
    assert not models.Book.objects.exists()


def test_a_declarations_subject_and_size(trader, viewer):
    assert codes(declare(trader, 5, entity="RIVAL")) == ["UNKNOWN_ENTITY"]
    assert codes(declare(trader, 5, entity="CCGT")) == ["UNKNOWN_MODE"]
    assert codes(declare(trader, 151, entity="ccgt", mode="1gt")) == ["UNAVAILABLE_OUT_OF_RANGE"]
    sent = {"entity": "GAS", "day": DAY, "reason": "x" * 501, "ranges": []}
    assert trader.error(DECLARE, input=sent)[0] == "BAD_INPUT"
    assert viewer.error(DECLARE, input=sent)[0] == "FORBIDDEN"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"transfers": [{"participant": "BETA", "valid_from": DAY}]}, "fully available"),
        ({"modes": [kit.held("420", valid_from=DAY)]}, "capacity has changed"),
    ],
)
def test_an_edit_under_a_declaration_is_told(trader, operator, rival, change, words):
    declare(trader, "400")
    entity = kit.entity("GAS", "GENERATING_UNIT", *change.get("modes", ()))
    kit.load({"entities": [entity | {k: v for k, v in change.items() if k != "modes"}]})
    told = [
        [n["text"] for n in api.notifications("NON_AVAILABILITY")] for api in (trader, operator)
    ]
    assert [sum(words in text for text in texts) for texts in told] == [1, 1]
    assert rival.notifications("NON_AVAILABILITY") == []


def test_only_a_declaration_that_stands_holds_its_days_periods(trader):
    halves = {"calendar": [{"valid_from": "2027-01-01", "period_minutes": 30}]}
    declare(trader, "5", day="2031-01-01")
    with pytest.raises(BadInput, match="2031-01-01, which has a declaration"):
        kit.load(halves)
    declare(trader, "0", day="2031-01-01")
    kit.load(halves)
