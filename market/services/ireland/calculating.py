"""Price and settle a Trading Day, and store the result with the inputs that it used."""

import gc
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import date, datetime
from functools import partial

from market.errors import Conflict
from market.formats.receipts import sha256
from market.models import Actor, Calculation, PricedPeriod, UnitOutcome
from market.models.packed import insert_long, pack, pack_large
from market.plumbing import ledger
from market.plumbing.locks import dispatch_alone
from market.rulebooks.ireland.calculation import Inputs, Result, calculate
from market.rulebooks.ireland.calendar import start_of
from market.rulebooks.ireland.pricing import RankedSet
from market.services.ireland.gathering import gather, listed


def latest_calculation(day: date, version: int | None = None) -> Calculation | None:
    rows = Calculation.objects.filter(day=day).defer("inputs_json")
    return (rows if version is None else rows.filter(version=version)).first()


def calculate_day(
    day: date,
    *,
    actor: Actor,
    now: datetime,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> Calculation:
    """With the same inputs as the latest version, that version is the answer."""
    actor.must_be_operator()
    with dispatch_alone():
        inputs, notes = gather(day)
    packed = pack(inputs)
    digest = sha256(packed + pack(notes))
    before = latest_calculation(day)
    if before and before.inputs_digest == digest:
        return before
    steps = iter(range(1, 2 * len(inputs.units) + 1))
    with _collector_paused():
        result = calculate(inputs, lambda: progress(next(steps), 2 * len(inputs.units)))
        if not before and not any(result.acceptances.values()):
            raise Conflict(f"No instruction to a registered unit takes effect or stands on {day}.")
        periods, outcomes = _rows(inputs, result)
        notes += _gaps(inputs, result)
        del result
    with dispatch_alone():
        if latest_calculation(day) != before:
            raise Conflict(f"{day} was calculated by someone else meanwhile. Run it again.")
        calculation = Calculation.objects.create(
            day=day,
            version=before.version + 1 if before else 1,
            calculated_at=now,
            calculated_by=actor.name,
            inputs_digest=digest,
            notes_json=pack(notes),
            inputs_json=packed,
            has_statements=True,
        )
        for period in periods:
            period.calculation = calculation
        for outcome in outcomes:
            outcome.calculation = calculation
        insert_long(periods)
        insert_long(outcomes)
        ledger.enter([calculation])
    return calculation


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A large day makes millions of values and no garbage, and looking for it doubles the time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _gaps(inputs: Inputs, result: Result) -> Iterator[str]:
    start = start_of(inputs.day)
    notified = {n.unit for n in inputs.dispatch.notifications if n.ends_at > start}
    instructed = {unit for unit, found in result.acceptances.items() if found}
    yield from listed("No physical notification, so from zero", sorted(instructed - notified))
    unpriced = (
        u for u, found in result.acceptances.items() if any(a.pricing.unpriced for a in found)
    )
    yield from listed("No offer data for some instruction, so unpriced", unpriced)
    for unit, statement in result.statements.items():
        yield from (f"{unit}: {note}" for note in statement.notes)
    if count := sum(ranked.price is None for ranked in result.ranked_sets.values()):
        yield f"{count} pricing periods have a NIV of zero and no back-up price."


def _rows(inputs: Inputs, result: Result) -> tuple[list[PricedPeriod], list[UnitOutcome]]:
    """In threads, so that one row is compressed while the next is encoded."""
    codes = [code for code in inputs.units if result.acceptances[code] or result.non_energy[code]]
    with ThreadPoolExecutor(2) as pool:
        periods = pool.map(_period, result.ranked_sets, result.ranked_sets.values())
        return list(periods), list(pool.map(partial(_outcome, inputs, result), codes))


def _period(starts_at: datetime, ranked: RankedSet) -> PricedPeriod:
    return PricedPeriod(
        starts_at=starts_at,
        niv=ranked.niv,
        marginal_price=ranked.marginal_price,
        price=ranked.price,
        **pack_large(ranked.actions, "actions_json"),
    )


def _outcome(inputs: Inputs, result: Result, code: str) -> UnitOutcome:
    return UnitOutcome(
        participant_id=inputs.units[code].participant,
        unit=code,
        non_energy_json=pack(sorted(result.non_energy[code])),
        **pack_large(result.acceptances[code], "acceptances_json"),
        **pack_large(result.statements[code], "statement_json"),
    )
