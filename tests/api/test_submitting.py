import json

import pytest

from market.models import Submission
from tests import kit
from tests.kit import DAY, codes, curve, offer

SENT = "{ submissions { edges { node { id status submittedBy channel offer { basis curves { quantities prices } } } } } }"


def up_prices(api, **more):
    return api.effective(**more)["ranges"][0]["prices"]


def test_every_attempt_is_kept_and_the_last_validated_one_counts(trader):
    trader.submit(offer(up="120 150"))
    trader.submit(offer(up="121 151"))
    rejected = trader.logged_in().submit(offer(up="151 121"))
    assert codes(rejected) == ["PRICE_ORDER"]
    assert up_prices(trader) == ["121", "151"]
    newest, *older = kit.nodes(trader.ask(SENT))
    assert (newest["id"], newest["status"], newest["submittedBy"], newest["channel"]) == (
        rejected["id"],
        "REJECTED",
        "trader",
        "PORTAL",
    )
    assert newest["offer"]["curves"][0]["prices"] == ["151", "121"]
    assert [row["channel"] for row in older] == ["API", "API"]
    [notification] = trader.notifications("REJECTION")
    assert notification["path"] == f"/submissions/{rejected['id']}"
    assert "151" not in notification["text"]


def test_a_dry_run_stores_nothing(viewer):
    assert viewer.check(offer())["status"] == "VALIDATED"
    assert codes(viewer.check(offer(last=97))) == ["PERIOD_OUT_OF_RANGE"] * 2
    assert not Submission.objects.exists()


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        (offer(" gas "), []),
        (offer("NOBODY"), ["UNKNOWN_ENTITY"]),
        (offer("RIVAL"), ["UNKNOWN_ENTITY"]),
        (offer("CCGT", mode="2gt"), []),
        (offer("CCGT"), ["UNKNOWN_MODE"]),
        (offer("CCGT", mode="3GT"), ["UNKNOWN_MODE"]),
        (offer(mode="1GT"), ["UNKNOWN_MODE"]),
        (offer("NEW", day=DAY), []),
        (offer("NEW", day=kit.DAY_BEFORE), ["NOT_REGISTERED"]),
        (offer("NEW", day=kit.DAY_AFTER), ["NOT_REGISTERED"]),
        (offer("NOBODY", day="2026-06-20"), ["GATE_NOT_OPEN", "UNKNOWN_ENTITY"]),
    ],
)
def test_who_and_what(trader, sent, expected):
    kit.load(
        {
            "entities": [
                kit.entity(
                    "NEW", "GENERATING_UNIT", kit.held("400", valid_from=DAY, valid_until=DAY)
                )
            ]
        }
    )
    assert codes(trader.submit(sent)) == expected


def test_greek_letters_that_look_latin_are_pointed_out_for_ones_own_codes_only(trader):
    assert (
        "only by Greek letters that look Latin"
        in trader.check(offer("GΑS"))["grounds"][0]["message"]
    )
    assert "Greek" not in trader.check(offer("RΙVAL"))["grounds"][0]["message"]


def test_a_key_makes_a_retry_safe_even_after_the_deadline(trader, rival):
    first = trader.submit(offer(), "key")
    assert rival.submit(offer("RIVAL"), "key")["status"] == "VALIDATED"
    kit.set_time(kit.DEADLINE)
    assert trader.submit(offer(), "key") == first
    assert trader.error(kit.submission_of(), input=offer(up="1 2"), key="key")[0] == "CONFLICT"
    assert Submission.objects.count() == 2
    assert codes(trader.submit(offer(), "another")) == ["GATE_CLOSED"]


def test_a_json_number_and_a_string_are_the_same_offer(trader):
    as_text = offer(up="85.1 100", down="0.3 0.1")
    as_numbers = json.loads(json.dumps(as_text))
    for one in as_numbers["curves"]:
        one["prices"] = [float(price) for price in one["prices"]]
    assert trader.submit(as_numbers, "key") == trader.submit(as_text, "key")
    assert up_prices(trader)[0] == "85.1"


