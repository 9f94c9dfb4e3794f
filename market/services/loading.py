"""Load a market file: all or nothing, and harmless to repeat."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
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
)
from market.models import Actor, RegistryEdit
from market.models.entities import CONTRIBUTION_FIELDS
from market.rulebooks.codes import code_key
from market.services.editing import Editor, editing

M = TypeVar("M", bound=Model)
R = TypeVar("R", bound=Struct)
Progress = Callable[[int, int], object]


def load_market(
    market: MarketFile,
    *,
    actor: Actor,
    now: datetime,
    dry_run: bool = False,
    places: Mapping[int, str] | None = None,
    progress: Progress = lambda done, total: None,
) -> list[RegistryEdit]:
    """The edits that it made. What the file does not mention is left alone.

    `places` says where each record, by its `id`, stands in a spreadsheet.
    """
    with transaction.atomic():
        with editing(actor, now) as editor:
            loader = Loader(editor, places or {}, progress)
            loader.load(market)
            if loader.problems:
                raise BadInput(*loader.problems)
        transaction.set_rollback(dry_run)
    return editor.edits


class Loader:
    def __init__(self, editor: Editor, places: Mapping[int, str], progress: Progress) -> None:
        self.progress = progress
        self.places = places
        self.editor = editor
        self.problems: list[str] = []
        self.path: list[str] = []
        self.seen: set[tuple[object, ...]] = set()

    def load(self, market: MarketFile) -> None:
        self.each(
            "participants",
            market.participants,
            lambda r: self.put(models.Participant, {"code": r.code}, _given(r, "name", "eic")),
        )
        self.each("entities", market.entities, self.entity)
        self.table("calendar", market.calendar, models.CalendarParameters, "valid_from")
        for name, scope in [("price_limits", "ENERGY"), ("capacity_price_limits", "CAPACITY")]:
            self.table(name, getattr(market, name), models.PriceLimit, "in_force_from", scope=scope)
        self.table(
            "price_restrictions",
            market.price_restrictions,
            models.PriceRestriction,
            "in_force_from",
        )

        self.each("irish_units", market.irish_units, self.irish_unit)
        for name, model, key in [
            ("irish_price_limits", models.IrishPriceLimit, "in_force_from"),
            ("irish_parameters", models.IrishParameters, "valid_from"),
            ("exchange_rates", models.ExchangeRate, "valid_from"),
        ]:
            self.table(name, getattr(market, name), model, key)

    def irish_unit(self, record: IrishUnitRecord) -> None:
        values = _given(record, "kind", "currency", "name")
        values["participant"] = self.participant(record.participant)
        unit = self.put(models.IrishUnit, {"code": record.code}, values)
        costs = record.reference_costs
        self.table("reference_costs", costs, models.ReferenceCosts, "valid_from", unit=unit)

    def entity(self, record: EntityRecord) -> None:
        owner = self.participant(record.participant)
        entity = self.put(
            models.Entity, {"code": record.code}, _given(record, "kind", "name", "eic")
        )
        # The first owner is named as such; whoever comes later is a transfer.
        first = entity.ownerships.order_by("valid_from").first()
        if first is None:
            self.editor.save(
                models.Ownership(entity=entity, participant=owner, valid_from=SINCE_EVER)
            )
        elif not entity.ownerships.filter(participant=owner).exists():
            raise ValidationError(
                {"participant": f"{entity} is {first.participant}'s; add a transfer with its date."}
            )
        self.each(
            "transfers",
            record.transfers,
            lambda transfer: self.put(
                models.Ownership,
                {"entity": entity, "valid_from": transfer.valid_from},
                {"participant": self.participant(transfer.participant)},
            ),
        )
        self.each(
            "characteristics", record.characteristics, lambda r: self.characteristics(entity, r)
        )
        approved = record.indivisible_approved_from
        if approved and not entity.approvals.filter(valid_from=approved).exists():
            status = models.ApprovalStatus.APPROVED
            self.editor.save(
                models.Approval(
                    entity=entity, participant=owner, status=status, valid_from=approved
                )
            )

    def characteristics(self, entity: models.Entity, record: CharacteristicsRecord) -> None:
        mode = entity.modes.filter(name=record.mode or "").first()
        if mode is None:
            mode = models.Mode(entity=entity, name=record.mode or "")
            with self.renaming("name", "mode"):
                self.editor.save(mode)
        values = asdict(record)
        del values["mode"]
        contributions = values.pop("max_contribution_mw")
        for (product, direction), name in CONTRIBUTION_FIELDS.items():
            values[name] = contributions.get(product, {}).get(direction)
        self.put(models.Characteristics, {"mode": mode, "valid_from": record.valid_from}, values)

    def participant(self, code: str) -> models.Participant:
        if found := models.Participant.objects.filter(key=code_key(code)).first():
            return found
        raise ValidationError({"participant": f"There is no participant {code!r}."})

    def table(
        self, name: str, records: Sequence[Struct], model: type[Model], key: str, **fixed: object
    ) -> None:
        self.each(
            name, records, lambda r: self.put(model, {key: getattr(r, key), **fixed}, asdict(r))
        )

    def put(self, model: type[M], key: dict[str, Any], values: dict[str, Any]) -> M:
        identity = (model, *key.values())
        if identity in self.seen:
            raise ValidationError(f"An earlier record has the same {' and '.join(key)}.")
        self.seen.add(identity)
        row = model._default_manager.filter(**key).first() or model(**key)
        for name, value in values.items():
            setattr(row, name, value)
        self.editor.save(row)
        return row

    def each(self, name: str, records: Sequence[R], load: Callable[[R], object]) -> None:
        """Go on past a bad record, so that one refusal lists them all."""
        for index, record in enumerate(records):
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
                self.progress(index + 1, len(records))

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


def _given(record: Struct, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(record, name)) is not None}
