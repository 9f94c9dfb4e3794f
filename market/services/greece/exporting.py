"""The effective offers of a day as files."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from enum import StrEnum
from functools import cache

from django.conf import settings

from market.errors import BadInput, Conflict
from market.formats.entsoe.codes import Party
from market.formats.entsoe.writing import bid_document
from market.formats.files import ExportedOffer, File
from market.formats.tables import layouts
from market.models import Actor, BookEntry
from market.models.packed import load_deferred
from market.plumbing.clock import Moment
from market.progress import counted
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.moving import moved_curves
from market.rulebooks.periods import ONE_DAY
from market.services.greece.days import DayRegistry
from market.services.greece.positions import effective_entries
from market.services.greece.registry import load_entities
from market.services.greece.standing import level_curves, standing_offers


class Layout(StrEnum):
    TABLE = "table"
    IPTO = "ipto"
    IPTO_CAPACITY = "ipto-capacity"
    ENTSOE = "entsoe"


def export_offers(name: str, day: date, layout: Layout, *, actor: Actor, now: Moment) -> File:
    is_xml = name.lower().endswith(".xml")
    if is_xml != (layout is Layout.ENTSOE):
        raise BadInput(
            f"{name}: the entsoe layout is written as .xml, the others as .csv or .xlsx."
        )
    offers = _effective_offers(day, day, actor, now)
    if not offers:
        raise Conflict(f"No offer counts for {day}.")
    calendar = DayRegistry().day(day)
    if is_xml:
        operator = Party(settings.OPERATOR_EIC)
        written = bid_document(
            calendar, offers, operator=operator, by_operator=actor.is_operator, now=now.market
        )
        return File(name, written)
    to_write = counted("Writing offers", offers)
    if layout is Layout.TABLE:
        return File(name, layouts.offer_table(name, calendar, to_write))
    of_energy = layout is Layout.IPTO
    write = layouts.ipto_table if of_energy else layouts.ipto_capacity_table
    others = sum((offer.product is Product.ENERGY) != of_energy for offer in offers)
    what, where = ("capacity", Layout.IPTO_CAPACITY) if of_energy else ("energy", Layout.IPTO)
    note = f"Left out: {others} {what} offer{'s' * (others > 1)}, which the layout {where} holds."
    return File(name, write(name, calendar, to_write), (note,) if others else ())


def workbook_to_edit(day: date, *, actor: Actor, now: Moment) -> File:
    """The offers that count, and where there is none, that of the day before, by the clock."""
    registry = DayRegistry()
    today, before = registry.day(day), registry.day(day - ONE_DAY)
    offers = {
        (o.entity, o.mode, o.product): replace(o, curves=moved_curves(o.curves, before, today))
        for o in _effective_offers(before.day, day, actor, now)
    }
    owners = dict(registry.entities(actor, day).values_list("code", "owner"))
    standing = standing_offers(owners, day).values()
    rows = [row for row in standing if row.participant_id == owners[row.entity]]
    load_deferred(rows, "proposal_json")
    for row in rows:
        offers[row.entity, row.mode, Product(row.kind)] = ExportedOffer(
            participant=owners[row.entity],
            entity=row.entity,
            mode=row.mode,
            product=Product(row.kind),
            curves=level_curves(row),
            based_on=str(row.uid),
        )
    name = f"offers-{day}.xlsx"
    return File(
        name, layouts.workbook_to_edit(name, today, [offers[key] for key in sorted(offers)])
    )


def exported(entries: Iterable[BookEntry]) -> Iterator[ExportedOffer]:
    eics = cache(DayRegistry().eics)
    for entry in entries:
        participants, entities = eics(entry.book_id)
        yield ExportedOffer(
            participant=entry.participant_id,
            participant_eic=participants[entry.participant_id],
            entity=entry.entity,
            entity_eic=entities[entry.entity],
            mode=entry.mode,
            product=Product(entry.product),
            curves=entry.curves,
        )


def _effective_offers(day: date, owned_on: date, actor: Actor, now: Moment) -> list[ExportedOffer]:
    codes = DayRegistry().entities(actor, owned_on).values_list("code", flat=True)
    entities = list(load_entities(codes).values())
    entries = effective_entries(entities, day, actor=actor, now=now)
    shown = [entry for entry in entries if entry.coverage and entry.shows_prices_to(actor)]
    load_deferred(shown, "curves_json")
    return list(exported(sorted(shown, key=lambda entry: entry.key)))
