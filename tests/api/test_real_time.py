"""Updates and declarations, from the request to the feeds."""

import csv
import re

import pytest
from django.db import transaction

from market import models
from market.errors import BadInput, Unavailable
from market.models import Actor, Channel
from market.rulebooks.greece.curves import BalancingProcess, Update
from market.services.offers import submitting
from tests import kit
from tests.formats.workbooks import xlsx
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE, DEADLINE, codes, curve, nodes
from tests.rulebooks import greek

FEED = f"""query ($process: BalancingProcess!, $period: Int) {{
  balancingFeed(day: "{DAY}", process: $process, period: $period) {{ closedPeriods offers {{ edges {{ node {{
    entity mode curves {{ period direction origin prices indivisible availableMw }} }} }} }} }} }}"""
DECLARE = f"""mutation ($input: NonAvailabilityInput!, $key: String) {{
  declareNonAvailability(input: $input, idempotencyKey: $key) {{ id {kit.GROUNDS} }} }}"""
RUN = f'mutation ($kind: RunKind!) {{ startSchedulingRun(day: "{DAY}", kind: $kind) {{ feed {{ file {{ content }} }} }} }}'
BOARD = f"""{{ positions(day: "{DAY}", filter: {{entity: "GAS"}}) {{ edges {{ node {{
  unavailable {{ fromPeriod toPeriod unavailableMw }}
  balancingOffers {{ process ranges {{ direction fromPeriod toPeriod origin }} }} }} }} }} }}"""
STANDING = "query ($id: ID!) { submission(id: $id) { standing { id } } }"
# Period 49 starts at noon, Central European time.
GATE_OF_49 = "2026-06-10T11:45+02:00"


def update(price, first=49, last=None, entity="GAS", process="MFRR", level="400"):
    sent = curve("UP", level, price, first, last or first)
    return {"entity": entity, "day": DAY, "process": process, "curves": [sent]}


def send(api, *figures, key=None, **more):
    return api.submit(update(*figures, **more), key, "BalancingUpdate")


def declare(api, mw, first=49, last=96, entity="GAS", key=None, **more):
    ranges = [{"fromPeriod": first, "toPeriod": last, "unavailableMw": mw}]
    sent = {"entity": entity, "day": DAY, "reason": "A tube leaks.", "ranges": ranges, **more}
    return api.ask(DECLARE, input=sent, key=key)


def fed(operator, period=49, process="MFRR", entity="GAS", field="prices"):
    offers = nodes(operator.ask(FEED, process=process, period=period)["offers"])
    return [c[field] for offer in offers if offer["entity"] == entity for c in offer["curves"]]


def table_of(file):
    return list(csv.DictReader(kit.downloaded(file).decode("utf-8-sig").splitlines()))


def give(entity, kind="GENERATING_UNIT", capacity="400", **figures):
    kit.load({"entities": [kit.entity(entity, kind, kit.held(capacity, **figures))]})


@pytest.fixture
def sealed(trader):
    give("GAS", max_contribution_mw={"AFRR": {"UP": "40"}})
    trader.submit(kit.offer())
    kit.set_time(DEADLINE)


def test_an_update_waits_for_the_seal_and_needs_no_other_reader_to_make_it(trader):
    trader.submit(kit.offer())
    assert codes(send(trader, "100")) == ["GATE_NOT_OPEN"]
    kit.set_time(DEADLINE)
    assert codes(send(trader, "100")) == []


def test_each_process_gets_its_last_update_and_elsewhere_the_sealed_curve(sealed, trader, operator):
    first, second = send(trader, "100", 49, 50), send(trader, "119", 50, 51)
    assert codes(send(trader, "120.01", 49, 52)) == ["PRICE_WORSENED"]
    send(trader, "90", process="AFRR")
    assert [fed(operator, period)[0] for period in (48, 49, 50, 51, 52)] == [
        ["120", "150"],
        ["100"],
        ["119"],
        ["119"],
        ["120", "150"],
    ]
    assert fed(operator, field="origin") == ["UPDATED", "SUBMITTED"]
    assert fed(operator, process="AFRR") == [["90"]]
    assert trader.ask(STANDING, id=first["id"])["standing"]["id"] == first["id"]
    third = send(trader, "100")
    assert trader.ask(STANDING, id=first["id"])["standing"]["id"] == third["id"] != second["id"]
    [manual, automatic] = nodes(trader.ask(BOARD))[0]["balancingOffers"]
    assert [tuple(one.values())[1:] for one in automatic["ranges"]] == [
        (1, 48, "SUBMITTED"),
        (49, 49, "UPDATED"),
        (50, 96, "SUBMITTED"),
    ]
    assert (manual["process"], len(manual["ranges"])) == ("MFRR", 5)


