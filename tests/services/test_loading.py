import json

import pytest
from django.db import IntegrityError, transaction

from market import models
from market.errors import BadInput
from tests import kit
from tests.kit import LIMITS, entity, held

UNIT = "GENERATING_UNIT"
RANGE = {"minimum": "0", "maximum": "1"}


def test_loading_again_changes_nothing(market):
    assert kit.load(kit.MARKET) == kit.load({}) == []


@pytest.mark.parametrize(
    ("key", "record", "expected"),
    [
        ("entities", entity("X", "WINDMILL"), "entities[0].kind: Invalid enum value 'WINDMILL'"),
        ("entities", entity("X", UNIT, held("NaN")), "capacity_mw is not a number"),
        ("entities", entity("X", UNIT, held("5", colour="red")), "unknown field `colour`"),
        (
            "entities",
            entity("X", UNIT, participant="GAMMA"),
            "entities[0] (X), participant: There is no participant",
        ),
        ("entities", entity("gas", UNIT), "GAS exists"),
        ("entities", entity("GAS", "RES_PORTFOLIO"), "for good"),
        ("entities", entity("GAS", UNIT, participant="BETA"), "add a transfer"),
        (
            "entities",
            entity("X", UNIT, held("5", technical_minimum_mw="6")),
            "characteristics[0]: The technical minimum",
        ),
        ("entities", entity("X", UNIT, held("5.0001")), "3 decimal places"),
        ("entities", entity("X", UNIT, held("5"), held("6")), "An earlier record has the same"),
        ("entities", entity("X", UNIT, held("5", "1GT")), "mode: This kind of entity has one mode"),
        ("entities", entity("X", "PUMPED_STORAGE_UNIT", held("5")), "GENERATION and PUMPING"),
        (
            "entities",
            entity("X", UNIT, indivisible_approved_from="2026-01-01"),
            "Only load portfolios",
        ),
        ("entities", entity("X", UNIT, eic=kit.GAS_EIC[:15] + "0"), "check character"),
        (
            "price_limits",
            {"issued_on": "2026-12-31", "in_force_from": "2027-02-27T23:59:00+02:00", **RANGE},
            "from 2027-02-28 at the earliest",
        ),
        (
            "price_limits",
            {"issued_on": "2026-12-31", "in_force_from": "2027-03-01T00:00:00", **RANGE},
            "timezone",
        ),
        ("price_limits", LIMITS | RANGE, "in force cannot be changed"),
        ("price_restrictions", {"in_force_from": "2027-01-01T00:00:00Z"}, "Give a minimum"),
        ("calendar", {"valid_from": "2027-01-01", "period_minutes": 20}, "period_minutes"),
        ("irish_units", {"code": "GU_1", "participant": "BETA"}, "register a new unit"),
        ("exchange_rates", {"valid_from": "2027-01-01", "eur_per_gbp": "0"}, "above zero"),
        ("irish_parameters", {"valid_from": "2027-01-01", "par_mwh": "NaN"}, "par_mwh"),
        ("unknown", {}, "not a key of a market file"),
    ],
)
def test_a_bad_record_is_named_and_nothing_is_loaded(market, key, record, expected):
    with pytest.raises(BadInput) as raised:
        kit.load({"participants": [{"code": "NEW"}], key: [record]})
    assert expected in str(raised.value)
    assert not models.Participant.objects.filter(code="NEW").exists()


def test_a_decision_of_31_december_may_hold_from_28_february(market):
    assert kit.load(
        {
            "price_limits": [
                {"issued_on": "2026-12-31", "in_force_from": "2027-02-28T00:00:00+02:00", **RANGE}
            ]
        }
    )


def test_the_calendar_cannot_change_under_validated_offers(trader):
    trader.submit(kit.offer())
    with pytest.raises(BadInput, match="has validated offers"):
        kit.load({"calendar": [{"valid_from": kit.DAY, "period_minutes": 30}]})
    kit.load(
        {"calendar": [{"valid_from": kit.DAY, "period_minutes": 15, "gate_closes_at": "15:00:00"}]}
    )
    assert trader.ask(f'{{ dispatchDay(day: "{kit.DAY}") {{ gateClosesAt }} }}') == {
        "gateClosesAt": "2026-06-09T12:00:00+00:00"
    }


@pytest.mark.parametrize("content", ["{", "[]", "", json.dumps({"entities": 1})])
def test_the_command_refuses_what_is_no_market_file(market, tmp_path, content):
    (tmp_path / "market.json").write_text(content)
    ran = kit.run("load_market", tmp_path / "market.json")
    assert (ran.status, ran.err.startswith(str(tmp_path))) == (2, True)


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (models.Characteristics, {"capacity_mw": 0}),
        (models.Characteristics, {"technical_minimum_mw": 999}),
        (models.Ownership, {"entity": "GAS"}),
        (models.PriceLimit, {"minimum": 99999}),
        (models.Installation, {"is_sandbox": False}),
    ],
)
def test_the_database_keeps_impossible_states_out(market, model, change):
    with pytest.raises(IntegrityError), transaction.atomic():
        model.objects.update(**change)


def test_a_storage_unit_has_two_modes_and_neither_a_minimum_nor_indivisible_steps(trader):
    def load(*modes, **more):
        kit.load({"entities": [kit.entity("CELL", "STORAGE_UNIT", *modes, **more)]})

    for modes, more, cause in [
        ([kit.held("50", "PUMPING")], {}, "GENERATION and CHARGING"),
        ([kit.held("50", "CHARGING", technical_minimum_mw="5")], {}, "has none"),
        (
            [kit.held("50", "CHARGING")],
            {"indivisible_approved_from": kit.DAY},
            "Only load portfolios",
        ),
    ]:
        with pytest.raises(BadInput, match=cause):
            load(*modes, **more)
    load(kit.held("50", "CHARGING"), kit.held("60", "GENERATION"))
    assert {r["origin"] for r in trader.effective("CELL", mode="charging")["ranges"]} == {
        "PRICE_LIMIT"
    }
