"""Balancing Service Entities: their modes, characteristics, owners and approvals over time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import BalancingProcess, Product
from market.rulebooks.greece.kinds import GENERATION, PUMPING, Duty, EntityKind, MeritClass
from market.rulebooks.grounds import Direction
from market.rulebooks.periods import in_force

__all__ = [
    "GENERATION", "PUMPING", "Approval", "Characteristics", "Duty", "Entity", "EntityKind",
    "Ownership", "Registration",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Characteristics:
    valid_from: date
    valid_until: date | None = None
    capacity_mw: Decimal
    technical_minimum_mw: Decimal | None = None
    max_contribution_mw: Mapping[Product, Mapping[Direction, Decimal]] = field(default_factory=dict)
    hydro: bool = False
    ramp_up_mw_per_min: Decimal | None = None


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
        return self.kind.duty_of(self.mode)

    @property
    def merit_class(self) -> MeritClass:
        usual = self.kind.traits.merit
        is_hydro = usual is MeritClass.THERMAL and self.characteristics.hydro
        return MeritClass.HYDRO if is_hydro else usual

    def directions_for(self, process: BalancingProcess | None) -> list[Direction]:
        """Article 14.5(3): not every mode gives aFRR."""
        if process is BalancingProcess.AFRR:
            return list(self.characteristics.max_contribution_mw.get(Product.AFRR, ()))
        return list(Direction)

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
        eligible = mode in self.kind.traits.indivisible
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
