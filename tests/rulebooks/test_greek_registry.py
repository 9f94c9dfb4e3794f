"""Entities, their modes, owners and approvals, and offers that name them wrongly."""

from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from market.rulebooks.greece.entities import (
    Approval,
    Characteristics,
    Duty,
    Entity,
    EntityKind,
    Ownership,
    Registration,
)
from market.rulebooks.greece.validation import mode_ground, unknown_entity
from tests.rulebooks.greek import DAY, brief, offer


def june(day):
    return date(2026, 6, day)


FIGURES = Characteristics(valid_from=june(3), valid_until=june(20), capacity_mw=Decimal(120))


def entity(kind="PUMPED_STORAGE_UNIT", modes=("PUMPING", "GENERATION"), owned_from=1, approvals=()):
    """It passes from ALPHA to BETA on 15 June."""
    return Entity(
        code="E",
        kind=EntityKind(kind),
        modes={mode: [FIGURES] for mode in modes},
        owners=[Ownership(june(owned_from), "ALPHA"), Ownership(june(15), "BETA")],
        approvals=approvals,
    )


def test_an_entity_has_a_registration_for_each_mode():
    assert entity().registrations(DAY) == [
        Registration(
            entity="E",
            mode=mode,
            kind=EntityKind.PUMPED_STORAGE_UNIT,
            participant="ALPHA",
            characteristics=FIGURES,
            indivisible_allowed=False,
        )
        for mode in ("GENERATION", "PUMPING")
    ]
    assert entity().registration("CHARGING", DAY) is None


@pytest.mark.parametrize(
    ("day", "owner"),
    [(2, None), (3, "ALPHA"), (14, "ALPHA"), (15, "BETA"), (20, "BETA"), (21, None)],
)
def test_a_mode_is_registered_to_the_days_owner_while_its_characteristics_hold(day, owner):
    found = entity().registration("PUMPING", june(day))
    assert (found and found.participant) == owner


def test_an_entity_is_not_registered_before_it_has_an_owner():
    assert entity(owned_from=11).registrations(june(10)) == []


@pytest.mark.parametrize(
    ("approval", "mode", "days"),
    [
        (Approval(june(5)), "PUMPING", range(5, 21)),
        (Approval(june(5), revoked_from=june(8)), "PUMPING", [5, 6, 7]),
        (Approval(june(5), participant="ALPHA"), "PUMPING", range(5, 15)),
        (Approval(june(5), participant="BETA"), "PUMPING", range(15, 21)),
        (Approval(june(5)), "GENERATION", []),
    ],
)
def test_an_approval_holds_for_its_days_its_applicant_and_an_eligible_mode(approval, mode, days):
    unit = entity(approvals=[approval])
    allowed = [d for d in range(3, 21) if unit.registration(mode, june(d)).indivisible_allowed]
    assert allowed == list(days)


def test_only_load_and_pumped_storage_may_apply_for_indivisible_steps():
    eligible = {kind for kind in EntityKind if kind.may_be_indivisible}
    assert eligible == {"LOAD_PORTFOLIO", "PUMPED_STORAGE_UNIT"}


def test_any_configuration_of_a_multi_shaft_unit_generates():
    assert EntityKind.MULTI_SHAFT_UNIT.duty_of("2GT+ST") is Duty.GENERATING


@pytest.mark.parametrize(
    ("kind", "right", "wrong", "advice"),
    [
        ("GENERATING_UNIT", "", "1GT", "has one mode, which has no name"),
        ("MULTI_SHAFT_UNIT", "1GT", "", "names each of its configurations"),
        ("STORAGE_UNIT", "CHARGING", "PUMPING", "has the modes GENERATION and CHARGING"),
    ],
)
def test_each_kind_has_its_names_for_modes(kind, right, wrong, advice):
    assert EntityKind(kind).fault_in_mode_name(right) is None
    assert advice in EntityKind(kind).fault_in_mode_name(wrong)


def test_a_mode_matches_whatever_its_case_and_surrounding_spaces():
    assert entity().mode_named(" Pumping ") == "PUMPING"
    assert mode_ground(replace(offer(), mode=" Pumping "), entity()) is None


@pytest.mark.parametrize(
    ("unit", "typed", "message"),
    [
        (entity(), "", "E needs a mode; choose one of GENERATION, PUMPING."),
        (entity(), "PUMP", "E has no mode 'PUMP'; choose one of GENERATION, PUMPING."),
        (entity("GENERATING_UNIT", [""]), "1GT", "E has no mode '1GT'; leave the mode out."),
        (
            entity("MULTI_SHAFT_UNIT", ["1GT"]),
            "1GΤ",
            "E has no mode '1GΤ'; choose one of 1GT. "
            "It differs from 1GT only by Greek letters that look Latin.",
        ),
    ],
)
def test_an_unknown_mode_comes_with_advice(unit, typed, message):
    ground = mode_ground(replace(offer(), mode=typed), unit)
    assert (ground.code, ground.message) == ("UNKNOWN_MODE", message)


@pytest.mark.parametrize(("unit", "day"), [(entity(), june(21)), (entity(modes=[]), DAY)])
def test_an_offer_needs_characteristics_on_its_day(unit, day):
    assert brief([mode_ground(replace(offer(), mode="PUMPING", day=day), unit)]) == [
        "NOT_REGISTERED"
    ]


@pytest.mark.parametrize(
    ("own", "hint"),
    [("F", ""), ("Ε", " It differs from Ε only by Greek letters that look Latin.")],
)
def test_an_unknown_entity_is_compared_with_the_senders_own(own, hint):
    ground = unknown_entity(offer(), [own])
    assert ground.code == "UNKNOWN_ENTITY"
    assert ground.message == f"You represent no entity 'E' on 2026-06-10.{hint}"
