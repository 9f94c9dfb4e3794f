"""Whatever a participant can submit, in either market."""

from typing import NamedTuple

from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.curves import Offer, Update
from market.rulebooks.ireland.offer_data import ComplexData, SimpleData

GreekProposal = Offer | Update | Declaration
Proposal = GreekProposal | ComplexData | SimpleData


class BasedOn(NamedTuple):
    """The id of the submission that a sender saw as counting, or None if none did."""

    submission: str | None
    # A workbook is sent again whole when one of its offers has been mended.
    may_repeat: bool = False


def subject_code(proposal: Proposal) -> str:
    return proposal.entity if isinstance(proposal, GreekProposal) else proposal.unit
