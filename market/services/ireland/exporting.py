"""The offer data that holds on a Trading Day, as a table that can be submitted again."""

from collections.abc import Iterator
from datetime import date, datetime

from msgspec.structs import replace

from market.errors import Conflict
from market.formats.files import File
from market.formats.tables.irish_layouts import offer_data_table
from market.models import Actor, IrishUnit
from market.rulebooks.ireland.offer_data import OfferData, SimpleData
from market.rulebooks.ireland.selection import Selector
from market.services.ireland.inquiries import selectors, timeline


def export_offer_data(name: str, day: date, *, actor: Actor, now: datetime) -> File:
    units = list(IrishUnit.objects.visible_to(actor))
    by_code = selectors(units, day)
    sent = [
        (replace(data, unit=unit.code), unit.currency)
        for unit in units
        for data in _in_force(by_code[unit.code], now)
    ]
    if not sent:
        raise Conflict(f"No Irish offer data holds on {day}.")
    return File(name, offer_data_table(name, sent))


def _in_force(selector: Selector, now: datetime) -> Iterator[OfferData]:
    """Simple data for the periods in which it holds, and the latest of each complex kind."""
    for span in timeline(selector, now):
        if isinstance(data := span.received.data, SimpleData):
            yield replace(data, from_period=span.from_period, to_period=span.to_period)
        elif span.to_period == selector.day.period_count:
            yield data
