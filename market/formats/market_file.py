"""The market file: a registry as JSON. docs/files.md describes it."""

from collections.abc import Iterable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Annotated, Any, get_args, get_type_hints

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import asdict

from market.errors import BadInput
from market.formats.archives import unpacked
from market.formats.json_documents import parse_json
from market.formats.text import decode
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.entities import EntityKind
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.calendar import Parameters
from market.rulebooks.ireland.offer_data import Currency, UnitKind
from market.rulebooks.periods import checked_day

Instant = Annotated[datetime, Meta(tz=True)]
SINCE_EVER = date(2000, 1, 1)


class Record(Struct, kw_only=True, forbid_unknown_fields=True, dict=True):
    """Beyond those that tell which record it is, any field may be absent; see `stated`."""

    def __post_init__(self) -> None:
        for name in self.__struct_fields__:
            value = getattr(self, name)
            if isinstance(value, date):
                checked_day(value)
            elif isinstance(value, Decimal) and not value.is_finite():
                raise ValueError(f"{name} is not a number")
            elif isinstance(value, str) and "\0" in value:
                raise ValueError(f"{name} holds a NUL character")


class ParticipantRecord(Record, kw_only=True):
    code: str
    name: str | None = None
    eic: str | None = None


class CharacteristicsRecord(Record, kw_only=True):
    mode: str | None = None
    valid_from: date
    valid_until: date | None = None
    capacity_mw: Decimal | None = None
    technical_minimum_mw: Decimal | None = None
    max_contribution_mw: dict[Product, dict[Direction, Decimal | None] | None] | None = {}
    hydro: bool | None = None
    ramp_up_mw_per_min: Decimal | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if Product.ENERGY in (self.max_contribution_mw or ()):
            raise ValueError("max_contribution_mw is for FCR, AFRR and MFRR")


class TransferRecord(Record, kw_only=True):
    participant: str
    valid_from: date


class EntityRecord(Record, kw_only=True):
    code: str
    participant: str | None = None
    kind: EntityKind | None = None
    name: str | None = None
    eic: str | None = None
    characteristics: list[CharacteristicsRecord] = []
    transfers: list[TransferRecord] = []
    indivisible_approved_from: date | None = None


class PriceLimitRecord(Record, kw_only=True):
    issued_on: date | None = None
    in_force_from: Instant
    minimum: Decimal | None = None
    maximum: Decimal | None = None


class RestrictionRecord(Record, kw_only=True):
    in_force_from: Instant
    in_force_until: Instant | None = None
    minimum: Decimal | None = None
    maximum: Decimal | None = None
    binds_automatic_offers: bool = True
    reason: str | None = ""


class CalendarRecord(Record, kw_only=True):
    valid_from: date
    period_minutes: int | None = None
    gate_opens_days_before: int = 7
    gate_opens_at: time = time(0)
    gate_closes_at: time = time(16, 45)
    isp2_at: time = time(0)
    isp3_at: time = time(12)
    isp3_covers_from: time = time(13)
    update_gate_minutes: int = 15
    prices_may_worsen: bool = False


class ReferenceCostsRecord(Record, kw_only=True):
    valid_from: date
    energy_cost: Decimal | None = None
    no_load_cost: Decimal | None = None
    hot_start_cost: Decimal | None = None
    warm_start_cost: Decimal | None = None
    cold_start_cost: Decimal | None = None
    shutdown_cost: Decimal | None = None


class RampRecord(Record, kw_only=True):
    from_mw: Decimal
    mw_per_minute: Decimal


class IrishUnitRecord(Record, kw_only=True):
    code: str
    participant: str | None = None
    kind: UnitKind = UnitKind.GENERATOR
    currency: Currency = Currency.EUR
    name: str | None = None
    reference_costs: list[ReferenceCostsRecord] = []
    ramp_up: list[RampRecord] | None = None
    ramp_down: list[RampRecord] | None = None
    minimum_stable_mw: Decimal | None = None
    hot_hours: Decimal | None = None
    warm_hours: Decimal | None = None
    priority_dispatch: bool | None = None


class IrishPriceLimitRecord(Record, kw_only=True):
    in_force_from: Instant
    minimum: Decimal | None = None
    maximum: Decimal | None = None


class IrishParametersRecord(Parameters, frozen=True, kw_only=True, dict=True):
    pass


class ExchangeRateRecord(Record, kw_only=True):
    valid_from: date
    eur_per_gbp: Decimal | None = None


class MarketFile(Record, kw_only=True):
    participants: list[ParticipantRecord] = []
    entities: list[EntityRecord] = []
    price_limits: list[PriceLimitRecord] = []
    capacity_price_limits: list[PriceLimitRecord] = []
    price_restrictions: list[RestrictionRecord] = []
    calendar: list[CalendarRecord] = []
    irish_units: list[IrishUnitRecord] = []
    irish_price_limits: list[IrishPriceLimitRecord] = []
    irish_parameters: list[IrishParametersRecord] = []
    exchange_rates: list[ExchangeRateRecord] = []


def stated(record: Struct) -> dict[str, Any]:
    """The fields that its file gives, None among them. For one made in code, those not None."""
    names = getattr(record, "__dict__", {}).get("stated")
    return {
        name: value
        for name, value in asdict(record).items()
        if (value is not None if names is None else name in names)
    }


def mark_stated(record: Struct, names: Iterable[str]) -> None:
    record.__dict__["stated"] = set(names)


def read_market_file(content: bytes) -> MarketFile:
    """Each record is read by itself, so that one refusal lists all the bad ones."""
    sections = _parse(decode(unpacked(content)))
    kinds = get_type_hints(MarketFile)
    problems = []
    records: dict[str, list[Any]] = {}
    for name, items in sections.items():
        if name not in kinds:
            problems.append(f"{name!r} is not a key of a market file; use {', '.join(kinds)}.")
        elif not isinstance(items, list):
            problems.append(f"{name}: this must be a list.")
        else:
            for index, item in enumerate(items):
                try:
                    record = msgspec.convert(item, get_args(kinds[name])[0])
                    _mark(record, item)
                    records.setdefault(name, []).append(record)
                except msgspec.ValidationError as error:
                    cause, _, path = str(error).partition(" - at `")
                    path = path.rstrip("`").rpartition("$")[2]
                    problems.append(f"{name}[{index}]{path}: {cause}")
    if problems:
        raise BadInput(*problems)
    return MarketFile(**records)


def _mark(record: Struct, item: dict[str, Any]) -> None:
    mark_stated(record, item)
    for name, given in item.items():
        if isinstance(given, list):
            for part, given_part in zip(getattr(record, name), given, strict=True):
                _mark(part, given_part)


def _parse(text: str) -> dict[str, Any]:
    sections = parse_json(text)
    if not isinstance(sections, dict):
        raise BadInput("A market file is one JSON object, with keys such as entities.")
    return sections
