"""In a market file, what is absent stays as it is, and null clears."""

import json

import pytest
from django.forms import model_to_dict

from market import models
from market.errors import BadInput
from market.formats.tables.registry import read_registry_table
from market.plumbing import clock
from market.services.registry.loading import load_market
from tests import kit
from tests.api.test_feeds import APPLY, APPROVE, EVIDENCE
from tests.api.test_schema import count_queries
from tests.kit import DAY, LIMITS, entity, held

SINCE, FROM = {"valid_from": "2027-01-01"}, {"in_force_from": "2027-01-01T00:00:00Z"}
RESERVES = {"AFRR": {"UP": "20", "DOWN": "10"}, "FCR": {"UP": "5"}}


def new(**more):
    return {"entities": [{"code": "NEW", **more}]}


def characteristics(**more):
    return new(characteristics=[SINCE | more])


FULL = new(
    participant="ALPHA",
    kind="LOAD_PORTFOLIO",
    name="New",
    eic=kit.with_check_character("11WNEW-TEST----X"),
    indivisible_approved_from="2026-01-01",
    characteristics=[
        held("50", technical_minimum_mw="5", max_contribution_mw=RESERVES, valid_until="2030-01-01")
        | SINCE
    ],
) | {
    "price_limits": [LIMITS | FROM | {"minimum": "0", "maximum": "9"}],
    "price_restrictions": [
        FROM
        | {"in_force_until": "2028-01-01T00:00:00Z", "minimum": "0", "maximum": "5"}
        | {"binds_automatic_offers": False, "reason": "Why"}
    ],
    "calendar": [
        SINCE | {"period_minutes": 30, "gate_closes_at": "15:00:00", "isp2_at": "01:00:00"}
    ],
    "irish_units": [
        {"code": "DSU", "participant": "BETA", "kind": "DEMAND_SIDE", "currency": "GBP"}
        | {"reference_costs": [SINCE | {"shutdown_cost": "7"}]}
    ],
    "irish_parameters": [SINCE | {"gate_closure_1_at": "12:00:00", "backup_price": "85"}],
}


@pytest.fixture
def full(market):
    kit.load(FULL)


def changes(market):
    return [edit.changes for edit in kit.load(market)]


@pytest.mark.parametrize(
    "bare",
    [
        new(),
        characteristics(),
        characteristics(capacity_mw="50", max_contribution_mw={}),
        characteristics(max_contribution_mw={"AFRR": {"UP": "20"}}),
        {"price_limits": [FROM]},
        {"price_restrictions": [FROM]},
        {"calendar": [SINCE]},
        {"calendar": [SINCE | {"period_minutes": 30}]},
        {"irish_units": [{"code": "DSU", "participant": "BETA", "reference_costs": [SINCE]}]},
        {"irish_units": [{"code": "DSU"}]},
        {"irish_parameters": [SINCE]},
    ],
)
def test_what_is_absent_stays(full, bare):
    assert changes(bare) == []


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (new(name=None), "name: New → none"),
        (new(eic=None), "→ none"),
        (characteristics(technical_minimum_mw=None), "technical minimum (MW): 5 → none"),
        (characteristics(valid_until=None), "valid until: 2030-01-01 → none"),
        (characteristics(max_contribution_mw={"AFRR": {"UP": None}}), "aFRR up (MW): 20 → none"),
        (characteristics(max_contribution_mw={"FCR": None}), "FCR up (MW): 5 → none"),
        ({"price_restrictions": [FROM | {"in_force_until": None}]}, "→ none"),
        ({"price_restrictions": [FROM | {"reason": None}]}, "reason: Why → none"),
        ({"irish_parameters": [SINCE | {"backup_price": None}]}, "back-up price: 85 → none"),
        ({"calendar": [SINCE | {"gate_closes_at": "16:45:00"}]}, "15:00:00 → 16:45:00"),
    ],
)
def test_null_clears_and_a_value_replaces_just_that(full, record, expected):
    [change] = changes(record)
    assert (change.endswith(expected), change.count("→")) == (True, 1)


def test_null_clears_all_contributions(full):
    [change] = changes(characteristics(max_contribution_mw=None))
    assert change.count("→ none") == 3


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (
            characteristics(capacity_mw=None),
            "characteristics[0], capacity_mw: It cannot be cleared",
        ),
        (new(participant=None), "participant: It cannot be cleared"),
        ({"calendar": [SINCE | {"gate_closes_at": None}]}, "gate_closes_at: Expected `time`"),
        (new(characteristics=[{"valid_from": DAY}]), "capacity_mw: A new record needs it"),
        ({"entities": [{"code": "OTHER", "participant": "BETA"}]}, "kind: A new record needs it"),
        ({"entities": [{"code": "OTHER", "kind": "RES_PORTFOLIO"}]}, "participant: A new record"),
        ({"calendar": [{"valid_from": "2028-01-01"}]}, "period_minutes: A new record needs it"),
        ({"irish_units": [{"code": "OTHER"}]}, "participant: A new record needs it"),
        (
            {"calendar": [SINCE | {"gate_closes_at": "16:45:00+02:00"}]},
            "calendar[0], gate_closes_at: Give the time on the market's own clock, with no offset",
        ),
        (
            {"irish_parameters": [SINCE | {"gate_closure_1_at": "13:30:00Z"}]},
            "irish_parameters[0], gate_closure_1_at: Give the time",
        ),
        ({"irish_parameters": [{"valid_from": "9999-12-31"}]}, "2000 to 2099"),
    ],
)
def test_what_cannot_be_absent_or_cleared_or_meant_is_named(full, record, expected):
    with pytest.raises(BadInput) as raised:
        kit.load(record)
    assert expected in str(raised.value)


