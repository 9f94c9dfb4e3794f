"""A unit's statement for a Trading Day, and what differs between two versions of that day."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from strawberry import ID

from market import models
from market.api.declaring import described, field, output
from market.api.ireland.acceptances import ProfilePoint
from market.api.values import File
from market.formats import files
from market.formats.tables.irish_layouts import statement_table
from market.rulebooks.ireland import statements
from market.rulebooks.ireland.chains import LinkKind
from market.rulebooks.ireland.offer_data import Source


@output
class StatementLine:
    """One accepted quantity, and what it is paid. Amounts are euro to the unit."""

    period: int = described("The settlement period.")
    starts_at: datetime = described("Its start.")
    instruction_id: ID = described("The instruction.")
    kind: LinkKind = described("The kind of its acceptance.")
    opens_at: datetime = described("When that opened.")
    source: Source | None = described("The kind of data that settles it, if any does.")
    submission_id: ID | None = described("The submission.")
    step: int | None = described("The step of its curve.")
    mwh: Decimal = described("The energy; negative for a bid.")
    price: Decimal | None = described("The step's price.")
    imbalance_price: Decimal | None = described("The settlement period's price.")
    imbalance: Decimal | None = described("The energy at the imbalance price.")
    premium: Decimal | None = described("What an offer's price adds to that.")
    discount: Decimal | None = described("What a bid's price adds to that.")
    amount: Decimal | None = described("Their sum. All four are null if a price is lacking.")


@output
class FixedCost:
    """A start, shutdown or no-load cost."""

    item: str = described("Which.")
    period: int = described("The settlement period.")
    amount: Decimal = described("Euro.")
    instruction_id: ID = described("The instruction whose data settles that period.")
    submission_id: ID = described("The submission that states the cost.")


@output
class UnitRun:
    """An unbroken stretch of settlement periods with instructed output, and with fixed costs."""

    from_period: int = described("Its first period.")
    to_period: int = described("Its last period.")
    costs: list[FixedCost] = described("Its fixed costs.")
    energy_cost: Decimal | None = described("Its quantities at their own prices.")
    paid: Decimal | None = described("What its quantities were paid.")
    make_whole: Decimal | None = described("Its costs and energy cost, less that, if positive.")


class UnitStatement(NamedTuple):
    outcome: models.UnitOutcome
    statement: statements.Statement

    def __getattr__(self, name: str) -> object:
        return getattr(self.statement, name)


@output
class Statement:
    """What a unit is paid for a day, in euro. A sum is null if any of its parts is unknown."""

    lines: list[StatementLine] = described("Its energy, by period.")
    runs: list[UnitRun] = described("Its runs that have fixed costs.")
    paybacks: list[FixedCost] = described("Costs that it avoided by being held at zero; negative.")
    notes: list[str] = described("Which energy has no amount, and why.")
    notification: list[ProfilePoint] = described("The physical notification that was used.")
    mwh: Decimal = described("All its energy.")
    imbalance: Decimal | None = described("The imbalance component.")
    premium: Decimal | None = described("All premiums.")
    discount: Decimal | None = described("All discounts.")
    make_whole: Decimal | None = described("All make-whole payments.")
    payback: Decimal = described("All that it pays back.")
    amount: Decimal | None = described("The sum of those five.")

    @field()
    def unit(root: UnitStatement) -> str:
        """The unit."""
        return root.outcome.unit

    @field(File)
    def file(root: UnitStatement) -> files.File:
        """As a workbook."""
        calculation = root.outcome.calculation
        name = f"statement-{root.outcome.unit}-{calculation.day}-v{calculation.version}.xlsx"
        subject = f"{root.outcome.unit} on {calculation.day}, version {calculation.version}."
        return files.File(name, statement_table(name, subject, root.statement))


@output
class PriceChange:
    """A settlement period whose imbalance price differs."""

    period: int = described("The period.")
    before: Decimal | None = described("In the other version.")
    after: Decimal | None = described("In this one.")


@output
class UnitChange:
    """A unit whose inputs, energy or amount differ."""

    unit: str = described("The unit.")
    causes: list[str] = described("What changed for it.")
    mwh_before: Decimal = described("Its energy in the other version.")
    mwh_after: Decimal = described("In this one.")
    amount_before: Decimal | None = described("Its amount in the other version.")
    amount_after: Decimal | None = described("In this one.")


@output
class Differences:
    """Between two versions of a calculation."""

    since: int = described("The other version.")
    prices: list[PriceChange] = described("The prices that differ.")
    units: list[UnitChange] = described("Those of your units that do.")
