"""What differs between two versions of a Trading Day's calculation."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from typing import NamedTuple

import msgspec

from market.models import Actor, Calculation, UnitOutcome
from market.rulebooks.ireland.calculation import Inputs
from market.rulebooks.ireland.calendar import dublin_time
from market.rulebooks.ireland.dispatch import Instruction
from market.rulebooks.numbers import ZERO, plain, trimmed


class PriceChange(NamedTuple):
    period: int
    before: Decimal | None
    after: Decimal | None


class UnitChange(NamedTuple):
    unit: str
    causes: list[str]
    mwh_before: Decimal
    mwh_after: Decimal
    amount_before: Decimal | None
    amount_after: Decimal | None


@dataclass(frozen=True)
class Differences:
    since: int
    prices: list[PriceChange]
    units: list[UnitChange]

    def lines(self) -> Iterator[str]:
        def shown(amount: Decimal | None) -> str:
            return "none" if amount is None else plain(amount)

        yield f"Since version {self.since}:" + (
            "" if self.prices or self.units else " no result differs."
        )
        for period, before, after in self.prices:
            yield f"  Period {period}: price {shown(before)} → {shown(after)}"
        for unit in self.units:
            yield (
                f"  {unit.unit}: {unit.mwh_before} → {unit.mwh_after} MWh, amount "
                f"{shown(unit.amount_before)} → {shown(unit.amount_after)}. {' '.join(unit.causes)}"
            )


def differences(old: Calculation, new: Calculation, actor: Actor) -> Differences:
    """The prices, and those of the actor's units whose inputs or results differ."""
    prices = map(PriceChange, count(1), old.settlement_prices(), new.settlement_prices())
    before, after = (_Version(calculation, actor) for calculation in (old, new))
    units = []
    for unit in sorted(before.totals.keys() | after.totals.keys()):
        was, now = (version.totals.get(unit, (ZERO, ZERO)) for version in (before, after))
        causes = list(_causes(unit, before, after))
        if causes or was != now:
            causes = causes or ["The imbalance prices or the NIV tags changed."]
            units.append(UnitChange(unit, causes, was[0], now[0], was[1], now[1]))
    return Differences(old.version, [p for p in prices if p.before != p.after], units)


class _Version:
    def __init__(self, calculation: Calculation, actor: Actor) -> None:
        self.has_statements = bool(calculation.has_statements)
        self.inputs = msgspec.json.decode(calculation.inputs_json, type=Inputs)
        outcomes = UnitOutcome.objects.visible_to(actor).filter(calculation=calculation)
        needed = "statement" if self.has_statements else "acceptances"
        self.totals = {row.unit: _totals(row) for row in outcomes.holding(needed).iterator(20)}
        self.instructions: dict[str, dict[str, Instruction]] = defaultdict(dict)
        for order in self.inputs.dispatch.instructions:
            self.instructions[order.unit][order.id] = order
        self.reported: dict[tuple[str, str], set[object]] = defaultdict(set)
        for name in ("notifications", "flags"):
            for record in getattr(self.inputs.dispatch, name):
                self.reported[record.unit, name].add(record)


def _totals(outcome: UnitOutcome) -> tuple[Decimal, Decimal | None]:
    if statement := outcome.statement:
        return statement.mwh, statement.amount
    parts = [part for acceptance in outcome.acceptances for part in acceptance.settlement]
    return sum((part.mwh for part in parts), ZERO), sum((part.amount for part in parts), ZERO)


def _causes(unit: str, before: _Version, after: _Version) -> Iterator[str]:
    if before.has_statements != after.has_statements:
        yield "One version was made under the rules of format 1."
        return
    was, now = before.instructions[unit], after.instructions[unit]
    for key, order in (was | now).items():
        if was.get(key) != now.get(key):
            change = "added" if key not in was else "corrected" if key in now else "left out"
            target = f"{order.code} {plain(trimmed(order.target_mw))} MW"
            yield f"{target} at {dublin_time(order.effective_at)} was {change}."
    old, new = (version.inputs.units.get(unit) for version in (before, after))
    if old and new:
        for name, differs in [
            *(
                (n, before.reported[unit, n] != after.reported[unit, n])
                for n in ("notifications", "flags")
            ),
            ("offer data", old.history != new.history),
            ("registered figures", old.plant != new.plant),
            ("exchange rate", (old.rate, old.rate_before) != (new.rate, new.rate_before)),
        ]:
            if differs:
                yield f"Its {name} changed."
