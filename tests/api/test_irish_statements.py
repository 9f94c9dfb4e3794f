"""Chains, statements, withdrawals and versions, as the API and the commands show them."""

import csv
import io
from datetime import date, timedelta
from decimal import Decimal

import pytest
from python_calamine import CalamineWorkbook

from market import models
from market.services.ireland.gathering import gather
from market.services.ireland.registry import histories
from tests import kit
from tests.api.test_ireland import (
    CALCULATE,
    RECORD,
    SELECT,
    START,
    complex_data,
    half_hour,
    instruction,
    notified,
    simple_data,
    trade_the_example,
)
from tests.kit import DAY, nodes

WITHDRAW = "mutation ($id: ID!, $why: String!) { withdrawInstruction(id: $id, reason: $why) { withdrawalReason } }"
CHAINS = "{ instructions { edges { node { id standsUntil acceptances { kind opensAt pricing { mwh } } } } } }"
DIFFERENCES = (
    "differences { prices { period before after } units { unit causes mwhBefore mwhAfter } }"
)


def of_the_day(api, fields):
    [value] = api.ask(f'{{ calculation(day: "{DAY}") {{ {fields} }} }}').values()
    return value


def told(unit, mw, clock):
    return instruction(unit, mw, issuedAt=f"{DAY}T{clock}Z", effectiveAt=f"{DAY}T{clock}Z")


@pytest.fixture
def a_run(trader, operator):
    """GU_1 starts, ramps to 60 MW and stops, alone in the market. Returns its submission's id."""
    rate = [{"from_mw": "0", "mw_per_minute": "6"}]
    unit = {"code": "GU_1", "participant": "ALPHA", "ramp_up": rate, "ramp_down": rate}
    kit.load({"irish_units": [unit]})
    data = complex_data(inc="80 80", noLoadCost="400", coldStartCost="1000")
    sent = trader.submit(data, name="ComplexOfferData")
    operator.ask(RECORD, i=[told("GU_1", 60, "09:00"), told("GU_1", 0, "09:50")])
    operator.ask(CALCULATE)
    return sent["id"]


def test_an_instruction_shows_its_chain_and_how_long_it_stands(a_run, trader):
    down, up = nodes(trader.ask(CHAINS))
    assert (up["standsUntil"], down["standsUntil"]) == (f"{DAY}T09:50:00+00:00", None)
    assert [(a["kind"], a["opensAt"][11:16]) for a in up["acceptances"]] == [
        ("MOVE", "09:00"),
        ("HOLD", "09:10"),
        ("HOLD", "09:30"),
    ]


def test_every_euro_of_a_statement_leads_to_an_instruction_and_a_submission(a_run, trader, rival):
    fields = 'statement(unit: "gu_1") { amount makeWhole file { content } }'
    statement, up = of_the_day(trader, fields), nodes(trader.ask(CHAINS))[1]["id"]
    assert (statement["amount"], statement["makeWhole"]) == ("5400.00", "1400.00")
    book = CalamineWorkbook.from_filelike(io.BytesIO(kit.downloaded(statement["file"])))
    header, *rows = book.get_sheet_by_index(0).to_python()
    *items, make_whole, total = (dict(zip(header, row, strict=True)) for row in rows)
    assert {(item["instruction"], item["submission"]) for item in items} == {(up, a_run)}
    assert (
        sum(row["amount_eur"] or 0 for row in (*items, make_whole)) == total["amount_eur"] == 5400
    )
    assert total["note"] == f"GU_1 on {DAY}, version 1."
    assert of_the_day(rival, fields) is None


def test_unit_codes_match_in_any_case(trader, rival, operator):
    trade_the_example(trader, rival, operator)
    assert of_the_day(trader, 'nonEnergyPeriods(unit: "gu_1")') == [23]
    assert of_the_day(trader, 'acceptances(unit: " gu_1") { kind }') == [{"kind": "MOVE"}]