def test_a_literal_is_exact_too(trader):
    query = '{ checkEnergyOffer(input: {entity: "WIND", day: "%s", curves: [{direction: UP, fromPeriod: 1, quantities: [5], prices: [%s]}]}) { grounds { code } } }'
    assert codes(trader.ask(query % (DAY, "85.1"))) == []
    assert codes(trader.ask(query % (DAY, "85.10000000000000000001"))) == ["PRICE_PRECISION"]
    assert trader.error(query % (DAY, "1e400"))[0] == "BAD_INPUT"


@pytest.mark.parametrize(
    "price",
    ["NaN", "Infinity", "1_0", "1e400", "1e2", " 1", "1,2", "", "٣", True, None, [1], {}, 1e300],
)
def test_what_is_no_decimal_is_an_error_that_names_the_field(trader, price):
    sent = offer()
    sent["curves"][1]["prices"][1] = price
    code, message = trader.error(kit.submission_of(), input=sent)
    assert (code, Submission.objects.count()) == ("BAD_INPUT", 0)
    assert "input.curves[1].prices[1]" in message


@pytest.mark.parametrize(
    "change",
    [
        {"day": "2026-02-30"},
        {"day": "9999-12-31"},
        {"day": 5},
        {"entity": "x" * 65},
        {"entity": "a\0"},
        {"entity": "\ud800"},
        {"basis": None},
        {"extra": 1},
        {"curves": [{"direction": "UP"}]},
        {"curves": [curve("UP", "1", "1")] * 1001},
        {"curves": [curve("UP", "1", "1", first=2**31)]},
    ],
)
def test_a_malformed_request_changes_nothing(trader, change):
    assert trader.error(kit.submission_of(), input=offer() | change)[0] == "BAD_INPUT"
    assert not Submission.objects.exists()


def test_a_vast_range_is_one_ground(trader):
    sent = {"entity": "WIND", "day": DAY, "curves": [curve("UP", "5", "1", last=2**31 - 1)]}
    assert codes(trader.submit(sent)) == ["PERIOD_OUT_OF_RANGE"]
    moved = trader.check(
        sent, fields=f'offer {{ levels(onDay: "{kit.DAY_AFTER}") {{ toPeriod }} }}'
    )
    assert moved["offer"]["levels"] == [{"toPeriod": 96}]


def test_cumulative_quantities_read_back_as_levels(trader):
    sent = offer(basis="CUMULATIVE")
    sent["curves"][1]["quantities"] = ["150", "400"]
    trader.submit(sent)
    assert trader.effective()["ranges"][1]["quantities"] == ["400", "250"]


def test_no_curves_withdraws_an_optional_offer(trader):
    trader.submit({"entity": "WIND", "day": DAY, "curves": [curve("UP", "5", "1", last=4)]})
    assert trader.effective("WIND")
    assert trader.submit({"entity": "WIND", "day": DAY, "curves": []})["status"] == "VALIDATED"
    assert trader.effective("WIND") is None


def test_each_period_of_the_long_day_reads_back_at_its_own_instant(trader):
    kit.set_time("2026-10-24T10:00Z")
    curves = [curve(d, "400", str(p), p, p) for d in ("UP", "DOWN") for p in range(1, 101)]
    trader.submit({"entity": "GAS", "day": "2026-10-25", "curves": curves})
    found = trader.effective(day="2026-10-25", fields="curves { startsAt prices }")["curves"]
    prices = {one["startsAt"]: one["prices"] for one in found}
    assert len(prices) == 100
    assert (prices["2026-10-25T00:15:00+00:00"], prices["2026-10-25T01:15:00+00:00"]) == (
        ["10"],
        ["14"],
    )


