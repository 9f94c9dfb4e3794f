"""The registry as each day has it: a sealed day's own copy, and for any other, that of now."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet

from market import models
from market.models import Actor, BookTerms, SealedEntity
from market.models.terms import DayTerms
from market.rulebooks.greece.calendar import DispatchDay
from market.rulebooks.greece.curves import Product
from market.rulebooks.greece.entities import Entity, Registration
from market.rulebooks.greece.limits import LimitSchedule
from market.services.greece.registry import Parameters

Registrations = Mapping[tuple[date, str], Sequence[Registration]]


class DayRegistry(Parameters):
    """Whatever shows a day reads it through this, so that no edit changes a sealed one."""

    def __init__(self) -> None:
        super().__init__()
        self._sealed: dict[date, DayTerms | None] = {}
        self._expected: set[date] = set()

    def expect(self, days: Iterable[date]) -> None:
        """These days will be read with the next that is asked for, in one query."""
        self._expected.update(days)

    def sealed(self, day: date) -> DayTerms | None:
        if day not in self._sealed:
            days = {day, *self._expected} - self._sealed.keys()
            found = {row.book_id: row.terms for row in BookTerms.objects.filter(book__in=days)}
            self._sealed |= {one: found.get(one) for one in days}
        return self._sealed[day]

    def day(self, day: date) -> DispatchDay:
        terms = self.sealed(day)
        return terms.day if terms else super().day(day)

    def schedule_on(self, day: date, product: Product) -> LimitSchedule:
        if terms := self.sealed(day):
            return terms.energy if product is Product.ENERGY else terms.capacity
        return self.schedule(product)

    def extension_reason(self, day: date) -> str | None:
        if terms := self.sealed(day):
            return terms.extension_reason
        extension = models.DeadlineExtension.objects.filter(day=day).first()
        return extension.reason if extension else None

    def entities(self, actor: Actor, day: date) -> QuerySet[Any]:
        """Those that the actor represents, each with code, name, kind, eic and owner."""
        if self.sealed(day):
            return SealedEntity.objects.visible_to(actor, day).defer("registrations_json")
        return models.Entity.objects.visible_to(actor, day)

    def registrations(self, entities: Collection[Entity], days: Collection[date]) -> Registrations:
        """By day and entity code."""
        self.expect(days)
        sealed = [day for day in days if self.sealed(day)]
        found: dict[tuple[date, str], Sequence[Registration]] = {
            (day, entity.code): [] if day in sealed else entity.registrations(day)
            for day in days
            for entity in entities
        }
        rows = SealedEntity.objects.filter(book__in=sealed, code__in=[e.code for e in entities])
        return found | {(row.book_id, row.code): row.registrations for row in rows}

    def eics(self, day: date) -> tuple[dict[str, str | None], dict[str, str | None]]:
        """The participants' and the entities' EIC codes."""
        if self.sealed(day):
            rows = SealedEntity.objects.filter(book=day)
            return dict(rows.values_list("owner", "owner_eic")), dict(
                rows.values_list("code", "eic")
            )
        return (
            dict(models.Participant.objects.values_list("code", "eic")),
            dict(models.Entity.objects.values_list("code", "eic")),
        )
