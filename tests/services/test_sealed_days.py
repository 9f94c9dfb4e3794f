"""A sealed day reads the same for ever, and an earlier instant is read under its own terms."""

from datetime import date
from decimal import Decimal

import pytest
from django.db import connection

from market import models
from market.models import sql
from market.services.operating.sandbox import set_clock
from tests import kit
from tests.kit import DAY, DAY_AFTER, DAY_BEFORE, DEADLINE, LIMITS, codes, entity, held, offer
from tests.services.sealed_readings import read

UNIT = "GENERATING_UNIT"
AFTERWARDS = "2026-06-09T18:00+03:00"
SPARE_EIC = kit.with_check_character("11WSPARE-TEST--X")
DECISION = LIMITS | {"in_force_from": "2026-06-01T00:00:00Z", "minimum": "0", "maximum": "130"}
RESTRICTION = {"in_force_from": "2026-06-10T10:00:00Z", "minimum": "70"}


def gas(*characteristics, **more):
    return {"entities": [entity("GAS", UNIT, *characteristics, **more)]}


def transfer(day):
    return gas(transfers=[{"participant": "BETA", "valid_from": day}])


def move_the_first_ownership():
    row = models.Ownership.objects.get(entity="GAS")
    row.valid_from = date.fromisoformat(DAY_AFTER)
    return kit.edit(row)


EDITS = {
    "a transfer on the day": lambda: kit.load(transfer(DAY)),
    "a transfer before it": lambda: kit.load(transfer("2026-01-01")),
    "a later first ownership": move_the_first_ownership,
    "an earlier decision": lambda: kit.load({"price_limits": [DECISION]}),
    "an earlier decision on capacity": lambda: kit.load({"capacity_price_limits": [DECISION]}),
    "an earlier restriction": lambda: kit.load({"price_restrictions": [RESTRICTION]}),
    "an end in the past": lambda: kit.load(gas(held("400", valid_until="2026-01-01"))),
    "another capacity": lambda: kit.load(gas(held("300"))),
    "another name and code": lambda: kit.load(gas(name="Renamed", eic=SPARE_EIC)),
    "another participant's code": lambda: kit.load(
        {"participants": [{"code": "ALPHA", "eic": SPARE_EIC}]}
    ),
    "a new entity": lambda: kit.load({"entities": [entity("NEW", UNIT, held("50"))]}),
    "an earlier approval": lambda: kit.load(
        {"entities": [entity("LOAD", "LOAD_PORTFOLIO", indivisible_approved_from="2026-01-01")]}
    ),
}


@pytest.fixture
def readings(trader, rival, operator):
    trader.submit(offer(day=DAY_BEFORE))
    trader.submit(offer())
    rival.submit(offer("RIVAL", day=DAY_BEFORE))
    kit.set_time(AFTERWARDS)
    return lambda: [read(api, DAY) for api in (trader, rival, operator)]


@pytest.mark.parametrize("name", EDITS)
def test_an_edit_leaves_a_sealed_day_as_it_was(readings, name):
    before = readings()
    assert EDITS[name]()
    assert readings() == before


def test_a_late_offer_leaves_the_board_as_it_was(readings, trader):
    before = readings()
    assert codes(trader.submit(offer())) == ["GATE_CLOSED"]
    assert readings() == before


def test_the_database_knows_at_once_how_to_find_an_entity_in_a_new_book(readings):
    """Or each batch of the next seal would go through the whole of this book."""
    readings()
    entries = models.BookEntry.objects.filter(book=DAY)
    if connection.vendor == "postgresql":
        days = sql.rows(
            "SELECT most_common_vals::text FROM pg_stats WHERE tablename = %s AND attname = %s",
            *(entries.model._meta.db_table, "book_id"),
        )
        assert DAY in str(days)
    else:
        assert "(book_id=? AND entity=?)" in entries.filter(entity__in=["GAS", "PUMP"]).explain()


def test_reading_a_sealed_day_asks_the_registry_nothing(readings):
    before = readings()
    for table in (models.Characteristics, models.Ownership, models.PriceLimit):
        table.objects.all().delete()
    models.CalendarParameters.objects.update(period_minutes=30, gate_closes_at="16:00")
    assert readings() == before


@pytest.mark.parametrize("name", EDITS)
@pytest.mark.parametrize("edited_at", ["2026-06-09T12:00+03:00", AFTERWARDS])
def test_an_earlier_instant_is_answered_under_its_own_terms(trader, rival, name, edited_at):
    def answers(**when):
        fields = "participant ranges { origin quantities prices } adjustments { code }"
        return [
            api.effective(code, mode=mode, fields=fields, **when)
            for api in (trader, rival)
            for code, mode in [("GAS", None), ("PUMP", "PUMPING"), ("NEW", None)]
        ]

    trader.submit(offer(day=DAY_BEFORE))
    kit.set_time("2026-06-09T10:00+03:00")
    then = answers()
    kit.set_time(edited_at)
    kit.run("close_gates")
    EDITS[name]()
    kit.set_time("2026-06-09T19:00+03:00")
    assert then[0]["ranges"][0]["origin"] == "PREVIOUS_DAY"
    assert answers(asOf="2026-06-09T11:00+03:00") == then


def test_each_instant_between_edits_has_the_capacity_of_its_time(trader):
    trader.submit(offer(day=DAY_BEFORE))
    for hour, capacity in [(10, "300"), (12, "350"), (14, "250")]:
        kit.set_time(f"2026-06-09T{hour}:00+03:00")
        kit.load(gas(held(capacity)))
    kit.set_time(DEADLINE)
    found = (trader.effective(asOf=f"2026-06-09T{hour:02}:00+03:00") for hour in (9, 11, 13, 15))
    assert [one["ranges"][0]["quantities"][-1] for one in found] == ["400", "300", "350", "250"]


def test_a_sandbox_that_goes_back_in_time_takes_its_registry_along(trader):
    set_clock(kit.instant("2026-05-01T10:00+03:00"))
    sent = trader.submit(offer(day="2026-05-02"))
    assert trader.effective(day="2026-05-02", asOf=sent["receivedAt"])["sealed"] is False


def test_no_day_before_a_sealed_one_reopens_when_a_sandbox_goes_back(trader):
    trader.submit(offer())
    kit.set_time(DEADLINE)
    kit.run("close_gates")
    set_clock(kit.instant("2026-06-08T12:00+03:00"))
    assert codes(trader.submit(offer(day=DAY_BEFORE))) == ["GATE_CLOSED"]


def test_the_days_still_open_do_take_the_edit(readings, rival):
    kit.load(transfer("2026-01-01") | {"price_limits": [DECISION]})
    found = read(rival, DAY_AFTER, ["day", "entities"])
    assert Decimal(found["day"]["priceLimits"][0]["limits"]["maximum"]) == 130
    assert [row["code"] for row in kit.nodes(found["entities"])] == ["GAS", "RIVAL"]


def test_a_late_offer_is_judged_under_the_terms_that_its_day_was_sealed_with(trader):
    trader.submit(offer())
    kit.set_time(AFTERWARDS)
    assert codes(trader.check(offer())) == ["GATE_CLOSED"]
    kit.run("close_gates")
    kit.load(gas(held("350")) | {"price_restrictions": [RESTRICTION]})
    assert codes(trader.submit(offer())) == ["GATE_CLOSED"]
    assert codes(trader.check(offer(up="2 1"))) == ["GATE_CLOSED", "PRICE_ORDER"]
