"""Gather what Irish offer data is judged against, and ask the rulebook."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime

from market.errors import BadInput
from market.models import Actor, IrishUnit, Kind, Submission
from market.plumbing import clock
from market.progress import counted
from market.rulebooks.codes import code_key, look_alike_hint, look_alikes
from market.rulebooks.grounds import Ground
from market.rulebooks.ireland.calendar import trading_day_of
from market.rulebooks.ireland.offer_data import ComplexData, OfferData, SimpleData, UnitKind
from market.rulebooks.ireland.selection import Selector
from market.rulebooks.ireland.validation import (
    Caution,
    Rule,
    Terms,
    cautions,
    data_grounds,
    gate_grounds,
    slips,
)
from market.services.ireland.registry import IrishRegistry, histories_over
from market.services.offers.verdicts import Verdict


def judge_offer_data(
    sent: Sequence[OfferData], *, actor: Actor, at: datetime | None
) -> list[Verdict]:
    if not sent:
        return []
    registry, now = IrishRegistry(), at or clock.real_time()
    keys = {code_key(code) for data in sent for code in (data.unit, *look_alikes(data.unit))}
    units = {unit.key: unit for unit in IrishUnit.objects.visible_to(actor).filter(key__in=keys)}
    verdicts = []
    last_defaults: dict[str, date] = {}
    for data in counted("Judging offer data", sent):
        valid_from = data.valid_from if isinstance(data, ComplexData) else None
        if valid_from and data.trading_day:
            raise BadInput("validFrom is for default data, which has no tradingDay.")
        day = registry.day(data.trading_day or valid_from or trading_day_of(now))
        verdict = Verdict(proposal=data, kind=Kind(data.source), entity=data.unit, day=day.day)
        verdicts.append(verdict)
        if at:
            verdict.grounds += gate_grounds(data, day, at)
        unit = units.get(code_key(data.unit))
        if unit is None:
            hint = "".join(look_alike_hint(data.unit, own.code) for own in units.values())
            verdict.grounds.append(
                Rule.UNKNOWN_ENTITY(f"You represent no unit {data.unit!r}.{hint}")
            )
            continue
        verdict.entity, verdict.participant = unit.code, unit.participant_id
        first = (
            min(max(data.from_period, 1), day.period_count) if isinstance(data, SimpleData) else 1
        )
        takes_effect = max(day.period_start(first), at or day.starts_at)
        terms = Terms(
            day=day,
            kind=UnitKind(unit.kind),
            limits=registry.limits_at(
                takes_effect if data.trading_day or at else max(takes_effect, now)
            ),
            rate=registry.rate(unit, day.day),
        )
        verdict.grounds += data_grounds(data, terms)
        if not verdict.grounds:
            verdict.warnings += cautions(data, terms, at)
            verdict.warnings += _later_default(verdict, last_defaults)
    _warn_of_slips([v for v in verdicts if not v.grounds], units, registry, now)
    return verdicts


def _warn_of_slips(
    valid: Sequence[Verdict], units: Mapping[str, IrishUnit], registry: IrishRegistry, now: datetime
) -> None:
    if not valid:
        return
    history = histories_over({units[code_key(v.entity)] for v in valid}, {v.day for v in valid})
    for verdict in valid:
        data = verdict.proposal
        assert isinstance(data, OfferData)
        if held := Selector(registry.day(verdict.day), history[verdict.entity]).instead_of(
            data, now
        ):
            verdict.warnings += slips(data, held.data)


def _later_default(verdict: Verdict, of_this_batch: dict[str, date]) -> Iterator[Ground]:
    if verdict.kind is not Kind.DEFAULT_COMPLEX:
        return
    defaults = Submission.objects.validated().filter(entity=verdict.entity, kind=verdict.kind)
    stored = defaults.order_by("received_at", "pk").values_list("day", flat=True)
    last = of_this_batch.get(verdict.entity) or stored.last()
    of_this_batch[verdict.entity] = verdict.day
    if last and last > verdict.day:
        yield Caution.REPLACES_LATER_DEFAULT(
            f"This also replaces the default data that was to hold from {last}; send that again "
            "if it still should."
        )
