"""The Greek registry: days, entities, characteristics and price limits."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Value

from market import models
from market.api import filters
from market.api.context import Context, Info
from market.api.declaring import column, described, field, output
from market.api.paging import Connection, Page, filtered, in_order
from market.api.values import File
from market.plumbing import ledger
from market.rulebooks.greece import calendar, entities, limits
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.entities import Duty, EntityKind
from market.rulebooks.grounds import Direction
from market.services.greece.registry import load_entities


@output
class Limits:
    """The lowest and the highest price allowed."""

    minimum: Decimal = described("The lowest.")
    maximum: Decimal = described("The highest.")


@output
class LimitSpan:
    """A run of periods under the same price limits."""

    from_period: int = described("The first period.")
    to_period: int = described("The last period.")
    limits: Limits | None = described("The limits; null if the operator has set none.")


@output
class Seal:
    """The signed digest of a sealed day. It is the same for all, and tells nothing of any offer."""

    digest: str = described("It commits to the book, its terms, its submissions and earlier days.")
    previous_digest: str | None = described("That of the day before; null for the first book.")
    signed_at: datetime = described("When it was signed, in real time.")
    file: File = described("Keep it, for `verify_receipt` and `verify --against`.")


@output
class DispatchDay:
    """A Greek market day, from midnight to midnight Central European time."""

    day: date = described("Its date.")
    period_count: int = described("How many periods it has; it differs when clocks change.")
    period_minutes: int = described("How long each lasts.")
    starts_at: datetime = described("The start of period 1.")
    ends_at: datetime = described("The end of the last period.")
    gate_opens_at: datetime = described("Offers are taken from this instant.")
    gate_closes_at: datetime = described("Offers must arrive strictly before this instant.")
    isp2_at: datetime = described("When ISP2 runs.")
    isp3_at: datetime = described("When ISP3 runs.")
    isp3_first_period: int = described("The first period that ISP3 schedules.")
    update_gate_minutes: int = described("Updates must arrive more than this long before a period.")
    prices_may_worsen: bool = described("Whether an update may be dearer than the sealed offer.")

    @field()
    def sealed(root: calendar.DispatchDay, info: Info) -> bool:
        """Whether it has a sealed book."""
        info.context.after_sealing()
        return models.Book.objects.filter(day=root.day).exists()

    @field(Seal | None)
    def seal(root: calendar.DispatchDay, info: Info) -> ledger.Seal | None:
        """Its signed digest, once it is sealed."""
        info.context.after_sealing()
        return ledger.seal_of(root.day)

    @field()
    def extension_reason(root: calendar.DispatchDay, info: Info) -> str | None:
        """Why the operator extended its deadline."""
        return info.context.parameters.extension_reason(root.day)

    @field(list[LimitSpan])
    def price_limits(
        root: calendar.DispatchDay, info: Info, product: Product = Product.ENERGY
    ) -> list[limits.LimitSpan]:
        """The limits in force for submitted offers, with any restriction applied."""
        return info.context.parameters.schedule_on(root.day, product).spans(root)


@output
class Contribution:
    """The most that a mode can give to one reserve in one direction."""

    product: Product = described("The reserve.")
    direction: Direction = described("The direction.")
    mw: Decimal = described("The maximum contribution.")


class _Contribution(NamedTuple):
    product: Product
    direction: Direction
    mw: Decimal


@output
class Characteristics:
    """A mode's Registered Characteristics, from a day until the next set begins."""

    valid_from: date = described("The first day.")
    valid_until: date | None = described("The last day, for a mode that leaves the market.")
    capacity_mw: Decimal = described(
        "Maximum net capacity, pumping power or dispatchable capacity."
    )
    technical_minimum_mw: Decimal | None = described("The lowest level that a curve may name.")
    hydro: bool = described("Whether it is marked as hydro, for the merit order.")
    ramp_up_mw_per_min: Decimal | None = described("Of equal prices, the fastest goes first.")

    @field(list[Contribution])
    def max_contributions(root: entities.Characteristics) -> list[_Contribution]:
        """What it can give to each reserve."""
        return [
            _Contribution(product, direction, mw)
            for product, by_direction in root.max_contribution_mw.items()
            for direction, mw in by_direction.items()
        ]