def test_a_flag_with_no_action_gives_the_same_selection_before_and_after(trader, operator):
    trader.submit(complex_data(), name="ComplexOfferData")
    trader.submit(simple_data(), name="SimpleOfferData")
    flag = {"unit": "GU_1", "startsAt": START, "soFlagged": True}
    operator.ask(RECORD, i=[told("GU_1", 72, "09:05")], f=[flag])
    asked = {"unit": "GU_1", "issued": START, "at": START}
    before = trader.ask(SELECT, **asked)
    operator.ask(CALCULATE)
    assert before == trader.ask(SELECT, **asked)
    assert before["settlement"] == {"source": "DEFAULT_COMPLEX"}


def test_energy_that_cannot_be_settled_is_named_in_a_note(trader, operator):
    trader.submit(simple_data(), name="SimpleOfferData")
    flag = {"unit": "GU_1", "startsAt": START, "soFlagged": True}
    operator.ask(RECORD, i=[half_hour("GU_1", 60)], f=[flag])
    notes = operator.ask(CALCULATE)["notes"]
    assert any(note.startswith("GU_1: 30.000 MWh in period 23 have no amount") for note in notes)
    assert of_the_day(
        trader, 'acceptances(unit: "GU_1") { settlement { amount } unsettled { mwh } }'
    ) == [{"settlement": [], "unsettled": [{"mwh": "30.000"}]}]


def test_a_withdrawn_instruction_stays_on_record_and_out_of_the_next_version(
    trader, rival, operator
):
    trade_the_example(trader, rival, operator)
    [mistake] = nodes(trader.ask(CHAINS))
    assert "reason" in operator.error(WITHDRAW, id=mistake["id"], why=" ")[1]
    assert operator.error(WITHDRAW, id="none", why="No.")[0] == "NOT_FOUND"
    assert kit.run("withdraw_instruction", mistake["id"], "--reason", "Wrong unit.").status == 0
    assert operator.error(WITHDRAW, id=mistake["id"], why="Again.")[0] == "CONFLICT"
    assert operator.ask(RECORD, i=[half_hour("GU_1", 156)])["changed"] == 0
    printed = kit.run("calculate_trading_day", DAY).out
    assert "Withdrawn, so left out: GU_1 (1)." in printed
    assert "Period 23: price 96.67 → 100" in printed
    assert nodes(trader.ask(CHAINS))[0]["acceptances"] == []
    assert models.RegistryEdit.objects.filter(changes="withdrawn: Wrong unit.").exists()
    [own] = of_the_day(trader, DIFFERENCES)["units"]
    assert (own["unit"], own["mwhBefore"], own["mwhAfter"]) == ("GU_1", "30.000", "0")
    assert own["causes"][0].endswith("was left out.")
    assert of_the_day(rival, DIFFERENCES)["units"] == []


def test_rows_that_differ_only_in_mw_are_both_kept_and_the_later_is_followed(trader, operator):
    trader.submit(complex_data(), name="ComplexOfferData")
    rows = [half_hour("GU_1", 100), half_hour("GU_1", 40)]
    assert [operator.ask(RECORD, i=rows)["changed"] for _ in range(2)] == [2, 0]
    operator.ask(CALCULATE)
    assert of_the_day(trader, 'statement(unit: "GU_1") { mwh }') == {"mwh": "20.000"}
    assert [operator.ask(RECORD, i=rows[:1])["changed"] for _ in range(2)] == [1, 0]
    operator.ask(CALCULATE)
    assert of_the_day(trader, 'statement(unit: "GU_1") { mwh }') == {"mwh": "50.000"}


def test_rows_that_came_before_their_unit_was_registered_in_another_case(trader, operator):
    operator.ask(RECORD, i=[half_hour("GU_NEW", 60)], n=[notified("GU_NEW", 20)])
    kit.load({"irish_units": [{"code": "Gu_New", "participant": "ALPHA"}]})
    operator.ask(CALCULATE)
    assert of_the_day(trader, 'statement(unit: "gu_new") { mwh }') == {"mwh": "20.000"}


def test_a_row_with_no_mw_is_refused_in_any_case(market, tmp_path):
    (tmp_path / "orders.xml").write_text(
        f"""<OutboundData DatasetName="PUB_DailyDispatchInstrD1"><PUB_DailyDispatchInstrD1 ROW="1"
        ResourceName="GU_1" InstructionCode="mwof" EffTime="{DAY}T09:00:00"
        InstrIssueTime="{DAY}T09:00:00"/></OutboundData>"""
    )
    assert "DispatchInstructionMW" in kit.run("load_semo_report", tmp_path / "orders.xml").err


