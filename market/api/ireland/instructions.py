"""Instructions, and what a calculation made of them."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from django.db.models import OuterRef, Subquery
from strawberry import ID

from market import models
from market.api import filters
from market.api.context import Context, Info
from market.api.declaring import described, field, output, row_id
from market.api.paging import Connection, Page, by_filter, newest_first
from market.api.values import PriceCurve
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland import calculation
from market.rulebooks.ireland.calendar import (
    TradingDay,
    trading_day_of,
)
from market.rulebooks.ireland.dispatch import MODELLED_CODE
from market.rulebooks.ireland.offer_data import Source
from market.rulebooks.numbers import THOUSANDTH, rounded
from market.services.ireland.registry import IrishRegistry


@output
class AcceptedQuantity:
    """Energy accepted on one step of a curve, in one period."""

    starts_at: datetime = described("The start of the pricing or settlement period.")
    direction: Direction = described("UP for the inc curve, DOWN for the dec curve.")
    step: int = described("The step, counted from 1.")
    mwh: Decimal = described("The energy; negative for a bid.")
    price: Decimal = described("Euro for a MWh.")
    amount: Decimal = described("Their product, in euro.")


@output
class Valuation:
    """An instruction's energy, cut and priced by one submission's curves."""

    source: Source | None = described("The kind of data; null if the unit had none.")
    submission_id: ID | None = described("The submission.")
    reasons: list[str] = described("Each step that led to it.")
    passed_over: list[Source] = described("The kinds of higher priority that the unit lacked.")
    inc: PriceCurve | None = described("The inc curve, in euro.")
    dec: PriceCurve | None = described("The dec curve, in euro.")
    quantities: list[AcceptedQuantity] = described("The energy, by period and step.")
    mwh: Decimal = described("All the energy.")
    amount: Decimal = described("All the amounts, in euro.")


@output
class OwnAction:
    """One of a unit's own actions in a pricing period. Its rank would tell of others."""

    starts_at: datetime = described("The start of the pricing period.")
    quantity: Decimal = described("MWh; negative for a bid.")
    price: Decimal = described("Euro for a MWh.")
    so_flagged: bool = described("Whether it was taken for a constraint.")
    non_marginal: bool = described("Whether the unit was at a limit.")
    niv_tag: Decimal | None = described(
        "The share that NIV tagging kept; null if too small to rank."
    )


class _OwnAction(NamedTuple):
    starts_at: datetime
    quantity: Decimal
    price: Decimal
    so_flagged: bool
    non_marginal: bool
    niv_tag: Decimal | None


@output
class Acceptance:
    """What an instruction came to."""

    pricing: Valuation = described("For imbalance pricing, by pricing period.")
    settlement: list[Valuation] = described(
        "By settlement period. There are two if the unit is non-energy in only some of them."
    )

    @field(list[OwnAction])
    def actions(root: calculation.Acceptance) -> list[_OwnAction]:
        """Its actions, with their flags and tags."""
        return [
            _OwnAction(
                at,
                a.quantity,
                a.price,
                a.so_flagged,
                a.non_marginal,
                rounded(a.niv_tag, THOUSANDTH) if a.rank else None,
            )
            for at, a in root.actions
        ]


@output
class Instruction:
    """A dispatch instruction."""

    id: ID = row_id()
    unit: str = described("The unit.")
    code: str = described("Its code.")
    issued_at: datetime = described("When it was issued.")
    effective_at: datetime = described("When the unit must start to move.")
    target_mw: Decimal = described("The level to reach.")
    ramp_up: Decimal | None = described("MW a minute upward; null for at once.")
    ramp_down: Decimal | None = described("MW a minute downward; null for at once.")

    @field()
    def modelled(root: models.Instruction) -> bool:
        """Whether its code opens an acceptance. Only MWOF does."""
        return root.code == MODELLED_CODE

    @field()
    def holds_until(root: models.Instruction) -> datetime:
        """Its given end, or that of its settlement period."""
        return root.as_rule().holds_until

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
    def acceptance(root: models.Instruction, info: Info) -> calculation.Acceptance | None:
        """What the latest calculation of its day made of it."""
        return info.context.load(root, _acceptances)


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


def _acceptances(
    context: Context, rows: Sequence[models.Instruction]
) -> list[calculation.Acceptance | None]:
    latest = models.Calculation.objects.filter(day=OuterRef("calculation__day")).values("pk")[:1]
    outcomes = models.UnitOutcome.objects.visible_to(context.actor).filter(
        unit__in={row.unit for row in rows},
        calculation__day__in={trading_day_of(row.effective_at) for row in rows},
        calculation=Subquery(latest),
    )
    found = {a.instruction.id: a for outcome in outcomes for a in outcome.acceptances}
    return [found.get(str(row.uid)) for row in rows]
