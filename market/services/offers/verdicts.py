"""The answer to a proposal, before or without storing it."""

from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property

from market.models import Kind, Notification
from market.rulebooks.greece.curves import Covered, Offer, coverage
from market.rulebooks.greece.repair import Repair, suggest
from market.rulebooks.greece.terms import Terms
from market.rulebooks.grounds import Ground, Status
from market.rulebooks.proposals import Proposal


@dataclass(kw_only=True)
class Verdict:
    """`entity` and `mode` are as registered; `participant` is None for an unknown entity."""

    proposal: Proposal
    kind: Kind
    entity: str
    mode: str = ""
    day: date
    participant: str | None = None
    grounds: list[Ground] = field(default_factory=list)
    warnings: list[Ground] = field(default_factory=list)
    # What to tell the participant if the proposal is really submitted.
    notifications: list[Notification] = field(default_factory=list)

    # What a Greek offer was judged against, if it came in time and for a registered mode.
    terms: Terms | None = None
    # The gate that it arrived before, and that was closed all the same.
    shut_out_by: datetime | None = None

    @cached_property
    def coverage(self) -> list[Covered]:
        is_valid_offer = isinstance(self.proposal, Offer) and not self.grounds
        return coverage(self.proposal.curves) if is_valid_offer else []  # type: ignore[union-attr]

    def repair(self) -> Repair | None:
        if self.grounds and self.terms and isinstance(self.proposal, Offer):
            return suggest(self.proposal, self.terms)
        return None

    @property
    def status(self) -> Status:
        return Status.REJECTED if self.grounds else Status.VALIDATED
