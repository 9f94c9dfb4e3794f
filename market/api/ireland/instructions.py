"""Instructions, and what a calculation made of them."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache

from django.db.models import OuterRef, Q, Subquery
from strawberry import ID

from market import models
from market.api import filters
from market.api.context import Context, Info
from market.api.declaring import described, field, output, row_id
from market.api.ireland.acceptances import Acceptance
from market.api.paging import Connection, Page, by_filter, newest_first
from market.rulebooks.ireland.acceptances import Acceptance as RuleAcceptance
from market.rulebooks.ireland.calendar import (
    TradingDay,
    trading_day_of,
)
from market.rulebooks.ireland.dispatch import meaning_of
from market.services.ireland.registry import IrishRegistry

Chain = list[RuleAcceptance]


@output
class Instruction:
    """A dispatch instruction."""

    id: ID = row_id()
    unit: str = described("The unit.")
    code: str = described("Its code.")
    issued_at: datetime = described("When it was issued.")
    effective_at: datetime = described("When the unit must start to move.")
    target_mw: Decimal = described("The level to reach.")
    ramp_up: Decimal | None = described("MW a minute upward; null or 0 for the unit's own rate.")
    ramp_down: Decimal | None = described("MW a minute downward, likewise.")
    ends_at: datetime | None = described("Its given end, if it has one.")
    withdrawn_at: datetime | None = described("When the operator withdrew it, if so.")
    withdrawal_reason: str = described("Why; empty unless it was withdrawn.")

    @field()
    def modelled(root: models.Instruction) -> bool:
        """Whether its code opens an acceptance. MWOF, SYNC, DESY and WIND do."""
        return meaning_of(root.code) is not None

    @field()
    def holds_until(root: models.Instruction) -> datetime:
        """Its given end, or that of its first settlement period. See `standsUntil`."""
        return root.as_rule().holds_until

    @field()
    def stands_until(root: models.Instruction, info: Info) -> datetime | None:
        """Its given end or the unit's next instruction, whichever is first; null with neither."""
        return min(filter(None, [root.ends_at, info.context.load(root, _next_times)]), default=None)

    @field()
    def trading_day(root: models.Instruction) -> date:
        """The Trading Day on which it takes effect."""
        return trading_day_of(root.effective_at)

    @field()
    def gate_closure_2(root: models.Instruction, info: Info) -> datetime:
        """GC2 of the settlement period in which it takes effect."""
        day = info.context.load(root, _days)
        return day.gate_closure_2(day.period_at(root.effective_at))

    @field(Acceptance | None)
    def acceptance(root: models.Instruction, info: Info) -> RuleAcceptance | None:
        """The first of its `acceptances`."""
        return next(iter(info.context.load(root, _chains_on(None))), None)

    @field(list[Acceptance])
    def acceptances(root: models.Instruction, info: Info, day: date | None = None) -> Chain:
        """Its chain in the latest calculation of a Trading Day; by default, of its own."""
        return info.context.load(root, _chains_on(day))


@output
class InstructionQueries:
    @field(Instruction | None)
    def instruction(root: None, info: Info, id: ID) -> models.Instruction | None:
        """An instruction to one of your units."""
        rows = models.Instruction.objects.visible_to(info.context.actor)
        row: models.Instruction | None = rows.with_uid(id).first()
        return row

    @field(Connection[Instruction])
    def instructions(
        root: None,
        info: Info,
        filter: filters.InstructionFilter | None = None,
        first: int | None = None,
        after: str | None = None,
    ) -> Page:
        """The instructions to your units, latest first."""
        rows = models.Instruction.objects.visible_to(info.context.actor)
        narrowed = by_filter(filters.Instructions, filter)
        return newest_first(info.context, rows, "effective_at", first, after, narrowed)


def _days(context: Context, rows: Sequence[models.Instruction]) -> list[TradingDay]:
    registry = IrishRegistry()
    return [registry.day(trading_day_of(row.effective_at)) for row in rows]


def _next_times(context: Context, rows: Sequence[models.Instruction]) -> list[datetime | None]:
    same_time = Q(effective_at=OuterRef("effective_at"))
    later = (
        Q(effective_at__gt=OuterRef("effective_at"))
        | (same_time & Q(issued_at__gt=OuterRef("issued_at")))
        | (same_time & Q(issued_at=OuterRef("issued_at"), place__gt=OuterRef("place")))
    )
    following = models.Instruction.objects.followed().filter(later, unit=OuterRef("unit"))
    own = models.Instruction.objects.filter(pk__in=[row.pk for row in rows])
    found = dict(own.values_list("pk", Subquery(following.values("effective_at")[:1])))
    return [found[row.pk] for row in rows]


@lru_cache(maxsize=64)
def _chains_on(day: date | None) -> Callable[[Context, Sequence[models.Instruction]], list[Chain]]:
    """One loader for each day, so that a list's rows still load together."""

    def chains(context: Context, rows: Sequence[models.Instruction]) -> list[Chain]:
        days = [day or trading_day_of(row.effective_at) for row in rows]
        latest = models.Calculation.objects.filter(day=OuterRef("calculation__day")).values("pk")
        outcomes = models.UnitOutcome.objects.visible_to(context.actor).filter(
            unit__in={row.unit for row in rows},
            calculation__day__in=set(days),
            calculation=Subquery(latest[:1]),
        )
        found: dict[tuple[str, date], Chain] = {
            (str(row.uid), on): [] for row, on in zip(rows, days, strict=True)
        }
        day_of = dict(outcomes.values_list("pk", "calculation__day"))
        chosen = models.UnitOutcome.objects.filter(pk__in=day_of)
        for outcome in chosen.holding("acceptances").iterator(20):
            for acceptance in outcome.acceptances:
                found.get((acceptance.instruction.id, day_of[outcome.pk]), []).append(acceptance)
        return [found[str(row.uid), on] for row, on in zip(rows, days, strict=True)]

    return chains