def test_a_rejection_comes_with_a_repair_and_says_what_still_counts(trader):
    standing = trader.submit(offer())
    rejected = trader.submit(offer(up="120.004 150"))
    query = "query ($id: ID!) { submission(id: $id) { standing { id } suggestion { changes { code } offer { curves { direction fromPeriod toPeriod quantities prices } } } } }"
    found = trader.ask(query, id=rejected["id"])
    assert (found["standing"]["id"], codes(found["suggestion"], "changes")) == (
        standing["id"],
        ["PRICE_ROUNDED"],
    )
    assert trader.check(offer() | found["suggestion"]["offer"])["status"] == "VALIDATED"
    assert trader.ask(query, id=standing["id"])["suggestion"] is None


def test_a_slip_is_validated_with_a_warning(trader):
    trader.submit(offer(day=kit.DAY_BEFORE))
    sent = trader.submit(offer(up="120 1500"))
    assert (sent["status"], codes(sent, "warnings")) == ("VALIDATED", ["PRICE_TENFOLD"])


CAPACITY = {
    "entity": "LOAD",
    "day": DAY,
    "product": "MFRR",
    "curves": [curve("UP", "20", "4", 1, 8)],
}


def load_energy(last):
    return {"entity": "LOAD", "day": DAY, "curves": [curve("UP", "30", "200", 1, last)]}


def test_capacity_first_obliges_the_energy_offer(trader):
    assert codes(trader.submit(CAPACITY, name="CapacityOffer")) == []
    [ground] = trader.submit(load_energy(6))["grounds"]
    assert (ground["code"], ground["fromPeriod"], ground["toPeriod"]) == ("MISSING_CURVE", 7, 8)
    assert codes(trader.submit(load_energy(8))) == []


def test_capacity_second_warns_and_then_is_a_breach(trader):
    trader.submit(load_energy(6))
    assert codes(trader.submit(CAPACITY, name="CapacityOffer"), "warnings") == ["ENERGY_OWED"]
    assert "periods 7–8" in trader.notifications("ENERGY_OWED")[0]["text"]
    kit.set_time(kit.DEADLINE)
    [breach] = kit.nodes(
        trader.ask(
            '{ breaches(filter: {entity: "load"}) { edges { node { breaches { code place } } } } }'
        )
    )
    assert breach["breaches"] == [{"code": "ENERGY_OWED", "place": "upward, periods 7–8"}]


TABLE = f"""entity,day,period,direction,level_mw,price_eur
GAS,{DAY},all,up,400,120
GAS,{DAY},all,down,400,80
WIND,{DAY},1-4,up,50,9
WIND,{DAY},1-4,up,95,10
"""


def test_a_file_gives_a_submission_for_each_offer_with_rows_and_the_original(trader, rival):
    gas, wind = trader.submit_file(TABLE, "key")
    assert (gas["status"], wind["grounds"][0]["rows"]) == ("VALIDATED", "row 5")
    assert trader.submit_file(TABLE, "key") == [gas, wind]
    query = "query ($id: ID!) { document(id: $id) { content } }"
    assert kit.downloaded(trader.ask(query, id=gas["document"]["id"])) == TABLE.encode()
    assert rival.error(query, id=gas["document"]["id"])[0] == "NOT_FOUND"


def test_one_unreadable_row_submits_nothing(trader):
    query = "mutation ($file: FileInput!) { submitOfferFile(file: $file) { id } }"
    assert trader.error(query, file=kit.upload(TABLE + f"WIND,{DAY},9,up,five,1")) == (
        "BAD_INPUT",
        "row 6, column E (level_mw): 'five' is not a number.",
    )
    assert not Submission.objects.exists()


def test_yesterdays_workbook_uploads_as_todays_offers(trader):
    trader.submit(offer(day=kit.DAY_BEFORE))
    [sent] = trader.submit_file(
        kit.downloaded(trader.ask(f'{{ offerWorkbook(day: "{DAY}") {{ content }} }}'))
    )
    assert (sent["entity"], sent["status"]) == ("GAS", "VALIDATED")
    assert trader.effective()["ranges"] == trader.effective(day=kit.DAY_BEFORE)["ranges"]
