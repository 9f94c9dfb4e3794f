"""What a unit is paid for a day. Each amount names its instruction and its submission."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from market.rulebooks.ireland.acceptances import Acceptance, Point, Valuation
from market.rulebooks.ireland.chains import LinkKind
from market.rulebooks.ireland.fixed_costs import FixedCost, FixedCosts
from market.rulebooks.ireland.offer_data import Source
from market.rulebooks.numbers import CENT, ZERO, rounded
from market.rulebooks.periods import MarketDay, periods_in_words, runs

NOTHING = Decimal("0.00")


class StatementLine(Struct, kw_only=True, gc=False):
    """One accepted quantity. With no price of its own or no imbalance price, it has no amounts."""

    period: int
    starts_at: datetime
    instruction_id: str
    kind: LinkKind
    opens_at: datetime | None
    source: Source | None
    submission_id: str | None
    step: int | None
    mwh: Decimal
    price: Decimal | None
    imbalance_price: Decimal | None
    imbalance: Decimal | None = None
    premium: Decimal | None = None
    discount: Decimal | None = None
    amount: Decimal | None = None


class Run(Struct, kw_only=True):
    """An unbroken stretch of periods with instructed output, and what makes its costs whole."""

    from_period: int
    to_period: int
    costs: list[FixedCost]
    # Its quantities at their own prices, and as they were paid.
    energy_cost: Decimal | None
    paid: Decimal | None
    make_whole: Decimal | None


class Statement(Struct, kw_only=True):
    lines: list[StatementLine]
    runs: list[Run]
    # Negative: the unit pays them.
    paybacks: list[FixedCost]
    notes: list[str]
    notification: list[Point]

    @property
    def mwh(self) -> Decimal:
        return sum((line.mwh for line in self.lines), ZERO)

    @property
    def imbalance(self) -> Decimal | None:
        return _total(line.imbalance for line in self.lines)

    @property
    def premium(self) -> Decimal | None:
        return _total(line.premium for line in self.lines)

    @property
    def discount(self) -> Decimal | None:
        return _total(line.discount for line in self.lines)

    @property
    def make_whole(self) -> Decimal | None:
        return _total(run.make_whole for run in self.runs)

    @property
    def payback(self) -> Decimal:
        return sum((cost.amount for cost in self.paybacks), NOTHING)

    @property
    def amount(self) -> Decimal | None:
        return _total([self.imbalance, self.premium, self.discount, self.make_whole, self.payback])


def statement_lines(
    day: MarketDay, acceptances: Iterable[Acceptance], prices: Sequence[Decimal | None]
) -> list[StatementLine]:
    periods = {day.period_start(period): period for period in day.periods}

    def line(
        acceptance: Acceptance,
        part: Valuation,
        at: datetime,
        mwh: Decimal,
        step: int | None = None,
        price: Decimal | None = None,
    ) -> StatementLine:
        return _paid(
            StatementLine(
                period=periods[at],
                starts_at=at,
                instruction_id=acceptance.instruction.id,
                kind=acceptance.kind,
                opens_at=acceptance.opens_at,
                source=part.source,
                submission_id=part.submission_id,
                step=step,
                mwh=mwh,
                price=price,
                imbalance_price=prices[periods[at] - 1],
            )
        )

    lines: list[StatementLine] = []
    for acceptance in acceptances:
        for part in (*acceptance.settlement, *acceptance.unsettled):
            lines += (
                line(acceptance, part, q.starts_at, q.mwh, q.step, q.price) for q in part.quantities
            )
            lines += (line(acceptance, part, q.starts_at, q.mwh) for q in part.unpriced)
    return sorted(lines, key=lambda line: line.period)


def statement_of(
    lines: list[StatementLine], costs: FixedCosts, notification: list[Point]
) -> Statement:
    return Statement(
        lines=lines,
        runs=[_run(first, last, incurred, lines) for first, last, incurred in costs.incurred()],
        paybacks=[replace(cost, amount=-cost.amount) for cost in costs.avoided()],
        notes=list(_notes(lines)),
        notification=notification,
    )


def main_lines(lines: Iterable[StatementLine]) -> dict[int, StatementLine]:
    """For each period, the first line of the data on which most of its energy is settled."""
    by_data: dict[int, dict[str | None, list[StatementLine]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for line in lines:
        by_data[line.period][line.submission_id].append(line)
    return {
        period: max(groups.values(), key=lambda group: sum(abs(line.mwh) for line in group))[0]
        for period, groups in by_data.items()
    }


def _paid(line: StatementLine) -> StatementLine:
    if line.price is not None and line.imbalance_price is not None:
        line.imbalance = rounded(line.mwh * line.imbalance_price, CENT)
        # An offer dearer than the imbalance price, or a bid cheaper, gets the difference.
        extra = max(rounded(line.mwh * (line.price - line.imbalance_price), CENT), NOTHING)
        line.premium, line.discount = (extra, NOTHING) if line.mwh > 0 else (NOTHING, extra)
        line.amount = line.imbalance + extra
    return line


def _run(first: int, last: int, costs: list[FixedCost], lines: list[StatementLine]) -> Run:
    own = [line for line in lines if first <= line.period <= last]
    energy_cost = _total(None if n.price is None else rounded(n.mwh * n.price, CENT) for n in own)
    paid = _total(line.amount for line in own)
    make_whole = None
    if energy_cost is not None and paid is not None:
        make_whole = max(sum(cost.amount for cost in costs) + energy_cost - paid, NOTHING)
    return Run(
        from_period=first,
        to_period=last,
        costs=costs,
        energy_cost=energy_cost,
        paid=paid,
        make_whole=make_whole,
    )


def _notes(lines: list[StatementLine]) -> Iterator[str]:
    for lacking, cause in [
        ([n for n in lines if n.price is None], "the unit had no complex data to settle them on"),
        (
            [n for n in lines if n.price is not None and n.amount is None],
            "there is no imbalance price",
        ),
    ]:
        if lacking:
            mwh = sum(abs(line.mwh) for line in lacking)
            where = ", ".join(periods_in_words(*run) for run in runs(n.period for n in lacking))
            yield f"{mwh} MWh in {where} have no amount: {cause}."


def _total(amounts: Iterable[Decimal | None]) -> Decimal | None:
    """None unless each is known."""
    total = NOTHING
    for amount in amounts:
        if amount is None:
            return None
        total += amount
    return total
