"""Submitting Commercial Offer Data, and asking which of it is selected."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from strawberry import ID

from market import models
from market.api.context import Info
from market.api.declaring import described, field, input_type, output
from market.api.offers import checked, submitted
from market.api.submissions import Submission, Verdict
from market.api.values import BasedOnInput, PriceCurve
from market.rulebooks.ireland import offer_data
from market.rulebooks.ireland.offer_data import ComplexData, Currency, SimpleData, Source
from market.rulebooks.ireland.selection import Choice
from market.services.ireland import inquiries
from market.services.ireland.registry import own_unit
from market.services.offers import verdicts


@input_type
class PriceCurveInput:
    """An inc or dec curve of 1 to 10 pairs."""

    quantities: list[Decimal] = described("Output levels in MW, strictly rising.")
    prices: list[Decimal] = described("A price for each, in the unit's currency, never falling.")

    def as_rule(self) -> offer_data.PriceCurve:
        return offer_data.PriceCurve(tuple(self.quantities), tuple(self.prices))


@input_type
class ComplexOfferDataInput:
    """Curves and costs: for one Trading Day, or with none, as the unit's default."""

    unit: str = described("The unit's code.")
    trading_day: date | None = described("The day; leave it out for default data.", default=None)
    valid_from: date | None = described("Default data's first day; by default, now.", default=None)
    inc: PriceCurveInput = described("The prices for more output.")
    dec: PriceCurveInput = described("The prices for less output.")
    no_load_cost: Decimal | None = described("The cost of an hour at no load.", default=None)
    hot_start_cost: Decimal | None = described("The cost of a hot start.", default=None)
    warm_start_cost: Decimal | None = described("The cost of a warm start.", default=None)
    cold_start_cost: Decimal | None = described("The cost of a cold start.", default=None)
    shutdown_cost: Decimal | None = described("A demand-side unit's shutdown cost.", default=None)
    cost_reflective: bool = described("Your declaration that the data reflects costs.")

    def as_rule(self) -> ComplexData:
        return ComplexData(**_with_curves(self))


@input_type
class SimpleOfferDataInput:
    """Curves for settlement periods whose GC2 is still ahead."""

    unit: str = described("The unit's code.")
    trading_day: date = described("The Trading Day.")
    from_period: int = described("The first period, counted from 1.")
    to_period: int | None = described("The last period; by default, the first.", default=None)
    inc: PriceCurveInput = described("The prices for more output.")
    dec: PriceCurveInput = described("The prices for less output.")

    def as_rule(self) -> SimpleData:
        last = self.from_period if self.to_period is None else self.to_period
        return SimpleData(**_with_curves(self, to_period=last))


def _with_curves(
    given: ComplexOfferDataInput | SimpleOfferDataInput, **more: int
) -> dict[str, Any]:
    return {**vars(given), "inc": given.inc.as_rule(), "dec": given.dec.as_rule(), **more}


def _chosen(choice: Choice) -> offer_data.Received:
    assert choice.chosen, "a choice of nothing is returned as null"
    return choice.chosen


@output
class SelectedOfferData:
    """The submission that was selected, with its curves in the unit's currency."""

    reasons: list[str] = described("Each step that led to it, and any warning.")
    passed_over: list[Source] = described("The kinds of higher priority that the unit lacked.")

    @field()
    def source(root: Choice) -> Source:
        """Its kind."""
        return _chosen(root).data.source

    @field()
    def submission_id(root: Choice) -> ID:
        """The submission."""
        return ID(_chosen(root).id)

    @field(PriceCurve)
    def inc(root: Choice) -> offer_data.PriceCurve:
        """The prices for more output."""
        return _chosen(root).data.inc

    @field(PriceCurve)
    def dec(root: Choice) -> offer_data.PriceCurve:
        """The prices for less output."""
        return _chosen(root).data.dec


@output
class OfferDataSelection:
    """Which data prices an instruction, and which settles it."""

    period: int = described("The settlement period that holds the effective time.")
    non_energy: bool = described("Whether the unit was taken to be non-energy in it.")

    @field()
    def trading_day(root: inquiries.Selection) -> date:
        """The Trading Day of that period."""
        return root.day.day

    @field()
    def gate_closure_2(root: inquiries.Selection) -> datetime:
        """GC2 of that period."""
        return root.day.gate_closure_2(root.period)

    @field()
    def currency(root: inquiries.Selection) -> Currency:
        """What the curves' prices are in."""
        return Currency(root.unit.currency)

    @field(SelectedOfferData | None)
    def pricing(root: inquiries.Selection) -> Choice | None:
        """The data for imbalance pricing; null if the unit has none."""
        return root.pricing if root.pricing.chosen else None

    @field(SelectedOfferData | None)
    def settlement(root: inquiries.Selection) -> Choice | None:
        """The data for settlement; null if the unit has none."""
        return root.settlement if root.settlement.chosen else None

    @field()
    def reasons(root: inquiries.Selection) -> list[str]:
        """The steps for both, which also say why one is null."""
        return list(dict.fromkeys(root.pricing.reasons + root.settlement.reasons))


@output
class OfferDataQueries:
    @field(OfferDataSelection | None)
    def offer_data_selection(
        root: None,
        info: Info,
        unit: str,
        issued_at: datetime,
        effective_at: datetime,
        non_energy: bool | None = None,
    ) -> inquiries.Selection | None:
        """The selection for an instruction with these times; null if the unit is not yours.

        Give `nonEnergy` to see the outcome if the flags and tags were otherwise.
        """
        own = own_unit(info.context.actor, unit)
        return inquiries.select(own, issued_at, effective_at, non_energy) if own else None

    @field(Verdict)
    def check_complex_offer_data(
        root: None, info: Info, input: ComplexOfferDataInput
    ) -> verdicts.Verdict:
        """A dry run of complex data."""
        return checked(info.context, input.as_rule())

    @field(Verdict)
    def check_simple_offer_data(
        root: None, info: Info, input: SimpleOfferDataInput
    ) -> verdicts.Verdict:
        """A dry run of simple data."""
        return checked(info.context, input.as_rule())


@output
class OfferDataMutations:
    @field(Submission)
    def submit_complex_offer_data(
        root: None,
        info: Info,
        input: ComplexOfferDataInput,
        idempotency_key: str | None = None,
        based_on: BasedOnInput | None = None,
    ) -> models.Submission:
        """Submit day complex or default complex data."""
        return submitted(info.context, input.as_rule(), idempotency_key, based_on)

    @field(Submission)
    def submit_simple_offer_data(
        root: None,
        info: Info,
        input: SimpleOfferDataInput,
        idempotency_key: str | None = None,
        based_on: BasedOnInput | None = None,
    ) -> models.Submission:
        """Submit simple data."""
        return submitted(info.context, input.as_rule(), idempotency_key, based_on)
