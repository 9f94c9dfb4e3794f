"""Calculations of a Trading Day: its prices and ranked sets."""

from datetime import date, datetime
from decimal import Decimal

from strawberry import ID

from market import models
from market.api.context import Info
from market.api.declaring import column, described, field, output
from market.api.ireland.acceptances import Acceptance
from market.api.ireland.statements import Differences, Statement, UnitStatement
from market.api.values import File
from market.errors import Forbidden
from market.formats import files
from market.rulebooks.ireland import pricing
from market.rulebooks.ireland.acceptances import Acceptance as RuleAcceptance
from market.rulebooks.numbers import THOUSANDTH, rounded
from market.services.ireland import comparing
from market.services.ireland.calculating import latest_calculation


@output
class RankedAction:
    """An action in a ranked set. As in SEMO's reports, a tag of 1 means kept."""

    rank: int = described("Bids first, then offers, each by rising price.")
    unit: str = described("The unit.")
    instruction_id: ID = column("instruction", "The instruction.")
    quantity: Decimal = described("MWh; negative for a bid.")
    price: Decimal = described("Euro for a MWh.")
    replaced_price: Decimal = described("The price, held to the marginal one.")
    so_flagged: bool = described("Whether it was taken for a constraint.")
    non_marginal: bool = described("Whether the unit was at a limit.")

    @field()
    def niv_tag(root: pricing.Action) -> Decimal:
        """The share that NIV tagging kept."""
        return rounded(root.niv_tag, THOUSANDTH)

    @field()
    def par_tag(root: pricing.Action) -> Decimal:
        """The share of that which PAR tagging kept."""
        return rounded(root.par_tag, THOUSANDTH)


@output
class PricingPeriod:
    """Five minutes, and their imbalance price."""

    starts_at: datetime = described("Its start.")
    niv: Decimal = described("The Net Imbalance Volume in MWh; positive when the system is short.")
    price: Decimal | None = described("The imbalance price; null with no NIV and no back-up price.")


@output
class RankedSet(PricingPeriod):
    """A pricing period with all of its actions."""

    marginal_price: Decimal | None = described("The Marginal Energy Action Price.")
    actions: list[RankedAction] = described("The actions, in rank order.")


@output
class Calculation:
    """One version of a Trading Day's prices and settlement."""

    day: date = described("The Trading Day.")
    version: int = described("Counted from 1; a correction makes the next.")
    calculated_at: datetime = described("When it was made.")

    @field(list[PricingPeriod])
    def pricing_periods(root: models.Calculation) -> list[models.PricedPeriod]:
        """Each pricing period."""
        return list(root.periods.defer("actions_json", "actions_zlib"))

    @field()
    def settlement_prices(root: models.Calculation) -> list[Decimal | None]:
        """For each settlement period, the mean of its six prices."""
        return root.settlement_prices()

    @field()
    def non_energy_periods(root: models.Calculation, info: Info, unit: str) -> list[int]:
        """The settlement periods in which one of your units is non-energy."""
        outcome = _outcome(root, info, unit)
        return outcome.non_energy_periods if outcome else []

    @field(list[Acceptance])
    def acceptances(root: models.Calculation, info: Info, unit: str) -> list[RuleAcceptance]:
        """The moves and holds of one of your units, in order."""
        outcome = _outcome(root, info, unit, "acceptances")
        return outcome.acceptances if outcome else []

    @field(Statement | None)
    def statement(root: models.Calculation, info: Info, unit: str) -> UnitStatement | None:
        """What one of your units is paid; null if it had no part in this version."""
        outcome = _outcome(root, info, unit, "statement")
        return UnitStatement(outcome, outcome.statement) if outcome and outcome.statement else None

    @field(Differences | None)
    def differences(
        root: models.Calculation, info: Info, since: int | None = None
    ) -> comparing.Differences | None:
        """From another version, by default the one before; null if there is none."""
        other = latest_calculation(root.day, root.version - 1 if since is None else since)
        return comparing.differences(other, root, info.context.actor) if other else None

    @field(RankedSet | None)
    def ranked_set(
        root: models.Calculation, info: Info, starts_at: datetime
    ) -> models.PricedPeriod | None:
        """For the operator: the pricing period that starts then."""
        info.context.actor.must_be_operator()
        return root.periods.filter(starts_at=starts_at).first()

    @field()
    def notes(root: models.Calculation, info: Info) -> list[str]:
        """For the operator: what was left out or lacking."""
        info.context.actor.must_be_operator()
        return root.notes

    @field(File)
    def inputs(root: models.Calculation, info: Info) -> files.File:
        """For the operator: all that it was calculated from, as JSON."""
        info.context.actor.must_be_operator()
        return files.File(f"inputs-{root.day}-v{root.version}.json", root.inputs_json.encode())


@output
class CalculationQueries:
    @field(Calculation | None)
    def calculation(
        root: None, info: Info, day: date, version: int | None = None
    ) -> models.Calculation | None:
        """A Trading Day's latest calculation, or an earlier version."""
        actor = info.context.actor
        if not actor.is_operator and not models.IrishUnit.objects.visible_to(actor).exists():
            raise Forbidden("Irish prices are for those with Irish units.")
        return latest_calculation(day, version)


def _outcome(
    calculation: models.Calculation, info: Info, unit: str, *values: str
) -> models.UnitOutcome | None:
    outcomes = models.UnitOutcome.objects.visible_to(info.context.actor)
    return outcomes.filter(calculation=calculation).of_unit(unit).holding(*values).first()