def test_the_book_its_runs_its_exports_and_tomorrows_copy_ignore_updates(sealed, trader, operator):
    def readings():
        export = f'{{ exportedOffers(day: "{DAY}", format: CSV) {{ content }} }}'
        tomorrow = trader.effective(day=DAY_AFTER)
        return operator.ask(RUN, kind="AD_HOC"), trader.ask(export), trader.effective(), tomorrow

    before = readings()
    assert codes(send(trader, "100", 1, 96)) == []
    assert readings() == before
    assert kit.run("verify").status == 0


def test_a_portfolio_with_no_sealed_offer_can_enter_the_feed(sealed, trader, operator):
    assert codes(send(trader, "4000", entity="WIND", level="50")) == []
    assert [fed(operator, period, entity="WIND") for period in (49, 50)] == [[["4000"]], []]
    page = f'query ($after: String) {{ balancingFeed(day: "{DAY}", process: MFRR) {{ offers(first: 1, after: $after) {{ edges {{ cursor node {{ entity }} }} }} }} }}'
    seen, after = [], None
    while edges := operator.ask(page, after=after)["offers"]["edges"]:
        seen, after = [*seen, edges[0]["node"]["entity"]], edges[0]["cursor"]
    assert seen == ["PUMP", "GAS", "WIND"]


def test_a_period_that_was_read_as_final_takes_no_straggler(sealed, trader, operator):
    def straggler(price):
        sent = Update(
            entity="GAS",
            day=greek.DAY,
            process=BalancingProcess.MFRR,
            curves=(greek.curve(greek.UP, "400", price, 49, 49),),
        )
        in_time = kit.instant("2026-06-10T11:44:59+02:00")
        actor = Actor.of(trader.user)
        return submitting.submit([sent], actor=actor, channel=Channel.API, received_at=in_time)[0]

    kit.set_time(GATE_OF_49)
    assert codes(send(trader, "100")) == ["GATE_CLOSED"]
    assert straggler("101").status == "VALIDATED"
    assert operator.ask(FEED, process="MFRR", period=49)["closedPeriods"] == 49
    with pytest.raises(Unavailable, match="arrived in time"):
        straggler("102")
    assert fed(operator)[0] == ["101"]
    assert codes(send(trader, "100", 50)) == []


def test_a_retry_after_the_gate_gets_its_first_answer(sealed, trader):
    first = send(trader, "100", key="k")
    kit.set_time(GATE_OF_49)
    assert send(trader, "100", key="k") == first
    assert (
        trader.error(
            kit.submission_of("BalancingUpdate"), input=update("100", process="AFRR"), key="k"
        )[0]
        == "CONFLICT"
    )


def test_the_gate_and_the_price_rule_are_dated_parameters(trader):
    rule = {"valid_from": DAY, "period_minutes": 15, "update_gate_minutes": 0}
    kit.load({"calendar": [rule | {"prices_may_worsen": True}]})
    trader.submit(kit.offer())
    kit.set_time("2026-06-10T11:59+02:00")
    assert codes(send(trader, "999")) == []


def test_a_price_that_looks_like_a_slip_is_held_against_the_sealed_offer(sealed, trader):
    verdict = trader.check(update("12"), "BalancingUpdate", "warnings { message }")
    assert "of the sealed offer" in verdict["warnings"][0]["message"]


def test_afrr_gets_only_registered_directions_and_no_indivisible_parts(trader, operator):
    give("LOAD", "LOAD_PORTFOLIO", "60", max_contribution_mw={"AFRR": {"UP": "5"}})
    kit.load({"entities": [{"code": "LOAD", "indivisible_approved_from": DAY}]})
    curves = [curve(side, "30", "50", indivisible=["10"]) for side in ("UP", "DOWN")]
    trader.submit({"entity": "LOAD", "day": DAY, "curves": curves})
    kit.set_time(DEADLINE)
    found = [fed(operator, process=p, entity="LOAD", field="indivisible") for p in ("MFRR", "AFRR")]
    assert found == [[["10"], ["10"]], [[]]]
    assert codes(send(trader, "1", process="AFRR")) == ["NOT_REGISTERED"]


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


