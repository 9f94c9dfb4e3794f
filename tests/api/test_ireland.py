import json
from datetime import date

import msgspec
import pytest

from market import models
from market.plumbing import clock
from market.rulebooks.ireland.calculation import Inputs, calculate
from market.services.notices.reminders import send_reminders
from tests import kit
from tests.kit import DAY, codes, nodes

START = "2026-06-10T09:00:00Z"
SELECT = """query ($unit: String!, $issued: DateTime!, $at: DateTime!, $nonEnergy: Boolean) {
  offerDataSelection(unit: $unit, issuedAt: $issued, effectiveAt: $at, nonEnergy: $nonEnergy) {
    pricing { source inc { prices } } settlement { source } reasons } }"""
RECORD = """mutation ($i: [InstructionInput!], $n: [PhysicalNotificationInput!], $f: [FlagInput!]) {
  recordDispatchData(instructions: $i, notifications: $n, flags: $f) { changed unchanged } }"""
CALCULATE = f'mutation {{ calculateTradingDay(day: "{DAY}") {{ version notes settlementPrices }} }}'
AMOUNTS = "{ instructions { edges { node { unit acceptance { pricing { source amount } settlement { source amount } } } } } }"


def pairs(quantities, prices):
    return {"quantities": quantities.split(), "prices": prices.split()}


def complex_data(unit="GU_1", inc="70 80", dec="50 60", **more):
    return {
        "unit": unit,
        "inc": pairs("144 200", inc),
        "dec": pairs("144 200", dec),
        "costReflective": True,
        **more,
    }


def simple_data(first=23):
    return {
        "unit": "GU_1",
        "tradingDay": DAY,
        "fromPeriod": first,
        "inc": pairs("120 200", "90 140"),
        "dec": pairs("200", "50"),
    }


def instruction(unit, target, **more):
    return {
        "unit": unit,
        "issuedAt": "2026-06-10T08:50:00Z",
        "effectiveAt": START,
        "targetMw": target,
        **more,
    }


def half_hour(unit, target):
    return instruction(unit, target, endsAt=f"{DAY}T09:30Z")


def notified(unit, mw, start="08:00", end="12:00"):
    return {
        "unit": unit,
        "startsAt": f"{DAY}T{start}Z",
        "endsAt": f"{DAY}T{end}Z",
        "startMw": mw,
        "endMw": mw,
    }


def trade_the_example(trader, rival, operator):
    """The worked example of docs/ireland.md."""
    sent = [
        trader.submit(complex_data(tradingDay=DAY), name="ComplexOfferData"),
        trader.submit(simple_data(), name="SimpleOfferData"),
        rival.submit(complex_data("GU_2", "100 120"), name="ComplexOfferData"),
        rival.submit(complex_data("GU_NI", "95 105", "40 50"), name="ComplexOfferData"),
    ]
    assert [codes(one) for one in sent] == [[]] * 4
    operator.ask(
        RECORD,
        i=[half_hour("GU_1", 156), half_hour("gu_2", 48), half_hour("GU_NI", 84)],
        n=[notified("GU_1", 96), notified("GU_2", 0), notified("GU_NI", 120)],
        f=[
            {"unit": "GU_1", "startsAt": f"{DAY}T09:{minute:02}Z", "soFlagged": True}
            for minute in range(0, 30, 5)
        ],
    )
    return operator.ask(CALCULATE)