@output
class Registration:
    """One mode as the registry has it on one day."""

    entity: str = described("The entity.")
    mode: str = described("The mode; empty if it has no name.")
    kind: EntityKind = described("The entity's kind.")
    participant: str = described("Who represents it.")
    duty: Duty = described("What it must offer.")
    products: list[Product] = described("What it can offer.")
    characteristics: Characteristics = described("Those in force.")
    indivisible_allowed: bool = described("Whether it may offer indivisible steps.")


@output
class Entity:
    """A Balancing Service Entity, on the day that was asked for."""

    code: str = described("Its code.")
    name: str = described("Its name, if it has one.")
    kind: EntityKind = described("Its kind.")
    eic: str | None = described("Its Energy Identification Code.")
    participant: str = column("owner", "Who represents it.")

    @field()
    def may_be_indivisible(root: models.Entity) -> bool:
        """Whether its kind may apply for indivisible steps."""
        return EntityKind(root.kind).may_be_indivisible

    @field(list[Registration])
    def modes(root: models.Entity, info: Info) -> Sequence[entities.Registration]:
        """Those that are registered on the day."""
        return info.context.load(root, _registrations)


@output
class PriceLimitDecision:
    """A decision on price limits, under Article 12.2(5)."""

    scope: str = described("ENERGY or CAPACITY.")
    issued_on: date = described("When it was issued.")
    in_force_from: datetime = described("It holds from then until the next one does.")
    minimum: Decimal = described("The lowest price.")
    maximum: Decimal = described("The highest price.")


@output
class PriceRestriction:
    """A transitional narrowing of the energy price limits, under Article 27.2."""

    in_force_from: datetime = described("When it begins.")
    in_force_until: datetime | None = described("When it ends.")
    minimum: Decimal | None = described("The lowest price.")
    maximum: Decimal | None = described("The highest price.")
    binds_automatic_offers: bool = described("Whether the gate's own offers keep to it.")
    reason: str = described("Why it was made.")


@output
class RegistryQueries:
    @field(DispatchDay)
    def dispatch_day(root: None, info: Info, day: date) -> calendar.DispatchDay:
        """A day's periods, gate and limits."""
        return info.context.parameters.day(day)

    @field(Connection[Entity])
    def entities(
        root: None,
        info: Info,
        day: date | None = None,
        filter: filters.EntityFilter | None = None,
        first: int | None = None,
        after: str | None = None,
    ) -> Page:
        """Those that you represent on a day; by default, the next whose gate closes."""
        context = info.context
        day = day or context.parameters.calendar.next_to_close(context.now).day
        rows = context.parameters.entities(context.actor, day).annotate(day=Value(day))
        found = list(filtered(rows, filters.Entities, filter))
        return in_order(context, found, lambda entity: entity.code, first, after)

    @field(Connection[PriceLimitDecision])
    def price_limit_decisions(
        root: None, info: Info, first: int | None = None, after: str | None = None
    ) -> Page:
        """All decisions, those to come included, oldest first."""
        rows = list(models.PriceLimit.objects.all())
        return in_order(info.context, rows, lambda r: f"{r.in_force_from} {r.scope}", first, after)

    @field(Connection[PriceRestriction])
    def price_restrictions(
        root: None, info: Info, first: int | None = None, after: str | None = None
    ) -> Page:
        """All restrictions, oldest first."""
        rows = list(models.PriceRestriction.objects.all())
        return in_order(info.context, rows, lambda row: str(row.in_force_from), first, after)


def _registrations(context: Context, rows: Sequence[Any]) -> list[Sequence[entities.Registration]]:
    known = load_entities(row.code for row in rows).values()
    found = context.parameters.registrations(known, {row.day for row in rows})
    return [found[row.day, row.code] for row in rows]
