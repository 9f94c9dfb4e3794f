"""Load a market file: all or nothing, and harmless to repeat."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from operator import attrgetter
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model
from msgspec import Struct
from msgspec.structs import asdict

from market import models
from market.errors import BadInput
from market.formats.market_file import (
    SINCE_EVER,
    CharacteristicsRecord,
    EntityRecord,
    IrishUnitRecord,
    MarketFile,
    stated,
)
from market.models import Actor, RegistryEdit
from market.models.base import Coded
from market.models.entities import CONTRIBUTION_FIELDS
from market.rulebooks.codes import code_key
from market.rulebooks.greece.entities import EntityKind
from market.services.greece import approvals
from market.services.registry.editing import Editor, editing
from market.services.registry.stored_rows import StoredRows

M = TypeVar("M", bound=Model)
R = TypeVar("R", bound=Struct)
Progress = Callable[[int, int], object]

NEEDED, UNCLEARABLE = "A new record needs it.", "It cannot be cleared."


def load_market(
    market: MarketFile,
    *,
    actor: Actor,
    now: datetime,
    dry_run: bool = False,
    places: Mapping[int, str] | None = None,
    progress: Progress = lambda done, total: None,
) -> list[RegistryEdit]:
    """The edits that it made. What a record leaves out stays as it is, and null clears.

    `places` says where each record, by its `id`, stands in a spreadsheet.
    """
    with editing(actor, now, dry_run=dry_run) as editor:
        loader = Loader(editor, places or {}, progress)
        loader.load(market)
        if loader.problems:
            raise BadInput(*loader.problems)
    return editor.edits


class Loader:
    def __init__(self, editor: Editor, places: Mapping[int, str], progress: Progress) -> None:
        self.progress = progress
        self.places = places
        self.editor = editor
        self.problems: list[str] = []
        self.path: list[str] = []
        self.seen: set[tuple[object, ...]] = set()
        self.stored = StoredRows()

    def load(self, market: MarketFile) -> None:
        self.stored = StoredRows([record.code for record in market.entities])
        self.table("participants", market.participants, models.Participant, "code")
        # Before the entities, since a market with none can take any deadlines.
        self.dated("calendar", market.calendar, models.CalendarParameters)
        self.each("entities", market.entities, self.entity)
        for name, scope in [("price_limits", "ENERGY"), ("capacity_price_limits", "CAPACITY")]:
            self.table(name, getattr(market, name), models.PriceLimit, "in_force_from", scope=scope)
        self.table(
            "price_restrictions",
            market.price_restrictions,
            models.PriceRestriction,
            "in_force_from",
        )

        self.each("irish_units", market.irish_units, self.irish_unit)
        self.table(
            "irish_price_limits", market.irish_price_limits, models.IrishPriceLimit, "in_force_from"
        )
        self.dated("irish_parameters", market.irish_parameters, models.IrishParameters)
        self.table("exchange_rates", market.exchange_rates, models.ExchangeRate, "valid_from")

    def irish_unit(self, record: IrishUnitRecord) -> None:
        values = _given(record, "participant", "kind", "currency", "name")
        values |= _given(record, "minimum_stable_mw", "hot_hours", "warm_hours")
        values |= _switches(record, "priority_dispatch")
        if "participant" in values:
            code = values.pop("participant")
            values["participant_id"] = None if code is None else self.participant(code).code
        defaults = {"participant_id": None, "kind": record.kind, "currency": record.currency}
        unit = self.put(models.IrishUnit, {"code": record.code}, values, defaults)
        costs = record.reference_costs
        self.table("reference_costs", costs, models.ReferenceCosts, "valid_from", unit=unit)
        for name, rates in _given(record, "ramp_up", "ramp_down").items():
            # Rates make sense only together, so a list replaces the one before.
            key = {"unit": unit, "direction": name.removeprefix("ramp_").upper()}
            for row in self.stored.find(models.RampRate, **key):
                if all(row.from_mw != rate.from_mw for rate in rates or ()):
                    self.editor.delete(row)
            self.table(name, rates or [], models.RampRate, "from_mw", **key)

    def entity(self, record: EntityRecord) -> None:
        values = _given(record, "kind", "name", "eic")
        entity = self.put(models.Entity, {"code": record.code}, values, {"kind": None})
        self._first_owner(entity, record)
        self.each(
            "transfers",
            record.transfers,
            lambda transfer: self.put(
                models.Ownership,
                {"entity": entity, "valid_from": transfer.valid_from},
                {"participant_id": self.participant(transfer.participant).code},
            ),
        )
        self.each(
            "characteristics", record.characteristics, lambda r: self.characteristics(entity, r)
        )
        if record.indivisible_approved_from:
            approvals.enter(self.editor, entity, record.indivisible_approved_from)
        elif (
            "indivisible_approved_from" in stated(record)
            and EntityKind(entity.kind).may_be_indivisible
        ):
            approvals.take_back(self.editor, entity)

    def _first_owner(self, entity: models.Entity, record: EntityRecord) -> None:
        """The first owner is named as such; whoever comes later is a transfer."""
        ownerships = self.stored.find(models.Ownership, entity=entity)
        if record.participant is None:
            if not ownerships or "participant" in stated(record):
                raise ValidationError({"participant": UNCLEARABLE if ownerships else NEEDED})
            return
        owner = self.participant(record.participant)
        if not ownerships:
            self._add(models.Ownership(entity=entity, participant=owner, valid_from=SINCE_EVER))
        elif all(row.participant_id != owner.code for row in ownerships):
            first = min(ownerships, key=attrgetter("valid_from")).participant_id
            message = f"{entity} is {first}'s; add a transfer with its date."
            raise ValidationError({"participant": message})

    def characteristics(self, entity: models.Entity, record: CharacteristicsRecord) -> None:
        modes = self.stored.find(models.Mode, entity=entity, name=record.mode or "")
        if not modes:
            with self.renaming("name", "mode"):
                self._add(models.Mode(entity=entity, name=record.mode or ""))
        values = _given(record, "valid_until", "capacity_mw", "technical_minimum_mw")
        values |= _given(record, "ramp_up_mw_per_min") | _switches(record, "hydro")
        contributions = stated(record).get("max_contribution_mw", {})
        for (product, direction), name in CONTRIBUTION_FIELDS.items():
            of_product = None if contributions is None else contributions.get(product, {})
            if of_product is None or direction in of_product:
                values[name] = of_product and of_product[direction]
        key = {"mode": modes[0], "valid_from": record.valid_from}
        self.put(models.Characteristics, key, values, {"capacity_mw": None})

    def participant(self, code: str) -> models.Participant:
        if found := self.stored.find(models.Participant, key=code_key(code)):
            return found[0]
        raise ValidationError({"participant": f"There is no participant {code!r}."})

    def table(
        self, name: str, records: Sequence[Struct], model: type[Model], key: str, **fixed: object
    ) -> None:
        self.each(name, records, lambda record: self._row(record, model, key, fixed))

    def dated(self, name: str, records: Sequence[Struct], model: type[Model]) -> None:
        """The latest first, so that no gate moves on the way to where the file leaves it."""
        self.each(name, records, lambda r: self._row(r, model, "valid_from", {}), latest_first=True)

    def _row(self, record: Struct, model: type[Model], key: str, fixed: dict[str, Any]) -> None:
        self.put(model, {key: getattr(record, key), **fixed}, stated(record), asdict(record))

    def put(
        self,
        model: type[M],
        key: dict[str, Any],
        values: dict[str, Any],
        defaults: dict[str, Any] | None = None,
    ) -> M:
        """A new row gets the `defaults` too, where None stands for a value that it needs."""
        identity = (model, *key.values())
        if identity in self.seen:
            raise ValidationError(f"An earlier record has the same {' and '.join(key)}.")
        self.seen.add(identity)
        if found := self.stored.find(model, **key):
            if _assign(found[0], values, UNCLEARABLE):
                self.editor.save(found[0])
            return found[0]
        row = model(**key)
        try:
            _assign(row, (defaults or {}) | values, NEEDED)
        except ValidationError:
            # It may not be new at all, but a known code in another case.
            if isinstance(row, Coded):
                Coded.clean(row)
            raise
        self._add(row)
        return row

    def _add(self, row: Model) -> None:
        self.editor.save(row)
        self.stored.add(row)

    def each(
        self,
        name: str,
        records: Sequence[R],
        load: Callable[[R], object],
        *,
        latest_first: bool = False,
    ) -> None:
        """Go on past a bad record, so that one refusal lists them all."""
        numbered = list(enumerate(records))
        if latest_first:
            numbered.sort(key=lambda pair: stated(pair[1])["valid_from"], reverse=True)
        for done, (index, record) in enumerate(numbered, 1):
            code = getattr(record, "code", None)
            self.path.append(f"{name}[{index}]" + (f" ({code})" if code else ""))
            try:
                load(record)
            except ValidationError as error:
                for field, messages in _by_field(error).items():
                    path = [self.places[id(record)]] if id(record) in self.places else self.path
                    place = ", ".join(path + ([] if field == NON_FIELD_ERRORS else [field]))
                    self.problems += (f"{place}: {message}" for message in messages)
            self.path.pop()
            if not self.path:
                self.progress(done, len(records))

    @contextmanager
    def renaming(self, column: str, key: str) -> Iterator[None]:
        try:
            yield
        except ValidationError as error:
            renamed = {key if f == column else f: m for f, m in _by_field(error).items()}
            raise ValidationError(renamed) from None


def _by_field(error: ValidationError) -> dict[str, Any]:
    return (
        error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
    )


def _switches(record: Struct, *names: str) -> dict[str, Any]:
    """A null clears one, which is to turn it off."""
    return {name: bool(is_on) for name, is_on in _given(record, *names).items()}


def _given(record: Struct, *names: str) -> dict[str, Any]:
    return {name: value for name, value in stated(record).items() if name in names}


def _assign(row: Model, values: dict[str, Any], if_lacking: str) -> bool:
    """Whether anything changed. None clears a column that may be empty."""
    fields: dict[str, Any] = {name: row._meta.get_field(name) for name in values}
    if lacking := [f.name for name, f in fields.items() if values[name] is None and not f.blank]:
        raise ValidationError(dict.fromkeys(lacking, if_lacking))
    changed = False
    for name, value in values.items():
        value = "" if value is None and not fields[name].null else value
        changed |= getattr(row, name) != value
        setattr(row, name, value)
    return changed
