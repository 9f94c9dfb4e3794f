"""Reminders before a gate: each round goes once, whichever server gets to it first."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, timedelta

from django.db import transaction

from market.errors import Conflict
from market.models import Actor, Entity, IrishUnit, Notification, Occasion, Topic
from market.models.submissions import offer_name
from market.plumbing.clock import Moment
from market.progress import batched
from market.rulebooks.greece.calendar import DispatchDay, athens_time
from market.rulebooks.ireland.calendar import TradingDay, trading_day_of
from market.rulebooks.ireland.offer_data import Source
from market.rulebooks.ireland.selection import Selector
from market.rulebooks.periods import ONE_DAY
from market.services.greece.positions import positions
from market.services.greece.registry import Parameters
from market.services.greece.sealing import BATCH
from market.services.ireland.registry import IrishRegistry, histories
from market.services.notices.notifications import notify

NOTICE = timedelta(hours=1)


def send_reminders(now: Moment) -> None:
    greek = Parameters().calendar.next_to_close(now.market)
    if greek.gate_closes_at - now.market <= NOTICE:
        _once(f"deadline {greek.gate_closes_at}", lambda: _still_owing(greek, now), now)
    irish = IrishRegistry().day(trading_day_of(now.market) + ONE_DAY)
    if irish.gate_closure_1 <= now.market:
        _once(f"GC1 {irish.day}", lambda: _on_default_data(irish, now), now)


def remind(day: date, now: Moment, participant: str | None = None) -> int:
    """At the operator's word. Returns how many participants were told."""
    gate = Parameters().day(day)
    if not gate.gate_opens_at <= now.market < gate.gate_closes_at:
        raise Conflict(f"The gate for {day} is not open.")
    owed = [n for n in _still_owing(gate, now) if participant in (None, n.participant_id)]
    with transaction.atomic():
        notify(owed, at=now.market)
    return len(owed)


def _once(name: str, make: Callable[[], Iterator[Notification]], now: Moment) -> None:
    if Occasion.objects.filter(name=name).exists():
        return
    notifications = list(make())
    with transaction.atomic():
        if Occasion.objects.get_or_create(name=name)[1]:
            notify(notifications, at=now.market)


def _still_owing(day: DispatchDay, now: Moment) -> Iterator[Notification]:
    codes = list(Entity.objects.values_list("code", flat=True))
    owed = defaultdict(list)
    for batch in batched(codes, BATCH):
        for p in positions(batch, day.day, actor=Actor.command_line(), now=now):
            if p.owing:
                name = offer_name(p.registration.entity, p.registration.mode, p.product)
                owed[p.registration.participant].append(name)
    for participant, names in owed.items():
        yield Notification(
            participant_id=participant,
            topic=Topic.REMINDER,
            day=day.day,
            title=f"Offers still owed for {day.day}: {len(names)}",
            text=f"The gate closes at {athens_time(day.gate_closes_at)}. Owed: {', '.join(names)}.",
            path=f"/board/{day.day}",
        )


def _on_default_data(day: TradingDay, now: Moment) -> Iterator[Notification]:
    units = list(IrishUnit.objects.all())
    history = histories(units, day.day)
    for unit in units:
        selector = Selector(day, history[unit.code])
        if selector.latest_first[Source.DAY_COMPLEX]:
            continue
        if default := selector.in_force(Source.DEFAULT_COMPLEX, day.period_count, now.market):
            text = f"Its default data applies. {selector.staleness(default) or ''}".strip()
        else:
            text = "It has no default data either, so its instructions cannot be priced."
        yield _default_data_notice(unit, day.day, text)


def default_data_title(unit: str, day: date) -> str:
    return f"No complex data at Gate Closure 1: {unit} for {day}"


def _default_data_notice(unit: IrishUnit, day: date, text: str) -> Notification:
    return Notification(
        participant_id=unit.participant_id,
        topic=Topic.DEFAULT_DATA,
        day=day,
        title=default_data_title(unit.code, day),
        text=text,
        path=f"/ireland/{day}",
    )
