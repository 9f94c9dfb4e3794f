"""Balancing Service Entities: their modes, characteristics, owners and approvals over time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum

from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import Product
from market.rulebooks.grounds import Direction
from market.rulebooks.periods import in_force

GENERATION = "GENERATION"
PUMPING = "PUMPING"


class EntityKind(StrEnum):
    GENERATING_UNIT = "GENERATING_UNIT"
    MULTI_SHAFT_UNIT = "MULTI_SHAFT_UNIT"
    PUMPED_STORAGE_UNIT = "PUMPED_STORAGE_UNIT"
    RES_PORTFOLIO = "RES_PORTFOLIO"
    LOAD_PORTFOLIO = "LOAD_PORTFOLIO"

    @property
    def may_be_indivisible(self) -> bool:
        return self in (EntityKind.LOAD_PORTFOLIO, EntityKind.PUMPED_STORAGE_UNIT)

    def fault_in_mode_name(self, name: str) -> str | None:
        if self is EntityKind.MULTI_SHAFT_UNIT:
            return None if name else "A multi-shaft unit names each of its configurations."
        if self is EntityKind.PUMPED_STORAGE_UNIT:
            known = name in (GENERATION, PUMPING)
            return None if known else f"Pumped storage has the modes {GENERATION} and {PUMPING}."
        return "This kind of entity has one mode, which has no name." if name else None


class Duty(StrEnum):
    """Article 12.1 sorts modes into three groups."""

    GENERATING = "GENERATING"
    PUMPING = "PUMPING"
    PORTFOLIO = "PORTFOLIO"


@dataclass(frozen=True, kw_only=True)
class Characteristics:
    valid_from: date
    valid_until: date | None = None
    capacity_mw: Decimal
    technical_minimum_mw: Decimal | None = None
    max_contribution_mw: Mapping[Product, Mapping[Direction, Decimal]] = field(default_factory=dict)


@dataclass(frozen=True)
class Ownership:
    valid_from: date
    participant: str


@dataclass(frozen=True)
class Approval:
    valid_from: date
    revoked_from: date | None = None
    # It does not pass to another owner. With None, it holds for any.
    participant: str | None = None

    def holds_on(self, day: date) -> bool:
        return self.valid_from <= day and (self.revoked_from is None or day < self.revoked_from)


@dataclass(frozen=True, kw_only=True)
class Registration:
    """One mode as the registry has it on one day."""

    entity: str
    mode: str
    kind: EntityKind
    participant: str
    characteristics: Characteristics
    indivisible_allowed: bool

    @property
    def duty(self) -> Duty:
        if self.kind in (EntityKind.RES_PORTFOLIO, EntityKind.LOAD_PORTFOLIO):
            return Duty.PORTFOLIO
        pumps = self.kind is EntityKind.PUMPED_STORAGE_UNIT and self.mode == PUMPING
        return Duty.PUMPING if pumps else Duty.GENERATING

    @property
    def products(self) -> list[Product]:
        return [Product.ENERGY, *self.characteristics.max_contribution_mw]


@dataclass(frozen=True, kw_only=True)
class Entity:
    code: str
    kind: EntityKind
    modes: Mapping[str, Sequence[Characteristics]]
    owners: Sequence[Ownership]
    approvals: Sequence[Approval] = ()

    def owner_on(self, day: date) -> str | None:
        ownership = in_force(self.owners, day)
        return ownership.participant if ownership else None

    def mode_named(self, name: str) -> str | None:
        return next((mode for mode in self.modes if code_key(mode) == code_key(name)), None)

    def registration(self, mode: str, day: date) -> Registration | None:
        owner = self.owner_on(day)
        characteristics = in_force(self.modes.get(mode, ()), day)
        if owner is None or characteristics is None or (characteristics.valid_until or day) < day:
            return None
        eligible = self.kind.may_be_indivisible and mode != GENERATION
        own = (a for a in self.approvals if a.participant in (None, owner))
        return Registration(
            entity=self.code,
            mode=mode,
            kind=self.kind,
            participant=owner,
            characteristics=characteristics,
            indivisible_allowed=eligible and any(a.holds_on(day) for a in own),
        )

    def registrations(self, day: date) -> list[Registration]:
        found = (self.registration(mode, day) for mode in sorted(self.modes))
        return [registration for registration in found if registration]
