"""Acceptances: the moves and holds that instructions open, and their quantities."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from strawberry import ID

from market.api.declaring import column, described, enum, field, output
from market.api.values import PriceCurve
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland import acceptances
from market.rulebooks.ireland.chains import LinkKind
from market.rulebooks.ireland.offer_data import Source
from market.rulebooks.numbers import THOUSANDTH, rounded

enum(
    LinkKind,
    "An acceptance's part in its chain.",
    "AcceptanceKind",
    MOVE="From the unit's level to the target. If it is made at once, it is also the first hold.",
    HOLD="At the target, until the next settlement period or instruction.",
)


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
    """An acceptance's energy, cut and priced by one submission's curves."""

    source: Source | None = described("The kind of data; null if the unit had none.")
    submission_id: ID | None = described("The submission.")
    reasons: list[str] = described("Each step that led to it.")
    passed_over: list[Source] = described("The kinds of higher priority that the unit lacked.")
    inc: PriceCurve | None = described("The inc curve, in euro.")
    dec: PriceCurve | None = described("The dec curve, in euro.")
    quantities: list[AcceptedQuantity] = described("The energy, by period and step.")
    mwh: Decimal = described("All the energy that has a price.")
    unpriced_mwh: Decimal = described("The energy for which there was no data.")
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
class UnsettledEnergy:
    """Energy that has no amount, for lack of data to settle it on."""

    reasons: list[str] = described("What was looked for.")
    mwh: Decimal = column("unpriced_mwh", "The energy; negative for a bid.")


@output
class ProfilePoint:
    """A corner of a profile. Two at one instant are a jump."""

    at: datetime = described("The instant.")
    mw: Decimal = described("The level.")


@output
class Acceptance:
    """A move or a hold, with its tail. It has only the quantities that lie in the day."""

    kind: LinkKind = described("Its part in the chain.")
    path: list[ProfilePoint] = described("Its profile, to the end of its tail or of the day.")
    pricing: Valuation = described("For imbalance pricing, by pricing period.")
    settlement: list[Valuation] = described(
        "By settlement period, at its own prices; the statement has what is paid. There are two "
        "if the unit is non-energy in only some of the periods."
    )
    unsettled: list[UnsettledEnergy] = described("What could not be settled.")

    @field()
    def instruction_id(root: acceptances.Acceptance) -> ID:
        """The instruction that opened its chain."""
        return ID(root.instruction.id)

    @field()
    def opens_at(root: acceptances.Acceptance) -> datetime:
        """When it opens; for a tail that runs into the day, before the day."""
        return root.opens_at or root.instruction.effective_at

    @field()
    def closes_at(root: acceptances.Acceptance) -> datetime:
        """When it closes, and its tail begins."""
        return root.closes_at or root.instruction.holds_until

    @field(list[OwnAction])
    def actions(root: acceptances.Acceptance) -> list[_OwnAction]:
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
