"""Price and settle a Trading Day, and store the result with the inputs that it used."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date, datetime

from market import models
from market.errors import Conflict
from market.formats.receipts import sha256
from market.models import Actor, Calculation, IrishUnit, PricedPeriod, UnitOutcome
from market.models.base import as_struct
from market.models.packed import insert_long, pack
from market.rulebooks.ireland import dispatch
from market.rulebooks.ireland.calculation import Inputs, Result, UnitInputs, calculate
from market.rulebooks.ireland.calendar import PRICING_MINUTES
from market.rulebooks.periods import ONE_DAY
from market.services import ledger
from market.services.ireland.registry import IrishRegistry, histories
from market.services.locks import dispatch_alone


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
        inputs, notes = _gather(day)
    packed = pack(inputs)
    digest = sha256(packed + pack(notes))
    before = latest_calculation(day)
    if before and before.inputs_digest == digest:
        return before
    steps = iter(range(1, 2 * len(inputs.units) + 1))
    result = calculate(inputs, lambda: progress(next(steps), 2 * len(inputs.units)))
    periods, outcomes = list(_periods(result)), list(_outcomes(inputs, result))
    with dispatch_alone():
        if latest_calculation(day) != before:
            raise Conflict(f"{day} was calculated by someone else meanwhile. Run it again.")
        calculation = Calculation.objects.create(
            day=day,
            version=before.version + 1 if before else 1,
            calculated_at=now,
            calculated_by=actor.name,
            inputs_digest=digest,
            notes_json=pack([*notes, *_gaps(inputs, result)]),
            inputs_json=packed,
        )
        for period in periods:
            period.calculation = calculation
        for outcome in outcomes:
            outcome.calculation = calculation
        insert_long(periods)
        insert_long(outcomes)
        ledger.enter([calculation])
    return calculation


def _gather(date_: date) -> tuple[Inputs, list[str]]:
    registry = IrishRegistry()
    day = registry.day(date_)
    within = {"starts_at__gte": day.starts_at, "starts_at__lt": day.ends_at}
    orders = models.Instruction.objects.filter(
        effective_at__gte=day.starts_at, effective_at__lt=day.ends_at
    ).order_by("effective_at", "issued_at", "unit", "code")
    instructions = [row.as_rule() for row in orders]
    modelled = [order for order in instructions if order.code == dispatch.MODELLED_CODE]
    if not modelled:
        raise Conflict(f"No {dispatch.MODELLED_CODE} instruction takes effect on {date_}.")
    instructed = {order.unit for order in modelled}
    units = {unit.code: unit for unit in IrishUnit.objects.all() if unit.code in instructed}
    history = histories(units.values(), date_)
    last_issue = max(order.issued_at for order in modelled)
    unit_inputs = {}
    for code, unit in units.items():
        if (rate := registry.rate(unit, date_)) is None:
            raise Conflict(f"{code} offers in pounds, and no exchange rate is in force on {date_}.")

        known = [received for received in history[code] if received.received_at <= last_issue]
        unit_inputs[code] = UnitInputs(participant=unit.participant_id, rate=rate, history=known)

    notifications = models.PhysicalNotification.objects.filter(
        starts_at__gte=day.starts_at - 2 * ONE_DAY,
        starts_at__lt=day.ends_at,
        ends_at__gt=day.starts_at,
    ).order_by("starts_at", "unit")
    flags = models.Flag.objects.filter(**within).order_by("starts_at", "unit", "price")
    prices = models.PublishedPrice.objects.filter(
        **within, minutes=PRICING_MINUTES, backup_price__isnull=False
    ).order_by("starts_at")
    data = dispatch.DispatchData(
        instructions=[order for order in modelled if order.unit in units],
        notifications=[
            as_struct(n, dispatch.PhysicalNotification) for n in notifications if n.unit in units
        ],
        flags=[as_struct(flag, dispatch.Flag) for flag in flags if flag.unit in units],
        published_prices=[as_struct(price, dispatch.PublishedPrice) for price in prices],
    )
    unmodelled = Counter(i.code for i in instructions if i.code != dispatch.MODELLED_CODE)
    notes = [
        *_listed("Not modelled", [f"{code} ({n})" for code, n in sorted(unmodelled.items())]),
        *_listed("Not registered, so left out", sorted(instructed - units.keys())),
    ]
    limits = [(start, limit) for start, limit in registry.limits if start < day.ends_at]
    inputs = Inputs(
        day=date_, parameters=day.parameters, limits=limits, units=unit_inputs, dispatch=data
    )
    return inputs, notes


def _gaps(inputs: Inputs, result: Result) -> Iterator[str]:
    notified = {notification.unit for notification in inputs.dispatch.notifications}
    yield from _listed(
        "No physical notification, so from zero", sorted(inputs.units.keys() - notified)
    )
    unpriced = [
        u for u, found in result.acceptances.items() if any(not a.pricing.source for a in found)
    ]
    yield from _listed("No offer data for some instruction, so unpriced", unpriced)
    if count := sum(ranked.price is None for ranked in result.ranked_sets.values()):
        yield f"{count} pricing periods have a NIV of zero and no back-up price."


def _listed(heading: str, items: list[str]) -> list[str]:
    return [f"{heading}: {', '.join(items)}."] if items else []


def _periods(result: Result) -> Iterator[PricedPeriod]:
    for starts_at, ranked in result.ranked_sets.items():
        yield PricedPeriod(
            starts_at=starts_at,
            niv=ranked.niv,
            marginal_price=ranked.marginal_price,
            price=ranked.price,
            actions_json=pack(ranked.actions),
        )


def _outcomes(inputs: Inputs, result: Result) -> Iterator[UnitOutcome]:
    for code, unit in inputs.units.items():
        yield UnitOutcome(
            participant_id=unit.participant,
            unit=code,
            non_energy_json=pack(sorted(result.non_energy[code])),
            acceptances_json=pack(result.acceptances[code]),
        )
