"""Irish days and units: which data is in force, and what strays from the reference costs."""

from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from strawberry import ID

from market import models
from market.api.context import Info
from market.api.declaring import described, field, output
from market.api.enums import OfferFileFormat
from market.api.paging import Connection, Page, in_order
from market.api.registry import Limits
from market.api.submissions import SentOfferData
from market.api.values import File
from market.formats import files
from market.rulebooks import numbers
from market.rulebooks.codes import code_key
from market.rulebooks.ireland import calendar, offer_data
from market.rulebooks.ireland.offer_data import Currency, Source, UnitKind
from market.rulebooks.ireland.selection import Selector
from market.services.ireland import inquiries
from market.services.ireland.exporting import export_offer_data
from market.services.ireland.registry import IrishRegistry


@output
class TradingDay:
    """An Irish market day, from 23:00 to 23:00 Dublin time."""

    day: date = described("Its date.")
    period_count: int = described("How many settlement periods it has.")
    period_minutes: int = described("How long each lasts.")
    starts_at: datetime = described("The start of period 1.")
    ends_at: datetime = described("The end of the last period.")
    opens_at: datetime = described("Data for it is taken from this instant.")
    gate_closure_1: datetime = described("Units with no data by then are told of their default.")

    @field()
    def gate_closure_2_minutes(root: calendar.TradingDay) -> int:
        """How long before its start each period's GC2 is."""
        return root.parameters.gate_closure_2_minutes

    @field()
    def first_open_period(root: calendar.TradingDay, info: Info) -> int | None:
        """The first period whose GC2 is still ahead."""
        return next((p for p in root.periods if root.gate_closure_2(p) > info.context.now), None)

    @field(Limits | None)
    def price_limits(root: calendar.TradingDay) -> numbers.Limits | None:
        """The floor and the cap at its start, in euro."""
        return IrishRegistry().limits_at(root.starts_at)


@output
class DataInForce:
    """A run of periods in which one submission is the unit's data of its kind."""

    source: Source = described("The kind of data.")
    from_period: int = described("The first period.")
    to_period: int = described("The last period.")

    @field()
    def submission_id(root: inquiries.Span) -> ID:
        """The submission."""
        return ID(root.received.id)

    @field()
    def received_at(root: inquiries.Span) -> datetime:
        """When it came."""
        return root.received.received_at

    @field(SentOfferData)
    def data(root: inquiries.Span) -> offer_data.OfferData:
        """Its curves and costs."""
        return root.received.data


class _UnitDay(NamedTuple):
    code: str
    name: str
    participant: str
    kind: str
    currency: str
    selector: Selector


@output
class IrishUnit:
    """A generator or demand-side unit, on the Trading Day that was asked for."""

    code: str = described("Its code.")
    name: str = described("Its name, if it has one.")
    participant: str = described("Who represents it.")
    kind: UnitKind = described("Its kind.")
    currency: Currency = described("What it offers in.")

    @field(list[DataInForce])
    def timeline(root: _UnitDay, info: Info) -> list[inquiries.Span]:
        """For each kind of data, which submission holds in which periods."""
        return inquiries.timeline(root.selector, info.context.now)

    @field()
    def warnings(root: _UnitDay, info: Info) -> list[str]:
        """That its default data is overdue for renewal, or lacking."""
        selector = root.selector
        default = selector.in_force(
            Source.DEFAULT_COMPLEX, selector.day.period_count, info.context.now
        )
        warning = selector.staleness(default) if default else "The unit has no default data."
        return [warning] if warning else []


class _Departure(NamedTuple):
    unit: str
    submission_id: str
    source: Source
    item: str
    submitted: Decimal
    reference: Decimal


@output
class CostDeparture:
    """A complex price or cost beyond the margin of the unit's reference cost."""

    unit: str = described("The unit.")
    submission_id: ID = described("The submission.")
    source: Source = described("Its kind; never simple.")
    item: str = described("Which price or cost.")
    submitted: Decimal = described("What was submitted.")
    reference: Decimal = described("What is registered.")


@output
class UnitQueries:
    @field(TradingDay)
    def trading_day(root: None, info: Info, day: date) -> calendar.TradingDay:
        """An Irish day's periods, gates and limits."""
        return IrishRegistry().day(day)

    @field(Connection[IrishUnit])
    def irish_units(
        root: None,
        info: Info,
        day: date | None = None,
        unit: str | None = None,
        first: int | None = None,
        after: str | None = None,
    ) -> Page:
        """Your Irish units, or the one named, on a Trading Day; by default, today."""
        rows = models.IrishUnit.objects.visible_to(info.context.actor)
        units = list(rows if unit is None else rows.filter(key=code_key(unit)))
        selectors = inquiries.selectors(units, day or calendar.trading_day_of(info.context.now))
        found = [
            _UnitDay(u.code, u.name, u.participant_id, u.kind, u.currency, selectors[u.code])
            for u in units
        ]
        return in_order(info.context, found, lambda row: row.code, first, after)

    @field(File)
    def exported_offer_data(
        root: None, info: Info, day: date, format: OfferFileFormat
    ) -> files.File:
        """Your units' data that holds on a Trading Day, as a table that can be submitted again."""
        name, context = f"offer-data-{day}.{format.lower()}", info.context
        return export_offer_data(name, day, actor=context.actor, now=context.now)

    @field(Connection[CostDeparture])
    def cost_monitor(
        root: None, info: Info, day: date, first: int | None = None, after: str | None = None
    ) -> Page:
        """What strays from your units' reference costs in the complex data of a Trading Day."""
        units = list(models.IrishUnit.objects.visible_to(info.context.actor))
        found = [
            _Departure(
                unit.code, received.id, received.data.source, d.item, d.submitted, d.reference
            )
            for unit, received, d in inquiries.cost_departures(units, day, info.context.now)
        ]
        return in_order(
            info.context, found, lambda d: f"{d.unit}\n{d.submission_id}{d.item}", first, after
        )
