"""After the seal: real-time updates, non-availability declarations, and what they come to."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from market import models
from market.api.books import Coverage
from market.api.context import Context, Info
from market.api.declaring import described, field, input_type, output
from market.api.offers import checked, submitted
from market.api.quick_curves import curves_of
from market.api.submissions import Submission, Verdict
from market.api.values import BasedOnInput, CurveInput, CurveRange
from market.rulebooks.greece.availability import Declaration, Outage
from market.rulebooks.greece.curves import BalancingProcess, Basis, Curve, Update
from market.services.greece import balancing_offers
from market.services.greece.balancing_offers import BalancingOffer as Counting
from market.services.offers import verdicts


@input_type
class BalancingUpdateInput:
    """New energy curves for some periods of a sealed day. The others stay as they are."""

    entity: str = described("The entity's code.")
    mode: str | None = described("The mode, if the entity names its modes.", default=None)
    day: date = described("The Dispatch Day.")
    process: BalancingProcess = described("The process whose feed it changes.")
    basis: Basis = described("How downward quantities are given.", default=Basis.LEVEL)
    curves: list[CurveInput] = described("For periods whose gate is still ahead.")

    def as_rule(self) -> Update:
        return Update(
            entity=self.entity,
            mode=self.mode or "",
            day=self.day,
            process=self.process,
            basis=self.basis,
            curves=curves_of(self.curves),
        )


@input_type
class UnavailableRangeInput:
    """What a mode lacks of its capacity, in a range of periods."""

    from_period: int = described("The first period, counted from 1.")
    to_period: int | None = described("The last period; by default, the first.", default=None)
    unavailable_mw: Decimal = described("The MW that are not available; 0 revokes.")

    def as_rule(self) -> Outage:
        last = self.from_period if self.to_period is None else self.to_period
        return Outage(self.from_period, last, self.unavailable_mw)


@input_type
class NonAvailabilityInput:
    """One mode's declaration for a day. Periods that it does not name stay as they are."""

    entity: str = described("The entity's code.")
    mode: str | None = described("The mode, if the entity names its modes.", default=None)
    day: date = described("The Dispatch Day.")
    reason: str = described("The technical reason, in at most 500 characters.")
    ranges: list[UnavailableRangeInput] = described("For periods that have not ended.")

    def as_rule(self) -> Declaration:
        ranges = tuple(one.as_rule() for one in self.ranges)
        return Declaration(
            entity=self.entity,
            mode=self.mode or "",
            day=self.day,
            reason=self.reason,
            ranges=ranges,
        )


@output
class BalancingOffer:
    """What one process gets of a mode's energy: its updates, and elsewhere the sealed curves."""

    process: BalancingProcess = described("The process.")
    coverage: list[Coverage] = described("Which periods have a curve, and from where.")

    @field(list[CurveRange])
    def ranges(root: Counting, info: Info) -> list[Curve]:
        """Its curves in levels, without any that copy the prices of a former owner."""
        return info.context.load(root, _curves)


@output
class RealTimeQueries:
    @field(Verdict)
    def check_balancing_update(
        root: None, info: Info, input: BalancingUpdateInput
    ) -> verdicts.Verdict:
        """A dry run of an update."""
        return checked(info.context, input.as_rule())

    @field(Verdict)
    def check_non_availability(
        root: None, info: Info, input: NonAvailabilityInput
    ) -> verdicts.Verdict:
        """A dry run of a declaration."""
        return checked(info.context, input.as_rule())


@output
class RealTimeMutations:
    @field(Submission)
    def submit_balancing_update(
        root: None,
        info: Info,
        input: BalancingUpdateInput,
        idempotency_key: str | None = None,
        based_on: BasedOnInput | None = None,
    ) -> models.Submission:
        """Update a sealed day's energy curves for mFRR or aFRR. It is judged and kept whole."""
        return submitted(info.context, input.as_rule(), idempotency_key, based_on)

    @field(Submission)
    def declare_non_availability(
        root: None,
        info: Info,
        input: NonAvailabilityInput,
        idempotency_key: str | None = None,
        based_on: BasedOnInput | None = None,
    ) -> models.Submission:
        """Declare what a mode lacks of its capacity. It changes no duty to offer."""
        return submitted(info.context, input.as_rule(), idempotency_key, based_on)


def _curves(context: Context, offers: Sequence[Counting]) -> list[list[Curve]]:
    return balancing_offers.curves_of(offers)