def test_a_spreadsheet_leaves_alone_a_column_that_it_lacks_and_clears_an_empty_cell(full):
    table = "entity,participant,kind,valid_from,capacity_mw,fcr_up_mw\nNEW,ALPHA,load portfolio,2027-01-01,50,"
    records, _ = read_registry_table(table.encode())
    [edit] = load_market(records, actor=models.Actor.command_line(), now=clock.read().market)
    assert edit.changes == "FCR up (MW): 5 → none"


def approvals():
    rows = models.Approval.objects.order_by("pk")
    return [(row.participant_id, row.status, str(row.valid_from)) for row in rows]


def test_a_corrected_approval_date_moves_the_approval_and_null_takes_it_back(full):
    kit.load(new(indivisible_approved_from="2026-07-01"))
    assert approvals() == [("ALPHA", "APPROVED", "2026-07-01")]
    kit.load(new(indivisible_approved_from=None))
    assert approvals() == []


def test_an_approval_in_a_file_is_for_whoever_owns_the_entity_on_its_first_day(full):
    kit.load(new(transfers=[{"participant": "BETA", "valid_from": DAY}]))
    assert kit.load(new(participant="BETA", indivisible_approved_from="2026-01-01")) == []
    kit.load(new(participant="ALPHA", indivisible_approved_from=DAY))
    assert approvals() == [("ALPHA", "APPROVED", "2026-01-01"), ("BETA", "APPROVED", DAY)]


def test_a_file_decides_a_waiting_application_and_never_erases_one(trader, operator):
    def load(day):
        return kit.load({"entities": [{"code": "LOAD", "indivisible_approved_from": day}]})

    trader.ask(APPLY, e="LOAD", why="Because", d=EVIDENCE)
    assert load(None) == []
    load(DAY)
    assert approvals() == [("ALPHA", "APPROVED", DAY)]
    with pytest.raises(BadInput, match="Revoke it"):
        load(None)


def test_a_file_does_not_bring_a_revoked_approval_back(full, operator):
    row = models.Approval.objects.get()
    row.status, row.revoked_from, row.reason = "REVOKED", kit.instant(DAY).date(), "Rebuilt"
    kit.edit(row)
    assert kit.load(FULL) == []
    kit.load(new(indivisible_approved_from="2026-02-01"))
    kit.load(new(indivisible_approved_from="2026-08-01"))
    assert approvals() == [("ALPHA", "REVOKED", "2026-02-01"), ("ALPHA", "APPROVED", "2026-08-01")]
    assert operator.error(APPROVE, id=str(row.uid), day=DAY)[0] == "BAD_INPUT"


def test_a_dry_run_lists_what_would_change_and_changes_nothing(trader, tmp_path):
    def stored():
        tables = models.Characteristics, models.Entity, models.Notification, models.RegistryEdit
        return [list(map(model_to_dict, table.objects.all())) for table in tables]

    trader.submit(kit.offer())
    market = {
        "participants": [{"code": "GAMMA"}],
        "entities": [entity("GAS", "GENERATING_UNIT", held("300"))],
    }
    (tmp_path / "market.json").write_text(json.dumps(market))
    before = stored()
    ran = kit.run("load_market", tmp_path / "market.json", "--dry-run")
    assert (ran.status, stored()) == (0, before)
    assert ran.out.splitlines() == [
        "participant GAMMA would be added (code: GAMMA)",
        "characteristics GAS from 2020-01-01 would be changed (capacity (MW): 400 → 300)",
        "This was a dry run, and nothing changed.",
    ]


def test_records_that_change_nothing_take_no_queries_of_their_own(market):
    def fleet(size):
        return {"entities": [entity(f"G{n}", "GENERATING_UNIT", held("50")) for n in range(size)]}

    kit.load(fleet(9))
    assert count_queries(lambda: kit.load(fleet(2))) == count_queries(lambda: kit.load(fleet(9)))


def test_a_known_code_in_another_case_is_not_taken_for_a_new_record(market):
    with pytest.raises(BadInput, match="GAS exists, and codes match whatever their case"):
        kit.load({"entities": [{"code": "gas", "name": "Gas"}]})
