"""Gather what Greek offers are judged against, and ask the rulebook."""

from collections.abc import Sequence
from datetime import datetime

from market.errors import BadInput
from market.models import Actor, Book, Kind
from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import Offer
from market.rulebooks.greece.validation import curve_grounds, gate_grounds, identity_ground
from market.services.greece.registry import Parameters, load_entities
from market.services.verdicts import Verdict

# Five times what the longest day can hold.
MAX_CURVES = 1000


def judge_offers(offers: Sequence[Offer], *, actor: Actor, at: datetime | None) -> list[Verdict]:
    parameters = Parameters()
    entities = load_entities(offer.entity for offer in offers)
    days = {offer.day for offer in offers}
    sealed = set(Book.objects.filter(day__in=days).values_list("day", flat=True))
    verdicts = []
    for offer in offers:
        if len(offer.curves) > MAX_CURVES:
            raise BadInput(f"curves: an offer holds at most {MAX_CURVES} curves.")
        verdict = Verdict(
            proposal=offer,
            kind=Kind(offer.product),
            entity=offer.entity,
            mode=offer.mode,
            day=offer.day,
        )
        verdicts.append(verdict)
        if at:
            verdict.grounds += gate_grounds(
                parameters.day(offer.day), at, sealed=offer.day in sealed
            )
        entity = entities.get(code_key(offer.entity))
        owner = entity.owner_on(offer.day) if entity else None
        if entity and owner and actor.sees(owner):
            verdict.entity, verdict.participant = entity.code, owner
            verdict.mode = entity.mode_named(offer.mode) or offer.mode
        else:
            entity = None
        if ground := identity_ground(offer, entity):
            verdict.grounds.append(ground)
        elif entity and (registration := entity.registration(verdict.mode, offer.day)):
            verdict.grounds += curve_grounds(
                offer, parameters.terms(registration, offer.product, offer.day)
            )
    return verdicts
