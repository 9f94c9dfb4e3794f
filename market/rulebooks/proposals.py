"""Whatever a participant can submit, in either market."""

from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.curves import Offer, Update
from market.rulebooks.ireland.offer_data import ComplexData, SimpleData

GreekProposal = Offer | Update | Declaration
Proposal = GreekProposal | ComplexData | SimpleData


def subject_code(proposal: Proposal) -> str:
    return proposal.entity if isinstance(proposal, GreekProposal) else proposal.unit