def test_a_unit_is_priced_on_simple_data_and_settled_on_complex(trader, rival, operator):
    calculation = trade_the_example(trader, rival, operator)
    assert (calculation["version"], calculation["settlementPrices"][22]) == (1, "96.67")
    assert nodes(trader.ask(AMOUNTS)) == [
        {
            "unit": "GU_1",
            "acceptance": {
                "pricing": {"source": "SIMPLE", "amount": "3600.00"},
                "settlement": [{"source": "DAY_COMPLEX", "amount": "2160.00"}],
            },
        }
    ]
    assert {
        row["unit"]: row["acceptance"]["settlement"][0]["amount"]
        for row in nodes(rival.ask(AMOUNTS))
    } == {"GU_2": "2400.00", "GU_NI": "-828.00"}
    asked = {"unit": "GU_1", "issued": "2026-06-10T08:00:00Z", "at": START}
    assert [
        trader.ask(SELECT, **asked, nonEnergy=n)["settlement"]["source"] for n in (None, False)
    ] == ["DAY_COMPLEX", "SIMPLE"]
    assert rival.ask(SELECT, **asked) is None
    ranked = f'{{ calculation(day: "{DAY}") {{ rankedSet(startsAt: "{START}") {{ niv marginalPrice actions {{ unit nivTag }} }} }} }}'
    found = operator.ask(ranked)["rankedSet"]
    assert (found["niv"], found["marginalPrice"]) == ("6", "100")
    assert [tuple(a.values()) for a in found["actions"]] == [
        ("GU_NI", "0.000"),
        ("GU_1", "1.000"),
        ("GU_2", "1.000"),
        ("GU_1", "0.000"),
    ]


def test_a_correction_makes_a_new_version_and_the_old_one_keeps_its_inputs(trader, rival, operator):
    trade_the_example(trader, rival, operator)
    assert operator.ask(CALCULATE)["version"] == 1
    assert operator.ask(RECORD, i=[half_hour("GU_1", 156), half_hour("GU_2", 60)]) == {
        "changed": 1,
        "unchanged": 1,
    }
    assert operator.ask(CALCULATE)["version"] == 2
    stored = operator.ask(
        f'{{ calculation(day: "{DAY}", version: 1) {{ inputs {{ content }} }} }}'
    )["inputs"]
    again = calculate(msgspec.json.decode(kit.downloaded(stored), type=Inputs))
    assert [str(ranked.price) for ranked in again.ranked_sets.values() if ranked.niv] == [
        "96.67"
    ] * 6


def test_with_no_data_the_answer_says_so(trader, operator):
    found = trader.ask(SELECT, unit="GU_1", issued=START, at=START)
    assert (found["pricing"], found["settlement"]) == (None, None)
    assert any("no price is invented" in reason for reason in found["reasons"])
    operator.ask(
        RECORD,
        i=[instruction("GU_1", 5), instruction("GU_X", 5), instruction("GU_1", 5, code="TRIP")],
    )
    assert [note.partition(":")[0] for note in operator.ask(CALCULATE)["notes"][:4]] == [
        "Not modelled",
        "Not registered, so left out",
        "No physical notification, so from zero",
        "No offer data for some instruction, so unpriced",
    ]


def test_gates_and_ownership(trader, viewer):
    assert codes(trader.submit(complex_data("GU_2"), name="ComplexOfferData")) == ["UNKNOWN_ENTITY"]
    assert viewer.error(kit.submission_of("SimpleOfferData"), input=simple_data())[0] == "FORBIDDEN"
    kit.set_time("2026-06-10T08:00Z")
    assert [codes(trader.submit(simple_data(p), name="SimpleOfferData")) for p in (23, 24)] == [
        ["GATE_CLOSED"],
        [],
    ]
    assert codes(
        viewer.check(complex_data(tradingDay=DAY), name="ComplexOfferData"), "warnings"
    ) == ["PARTLY_CLOSED"]
    assert not models.Book.objects.exists()


def test_the_timeline_and_the_monitor_which_never_looks_at_simple_data(trader):
    trader.submit(complex_data(inc="77 77.01", dec="63 70"), name="ComplexOfferData")
    trader.submit(simple_data(), name="SimpleOfferData")
    [unit] = nodes(
        trader.ask(
            f'{{ irishUnits(day: "{DAY}") {{ edges {{ node {{ timeline {{ source fromPeriod toPeriod }} }} }} }} }}'
        )
    )
    assert [tuple(span.values()) for span in unit["timeline"]] == [
        ("SIMPLE", 23, 23),
        ("DEFAULT_COMPLEX", 1, 48),
    ]
    listed = nodes(
        trader.ask(f'{{ costMonitor(day: "{DAY}") {{ edges {{ node {{ item submitted }} }} }} }}')
    )
    assert listed == [{"item": "inc price 2", "submitted": "77.01"}]


