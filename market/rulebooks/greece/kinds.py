"""The kinds of Balancing Service Entity. All that sets one apart is its entry in `EntityKind`."""

from collections.abc import Mapping
from enum import IntEnum, StrEnum, auto
from typing import NamedTuple, Self

GENERATION, PUMPING, CHARGING = "GENERATION", "PUMPING", "CHARGING"
UNNAMED, ANY_NAME = "", None


class Duty(StrEnum):
    """Article 12.1 sorts modes into three groups."""

    GENERATING = "GENERATING"
    PUMPING = "PUMPING"
    PORTFOLIO = "PORTFOLIO"


class MeritClass(IntEnum):
    """In the order in which Article 13.2 takes equal prices."""

    RES = auto()
    HYDRO = auto()
    LOAD = auto()
    THERMAL = auto()


class Traits(NamedTuple):
    description: str
    modes: Mapping[str | None, Duty]
    merit: MeritClass
    # The modes that may apply for indivisible steps.
    indivisible: tuple[str, ...] = ()
    has_technical_minimum: bool = True


class EntityKind(StrEnum):
    traits: Traits

    GENERATING_UNIT = (
        "GENERATING_UNIT",
        Traits("One mode, with no name.", {UNNAMED: Duty.GENERATING}, MeritClass.THERMAL),
    )
    MULTI_SHAFT_UNIT = (
        "MULTI_SHAFT_UNIT",
        Traits("A mode for each configuration.", {ANY_NAME: Duty.GENERATING}, MeritClass.THERMAL),
    )
    PUMPED_STORAGE_UNIT = (
        "PUMPED_STORAGE_UNIT",
        Traits(
            "The modes GENERATION and PUMPING.",
            {GENERATION: Duty.GENERATING, PUMPING: Duty.PUMPING},
            MeritClass.HYDRO,
            indivisible=(PUMPING,),
        ),
    )
    STORAGE_UNIT = (
        "STORAGE_UNIT",
        Traits(
            "The modes GENERATION and CHARGING.",
            {GENERATION: Duty.GENERATING, CHARGING: Duty.PUMPING},
            MeritClass.HYDRO,
            has_technical_minimum=False,
        ),
    )
    RES_PORTFOLIO = (
        "RES_PORTFOLIO",
        Traits("Dispatchable renewables.", {UNNAMED: Duty.PORTFOLIO}, MeritClass.RES),
    )
    LOAD_PORTFOLIO = (
        "LOAD_PORTFOLIO",
        Traits(
            "Dispatchable load.", {UNNAMED: Duty.PORTFOLIO}, MeritClass.LOAD, indivisible=(UNNAMED,)
        ),
    )

    def __new__(cls, value: str, *traits: Traits) -> Self:
        kind = str.__new__(cls, value)
        kind._value_, [kind.traits] = value, traits
        return kind

    @property
    def may_be_indivisible(self) -> bool:
        return bool(self.traits.indivisible)

    def duty_of(self, mode: str) -> Duty:
        return self.traits.modes.get(mode) or next(iter(self.traits.modes.values()))

    def fault_in_mode_name(self, name: str) -> str | None:
        modes = self.traits.modes
        if ANY_NAME in modes:
            return None if name else "This kind of entity names each of its configurations."
        if name in modes:
            return None
        if UNNAMED in modes:
            return "This kind of entity has one mode, which has no name."
        return f"This kind of entity has the modes {' and '.join(map(str, modes))}."
