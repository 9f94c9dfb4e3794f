"""Whatever a participant can submit, in either market."""

from market.rulebooks.greece.curves import Offer
from market.rulebooks.ireland.offer_data import ComplexData, SimpleData

Proposal = Offer | ComplexData | SimpleData


def subject_code(proposal: Proposal) -> str:
    return proposal.entity if isinstance(proposal, Offer) else proposal.unit