def test_a_unit_with_no_data_is_told_at_gate_closure_1(trader, rival):
    trader.submit(complex_data(), name="ComplexOfferData")
    for unit in ("GU_2", "GU_NI"):
        rival.submit(complex_data(unit, tradingDay=DAY), name="ComplexOfferData")
    for instant, expected in [
        ("12:29", []),
        ("12:30", ["Its default data applies."]),
        ("13:00", ["Its default data applies."]),
    ]:
        kit.set_time(f"2026-06-09T{instant}Z")
        send_reminders(clock.read())
        assert [told["text"] for told in trader.notifications("DEFAULT_DATA")] == expected
    assert rival.notifications("DEFAULT_DATA") == []


def test_a_new_notification_replaces_only_its_own_stretch(operator):
    operator.ask(RECORD, n=[notified("GU_1", 10)])
    operator.ask(RECORD, n=[notified("GU_1", 20, "09:00", "10:00")])
    rows = models.PhysicalNotification.objects.order_by("starts_at")
    assert [(row.starts_at.hour, row.ends_at.hour, row.end_mw) for row in rows] == [
        (8, 9, 10),
        (9, 10, 20),
        (10, 12, 10),
    ]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (
            {"i": [instruction("GU_1", 5), instruction("GU_1", "5.0001")]},
            "instructions[1].target_mw",
        ),
        (
            {"i": [instruction("GU_1", 5, endsAt=START)]},
            "instructions[0]: An instruction ends after",
        ),
        ({"n": [notified("GU_1", 1), notified("GU_1", 2, "11:00", "13:00")]}, "overlap"),
        ({"f": [{"unit": "GU_1", "startsAt": f"{DAY}T09:01Z"}]}, "multiple of 5 minutes"),
    ],
)
def test_nothing_is_half_recorded(operator, trader, bad, cause):
    assert cause in operator.error(RECORD, **{"i": [instruction("GU_2", 5)]} | bad)[1]
    assert not models.Instruction.objects.exists()


def test_each_of_semos_reports_loads_as_published_and_twice_changes_nothing(market, shared):
    told = {}
    for path in (shared / "data/semo").glob("*.xml"):
        told[path.stem] = kit.run("load_semo_report", path).out
        assert kit.run("load_semo_report", path).out.startswith("0 records were added")
    assert len(told) == 5
    assert "not registered: GU_407510, GU_500010, GU_500020" in told["PUB_DailyDispatchInstrD1"]
    assert models.Instruction.objects.filter(effective_at__date=date(2026, 11, 3)).count() == 12
    assert models.Flag.objects.filter(so_flagged=True).count() == 4


def test_a_faulty_report_names_its_rows_and_loads_nothing(market, shared, tmp_path):
    original = (shared / "data/semo/PUB_DailyDispatchInstrD1.xml").read_text()
    (tmp_path / "bad.xml").write_text(
        original.replace('MW="17"', 'MW="lots"').replace('EffTime="2026-11-03T15:29:02"', "")
    )
    ran = kit.run("load_semo_report", tmp_path / "bad.xml")
    assert (ran.status, models.Instruction.objects.count()) == (2, 0)
    assert "line 4, ROW 2, DispatchInstructionMW" in ran.err
    assert "ROW 551, EffTime: this attribute is missing" in ran.err


def test_price_ranked_set_as_json(shared):
    found = json.loads(
        kit.run("price_ranked_set", shared / "data/semo/PUB_5MinImbalPrcSuppInfo.xml", "--json").out
    )
    assert (found["niv"], found["marginal_price"], found["price"]) == ("3.555", "107.06", "50.48")
    assert (found["actions"][15]["niv_tag"], "GU_400121" in found["non_energy_units"]) == (
        "0.771",
        False,
    )
