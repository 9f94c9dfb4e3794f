"""The answer to a proposal, before or without storing it."""

from dataclasses import dataclass, field
from datetime import date

from market.models import Kind, Notification
from market.models.submissions import Proposal
from market.rulebooks.grounds import Ground, Status


@dataclass(kw_only=True)
class Verdict:
    """`entity` and `mode` are spelled as registered; `participant` is None for an unknown entity."""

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

    @property
    def status(self) -> Status:
        return Status.REJECTED if self.grounds else Status.VALIDATED