def test_default_data_warns_when_it_replaces_some_from_a_later_day(trader):
    warned = [
        kit.codes(trader.submit(complex_data(**more), name="ComplexOfferData"), "warnings")
        for more in ({"validFrom": "2026-06-20"}, {"tradingDay": DAY}, {}, {})
    ]
    assert warned == [[], [], ["REPLACES_LATER_DEFAULT"], []]
    together = [{"complexData": complex_data(validFrom=f"2026-06-{day}")} for day in (20, 12)]
    query = "query ($offers: [OfferInput!]!) { checkOffers(offers: $offers) { warnings { code } } }"
    warned = [kit.codes(one, "warnings") for one in trader.ask(query, offers=together)]
    assert warned == [[], ["REPLACES_LATER_DEFAULT"]]


def test_a_default_price_row_loads_with_the_back_up_price(market, tmp_path):
    (tmp_path / "price.xml").write_text(
        f"""<OutboundData DatasetName="PUB_5MinImbalPrc"><PUB_5MinImbalPrc ROW="1"
        StartTime="{DAY}T09:00:00" EndTime="{DAY}T09:05:00" DefaultPriceUsage="Y"
        MarketBackupPrice="61.5"/></OutboundData>"""
    )
    assert kit.run("load_semo_report", tmp_path / "price.xml").status == 0
    assert models.PublishedPrice.objects.values_list("niv", "price").get() == (
        None,
        Decimal("61.5"),
    )


@pytest.mark.parametrize("format", ["CSV", "XLSX"])
def test_exported_offer_data_is_read_back_as_it_was_sent(trader, rival, format):
    trader.submit(complex_data(noLoadCost="400.5"), name="ComplexOfferData")
    trader.submit(complex_data(inc="71 81", tradingDay=DAY), name="ComplexOfferData")
    trader.submit(simple_data() | {"toPeriod": 30}, name="SimpleOfferData")
    rival.submit(complex_data("GU_NI"), name="ComplexOfferData")
    export = f'{{ exportedOfferData(day: "{DAY}", format: {format}) {{ content }} }}'
    again = trader.submit_file(kit.downloaded(trader.ask(export)))
    assert [one["status"] for one in again] == ["VALIDATED"] * 3
    sent = [row.proposal for row in models.Submission.objects.filter(entity="GU_1").order_by("pk")]
    assert set(sent[:3]) == set(sent[3:])


def test_the_command_exports_every_units_data(trader, rival, operator, tmp_path):
    trade_the_example(trader, rival, operator)
    kit.run("export_offers", DAY, "--layout", "ireland", "--output", tmp_path / "data.csv")
    rows = csv.DictReader((tmp_path / "data.csv").read_text("utf-8-sig").splitlines())
    assert {(row["unit"], row["currency"]) for row in rows} == {
        ("GU_1", "EUR"),
        ("GU_2", "EUR"),
        ("GU_NI", "GBP"),
    }


def test_a_days_inputs_do_not_grow_with_the_history_before_it(trader, operator):
    for price in range(5):
        trader.submit(complex_data(inc=f"7{price} 80"), name="ComplexOfferData")
    days = [date(2026, 5, 1) + timedelta(days=n) for n in range(30)]
    operator.ask(
        RECORD,
        i=[
            instruction("GU_1", n, issuedAt=f"{d}T09:00Z", effectiveAt=f"{d}T09:00Z")
            for n, d in enumerate(days)
        ],
        n=[
            notified("GU_1", 5) | {"startsAt": f"{d}T00:00Z", "endsAt": f"{d}T23:00Z"} for d in days
        ],
    )
    later = date(2026, 7, 1)
    inputs, _ = gather(later)
    assert [order.target_mw for order in inputs.dispatch.instructions] == [29]
    assert (inputs.dispatch.notifications, len(inputs.units["GU_1"].history)) == ([], 1)
    [held] = histories(models.IrishUnit.objects.filter(code="GU_1"), later)["GU_1"]
    assert held.data.inc.prices[0] == 74
