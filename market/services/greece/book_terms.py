"""Give a book its own copy of the registry, as that bears on its day."""

from collections.abc import Sequence
from datetime import date

from market import models
from market.models import BookTerms, FormerTerms, SealedEntity, Submission
from market.models.base import last_key
from market.models.packed import pack
from market.models.terms import DayTerms
from market.rulebooks.greece.calendar import DispatchDay
from market.rulebooks.greece.entities import Entity
from market.services.greece.days import DayRegistry


def store_terms(day: DispatchDay) -> BookTerms:
    registry = DayRegistry()
    terms = DayTerms(
        day=day,
        extension_reason=registry.extension_reason(day.day),
        energy=registry.figures.energy,
        capacity=registry.figures.capacity,
        last_submission=last_key(Submission),
        last_former_terms=last_key(FormerTerms),
    )
    return BookTerms.objects.create(book_id=day.day, terms_json=pack(terms))


def store_entities(entities: Sequence[Entity], day: date) -> list[SealedEntity]:
    rows = models.Entity.objects.in_bulk([entity.code for entity in entities])
    owners = models.Participant.objects.filter(code__in={e.owner_on(day) for e in entities})
    eics = dict(owners.values_list("code", "eic"))
    return SealedEntity.objects.bulk_create(
        SealedEntity(
            book_id=day,
            code=entity.code,
            kind=entity.kind,
            name=rows[entity.code].name,
            eic=rows[entity.code].eic,
            owner=owner,
            owner_eic=eics[owner],
            registrations_json=pack(entity.registrations(day)),
        )
        for entity in entities
        if (owner := entity.owner_on(day))
    )
