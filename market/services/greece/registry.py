"""The registry, read into the rulebook's own values with a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from functools import cached_property

from market import models
from market.models.prepared import prepared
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

_calendars = prepared(models.CalendarParameters.objects.all)
_extensions = prepared(
    lambda: models.DeadlineExtension.objects.order_by("closes_at").values_list("day", "closes_at")
)
_decisions = prepared(models.PriceLimit.objects.all)
_restrictions = prepared(models.PriceRestriction.objects.all)
_owners = prepared(
    lambda keys: (
        models.Entity.objects.filter(key__in=keys)
        .order_by()
        .values_list("code", "kind", "ownerships__valid_from", "ownerships__participant")
    )
)
_approvals = prepared(
    lambda codes: models.Approval.objects.filter(
        entity__code__in=codes, valid_from__isnull=False
    ).values_list("entity", "valid_from", "revoked_from", "participant")
)
_characteristics = prepared(
    lambda codes: (
        models.Characteristics.objects.filter(mode__entity__code__in=codes)
        .order_by()
        .select_related("mode")
    )
)


class Parameters:
    """The calendar and the limits, each read once. One lives for one request, never longer."""

    def __init__(self) -> None:
        self._days: dict[date, DispatchDay] = {}

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar([row.as_rule() for row in _calendars()], dict(_extensions()))

    def day(self, day: date) -> DispatchDay:
        if day not in self._days:
            self._days[day] = self.calendar.day(day)
        return self._days[day]

    @cached_property
    def _schedules(self) -> tuple[LimitSchedule, LimitSchedule]:
        decisions = _decisions()
        restrictions = [row.as_rule() for row in _restrictions()]
        energy, capacity = (
            [row.as_rule() for row in decisions if row.scope == scope]
            for scope in models.PriceLimit.Scope
        )
        return LimitSchedule(energy, restrictions), LimitSchedule(capacity)

    def schedule(self, product: Product) -> LimitSchedule:
        energy, capacity = self._schedules
        return energy if product is Product.ENERGY else capacity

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
            schedule=self.schedule(product),
            capacity_offered=capacity_offered,
        )


def load_entities(codes: Iterable[str]) -> dict[str, Entity]:
    """Those of the entities that exist, by `code_key`."""
    keys = {code_key(code) for code in codes}

    kinds = {}
    owners = defaultdict(list)
    for code, kind, valid_from, participant in _owners(keys):
        kinds[code] = EntityKind(kind)
        if participant:
            owners[code].append(Ownership(valid_from, participant))

    modes: dict[str, dict[str, list[Characteristics]]] = defaultdict(lambda: defaultdict(list))
    for row in _characteristics(kinds):
        modes[row.mode.entity_id][row.mode.name].append(row.as_rule())

    approvals = defaultdict(list)
    eligible = [code for code, kind in kinds.items() if kind.may_be_indivisible]
    for code, *approval in _approvals(eligible):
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


def load_entity(code: str) -> Entity | None:
    return load_entities([code]).get(code_key(code))