def test_the_merit_order_and_the_operators_pages(sealed, trader, operator):
    def ranked(of):
        page = admin.get(f"/admin/merit-order/?day={DAY}&period=49&of={of}").text
        return re.findall(r"<tr><td>(GAS|WIND)</td>\D+(\d+)</td>\D+\d+</td>\D+(\d+)", page)[:3]

    admin = operator.logged_in().client
    send(trader, "120", entity="WIND", level="50")
    declare(trader, 150)
    assert ranked("ENERGY")[:2] == [("GAS", "120", "200"), ("GAS", "150", "250")]
    assert ranked("MFRR_ENERGY") == [
        ("WIND", "120", "50"),
        ("GAS", "120", "250"),
        ("GAS", "150", "300"),
    ]
    assert ranked("FCR") == []
    assert "150 MW in 49–96" in admin.get(f"/admin/?day={DAY}").text
    row = models.Submission.objects.get(kind="NON_AVAILABILITY")
    assert "A tube leaks." in admin.get(f"/admin/market/submission/{row.pk}/change/").text


def test_a_periods_feed_takes_as_many_queries_whatever_it_holds(trader, operator):
    from tests.api.test_schema import count_queries

    counts = []
    for size in (2, 9):
        with transaction.atomic():
            kit.set_time(kit.OPEN)
            for number in range(size):
                give(f"G{number}")
                trader.submit(kit.offer(f"G{number}"))
            kit.set_time(DEADLINE)
            for number in [*range(size)] * size:
                send(trader, "100", entity=f"G{number}")
                declare(trader, 5, entity=f"G{number}")
            counts.append(count_queries(lambda: fed(operator)))
            transaction.set_rollback(True)
    assert counts[0] == counts[1]


def test_a_storage_unit_has_two_modes_and_neither_a_minimum_nor_indivisible_steps(trader):
    def load(*modes, **more):
        kit.load({"entities": [kit.entity("CELL", "STORAGE_UNIT", *modes, **more)]})

    for modes, more, cause in [
        ([kit.held("50", "PUMPING")], {}, "GENERATION and CHARGING"),
        ([kit.held("50", "CHARGING", technical_minimum_mw="5")], {}, "has none"),
        ([kit.held("50", "CHARGING")], {"indivisible_approved_from": DAY}, "Only load portfolios"),
    ]:
        with pytest.raises(BadInput, match=cause):
            load(*modes, **more)
    load(kit.held("50", "CHARGING"), kit.held("60", "GENERATION"))
    assert {r["origin"] for r in trader.effective("CELL", mode="charging")["ranges"]} == {
        "PRICE_LIMIT"
    }


def test_a_missing_capacity_offer_is_copied_at_the_gate(trader):
    give("GAS", max_contribution_mw={"FCR": {"UP": "17.067"}})
    sent = {"entity": "GAS", "day": DAY_BEFORE, "product": "FCR"}
    trader.submit(sent | {"curves": [curve("UP", "8.533 17.067", "3 4")]}, name="CapacityOffer")
    kit.set_time(DEADLINE)
    query = f'{{ effectiveOffer(entity: "GAS", day: "{DAY}", product: FCR) {{ sealed breaches {{ code }} ranges {{ origin quantities }} }} }}'
    assert trader.ask(query) == {
        "sealed": True,
        "breaches": [],
        "ranges": [{"origin": "PREVIOUS_DAY", "quantities": ["8.533", "17.067"]}],
    }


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


@pytest.mark.parametrize(("direction", "price"), [("DOWN", "500"), ("UP", "20")])
def test_an_update_of_one_direction_is_warned_of_crossing_the_other(trader, direction, price):
    trader.submit(kit.offer())
    kit.set_time(DEADLINE)
    sent = update(price) | {"curves": [curve(direction, "400", price, 49, 49)]}
    assert "PRICES_CROSSED" in codes(trader.submit(sent, None, "BalancingUpdate"), "warnings")


OFFERS = "entity,day,period,direction,level_mw,price"
OUTAGES = "entity,day,period,unavailable_mw,reason"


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
