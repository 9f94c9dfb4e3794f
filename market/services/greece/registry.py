"""The registry, read into the rulebook's own values with a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from functools import cached_property
from typing import NamedTuple

from market import models
from market.rulebooks.codes import code_key
from market.rulebooks.greece.calendar import Calendar, DispatchDay
from market.rulebooks.greece.curves import Product, Slot
from market.rulebooks.greece.entities import (
    Approval,
    Characteristics,
    Entity,
    EntityKind,
    Ownership,
    Registration,
)
from market.rulebooks.greece.limits import LimitSchedule
from market.rulebooks.greece.terms import Terms
from market.rulebooks.periods import in_force


class Figures(NamedTuple):
    """All that the calendar and the limits say, for every date."""

    calendar: Calendar
    energy: LimitSchedule
    capacity: LimitSchedule


class Parameters:
    """The calendar and the limits, each read once. One lives for one request, never longer."""

    def __init__(self, figures: Figures | None = None) -> None:
        """Given the figures of an earlier time, it reads none."""
        self._days: dict[date, DispatchDay] = {}
        if figures:
            self.calendar, self._schedules = figures.calendar, figures[1:]

    @property
    def figures(self) -> Figures:
        return Figures(self.calendar, *self._schedules)

    @cached_property
    def calendar(self) -> Calendar:
        extensions = models.DeadlineExtension.objects.order_by("closes_at")
        return Calendar(
            [row.as_rule() for row in models.CalendarParameters.objects.all()],
            dict(extensions.values_list("day", "closes_at")),
        )

    def day(self, day: date) -> DispatchDay:
        if day not in self._days:
            self._days[day] = self.calendar.day(day)
        return self._days[day]

    @cached_property
    def _schedules(self) -> tuple[LimitSchedule, LimitSchedule]:
        decisions = models.PriceLimit.objects.all()
        restrictions = [row.as_rule() for row in models.PriceRestriction.objects.all()]
        energy, capacity = (
            [row.as_rule() for row in decisions if row.scope == scope]
            for scope in models.PriceLimit.Scope
        )
        return LimitSchedule(energy, restrictions), LimitSchedule(capacity)

    def schedule(self, product: Product) -> LimitSchedule:
        energy, capacity = self._schedules
        return energy if product is Product.ENERGY else capacity

    def schedule_on(self, day: date, product: Product) -> LimitSchedule:
        return self.schedule(product)

    def terms(
        self,
        registration: Registration,
        product: Product,
        day: date,
        capacity_offered: Collection[Slot] = (),
    ) -> Terms:
        return Terms(
            day=self.day(day),
            registration=registration,
            product=product,
            schedule=self.schedule_on(day, product),
            capacity_offered=capacity_offered,
        )


def load_entities(codes: Iterable[str]) -> dict[str, Entity]:
    """Those of the entities that exist, by `code_key`."""
    keys = {code_key(code) for code in codes}

    kinds = {}
    owners = defaultdict(list)
    for code, kind, valid_from, participant in (
        models.Entity.objects.filter(key__in=keys)
        .order_by()
        .values_list("code", "kind", "ownerships__valid_from", "ownerships__participant")
    ):
        kinds[code] = EntityKind(kind)
        if participant:
            owners[code].append(Ownership(valid_from, participant))

    modes: dict[str, dict[str, list[Characteristics]]] = defaultdict(lambda: defaultdict(list))
    held = models.Characteristics.objects.filter(mode__entity__in=kinds).select_related("mode")
    for row in held.order_by():
        modes[row.mode.entity_id][row.mode.name].append(row.as_rule())

    approvals = defaultdict(list)
    eligible = [code for code, kind in kinds.items() if kind.may_be_indivisible]
    granted = models.Approval.objects.filter(entity__in=eligible, valid_from__isnull=False)
    for code, *approval in granted.values_list(
        "entity", "valid_from", "revoked_from", "participant"
    ):
        approvals[code].append(Approval(*approval))

    return {
        code_key(code): Entity(
            code=code,
            kind=kind,
            modes=dict(modes[code]),
            owners=owners[code],
            approvals=approvals[code],
        )
        for code, kind in kinds.items()
    }


def owners_from(code: str, day: date) -> list[str]:
    """Who represents the entity on that day, and then each who takes it over."""
    rows = list(models.Ownership.objects.filter(entity=code).order_by("valid_from"))
    first = in_force(rows, day)
    return [row.participant_id for row in rows if row is first or row.valid_from > day]
