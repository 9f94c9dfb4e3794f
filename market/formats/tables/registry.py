"""A table of entities and their characteristics, one row for each mode and date."""

from contextlib import suppress
from functools import partial
from typing import Any

from market.errors import BadInput
from market.formats.faults import Faults
from market.formats.market_file import CharacteristicsRecord, EntityRecord, MarketFile, mark_stated
from market.formats.readings import Reading
from market.formats.tables.accounting import Expected, account_for_columns
from market.formats.tables.dates import parse_day
from market.formats.tables.figures import Figures
from market.formats.tables.grid import Grid, Heading, Unreadable, as_text, every, read_grids
from market.formats.tables.numbers import NumberReader
from market.formats.tables.offer_columns import parse_yes
from market.formats.tables.offer_rows import parse_code
from market.formats.tables.titles import check_units_in_titles
from market.formats.tables.units import Measure, split_unit
from market.formats.tables.words import chosen, vocabulary, words
from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import CAPACITY_PRODUCTS, Product
from market.rulebooks.greece.entities import EntityKind
from market.rulebooks.grounds import Direction

_CONTRIBUTIONS = {f"{p}_{d}".lower(): (p, d) for p in CAPACITY_PRODUCTS for d in Direction}
_HEADINGS = vocabulary(
    {
        "entity": "entity, code, entity code, unit, οντότητα, μονάδα",
        "participant": "participant, owner, συμμετέχων",
        "kind": "kind, type, είδος",
        "name": "name, όνομα",
        "eic": "eic, eic code",
        "mode": "mode, configuration, λειτουργία",
        "valid_from": "valid from, from, από",
        "valid_until": "valid until, until, έως",
        "capacity": "capacity, maximum net capacity, ισχύς",
        "technical_minimum": "technical minimum, minimum, τεχνικό ελάχιστο",
        "hydro": "hydro, υδροηλεκτρική",
        "ramp_up_mw_per_min": "ramp up min, ramp up minute, ramp up rate min",
        **{name: name for name in _CONTRIBUTIONS},
    }
)
_MEASURES = dict.fromkeys(
    ["capacity", "technical_minimum", "ramp_up_mw_per_min", *_CONTRIBUTIONS], Measure.POWER
)
_EXAMPLE = "the table needs entity, participant, kind, valid_from and capacity_mw"
_parse_kind = chosen(vocabulary({kind: kind for kind in EntityKind}), ", ".join(EntityKind))


def read_registry_table(
    content: bytes, reading: Reading | None = None
) -> tuple[MarketFile, dict[int, str]]:
    """The records, and the place in the file of each, by its `id`."""
    faults = Faults()
    grids, _ = read_grids(content, _heading, faults, _EXAMPLE, reading)
    number = NumberReader(grids, _MEASURES)
    entities: dict[str, EntityRecord] = {}
    places: dict[int, str] = {}
    for grid in grids:
        absent = [name for name in _HEADINGS.values() if not grid.has(name)]
        advice = {name: f"{name}_mw" for name in _MEASURES if "mw" not in name}
        account_for_columns(grid, Expected(spellings=_HEADINGS, absent=absent, advice=advice))
        check_units_in_titles(grid, tuple(_MEASURES))
        figures = Figures(grid, number, _MEASURES)
        for row in grid.row_numbers():
            every(
                partial(grid.required, row, "participant", parse_code),
                partial(grid.required, row, "kind", _parse_kind),
                partial(grid.required, row, "valid_from", parse_day),
                partial(figures.required, row, "capacity"),
            )
            with suppress(Unreadable):
                record = _entity(grid, row)
                entity = entities.setdefault(code_key(record.code), record)
                if (entity.participant, entity.kind) != (record.participant, record.kind):
                    raise grid.fault(row, "entity", "an earlier row gives another owner or kind")
                entity.name, entity.eic = entity.name or record.name, entity.eic or record.eic
                entity.characteristics.append(_characteristics(grid, row, figures))
                places.setdefault(id(entity), grid.place(row))
                places[id(entity.characteristics[-1])] = grid.place(row)
    faults.refuse_if_any()
    if not entities:
        raise BadInput("The table has a header, and no entities under it.")
    return MarketFile(entities=list(entities.values())), places


def _heading(title: str) -> Heading | None:
    name = _HEADINGS.get(words(split_unit(title)[0]))
    return (name, 0) if name else None


def _entity(grid: Grid, row: int) -> EntityRecord:
    record = EntityRecord(
        code=grid.required(row, "entity", parse_code),
        participant=grid.required(row, "participant", parse_code),
        kind=grid.required(row, "kind", _parse_kind),
        name=grid.optional(row, "name", as_text),
        eic=grid.optional(row, "eic", parse_code),
    )
    mark_stated(record, filter(grid.has, ["participant", "kind", "name", "eic"]))
    return record


def _characteristics(grid: Grid, row: int, figures: Figures) -> CharacteristicsRecord:
    """An empty cell clears, and a column that the table lacks is left alone."""
    contributions: dict[Product, Any] = {}
    for name, (product, direction) in _CONTRIBUTIONS.items():
        if grid.has(name):
            contributions.setdefault(product, {})[direction] = figures.optional(row, name)
    record = CharacteristicsRecord(
        mode=grid.optional(row, "mode", parse_code),
        valid_from=grid.required(row, "valid_from", parse_day),
        valid_until=grid.optional(row, "valid_until", parse_day),
        capacity_mw=figures.required(row, "capacity"),
        technical_minimum_mw=figures.optional(row, "technical_minimum"),
        max_contribution_mw=contributions,
        hydro=grid.optional(row, "hydro", parse_yes),
        ramp_up_mw_per_min=figures.optional(row, "ramp_up_mw_per_min"),
    )
    optional = {"valid_until": "valid_until", "technical_minimum_mw": "technical_minimum"}
    optional |= {name: name for name in ("hydro", "ramp_up_mw_per_min")}
    present = [field for field, column in optional.items() if grid.has(column)]
    mark_stated(record, ["capacity_mw", "max_contribution_mw", *present])
    return record
