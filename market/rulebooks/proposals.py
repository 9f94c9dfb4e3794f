"""Whatever a participant can submit, in either market."""

from typing import NamedTuple

from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.curves import Offer, Update
from market.rulebooks.grounds import Direction
from market.rulebooks.ireland.offer_data import ComplexData, SimpleData

GreekProposal = Offer | Update | Declaration
Proposal = GreekProposal | ComplexData | SimpleData


class BasedOn(NamedTuple):
    """The id of the submission that a sender saw as counting, or None if none did."""

    submission: str | None
    # A workbook is sent again whole when one of its offers has been mended.
    may_repeat: bool = False


class Span(NamedTuple):
    direction: Direction | None
    from_period: int
    to_period: int

    def overlaps(self, other: "Span") -> bool:
        is_apart = self.to_period < other.from_period or other.to_period < self.from_period
        return self.direction == other.direction and not is_apart


def subject_code(proposal: Proposal) -> str:
    return proposal.entity if isinstance(proposal, GreekProposal) else proposal.unit


def spans_of(proposal: Proposal) -> list[Span]:
    """The periods that it names, as they were sent. Complex data names none."""
    match proposal:
        case Offer():
            return [Span(c.direction, c.from_period, c.to_period) for c in proposal.curves]
        case Declaration():
            return [Span(None, one.from_period, one.to_period) for one in proposal.ranges]
        case SimpleData():
            return [Span(None, proposal.from_period, proposal.to_period)]
    return []
