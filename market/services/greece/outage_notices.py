"""Say when an edit of the registry changes what a declaration of non-availability leaves."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal

from market.models import FormerTerms, Notification, Topic
from market.models.books import ModeKey
from market.rulebooks.greece.entities import Entity
from market.services.greece import history
from market.services.greece.drafting import last_sealed_day
from market.services.greece.real_time import declared, declared_days, mode_key

LAPSED = (
    "The mode is no longer registered to the participant that declared it, so it counts as fully "
    "available until its owner declares again."
)
OTHER_CAPACITY = (
    "The registered capacity has changed, and the declared MW are now taken from the new figure. "
    "Declare again if that leaves the wrong amount."
)


def after_edit(former: Sequence[FormerTerms]) -> Iterator[Notification]:
    codes = {terms.subject for terms in former}
    for day in declared_days(last_sealed_day(), codes):
        outages = declared(day, codes)
        touched = {entity for _, entity, _ in outages}
        before, after = (
            _capacities(history.entities_at(version, touched), day)
            for version in (former[0].pk - 1, former[-1].pk)
        )
        for key in outages:
            if key in before and before[key] != after.get(key):
                owner, entity, mode = key
                for participant in (owner, None):
                    yield Notification(
                        participant_id=participant,
                        topic=Topic.NON_AVAILABILITY,
                        day=day,
                        title=f"Check the availability: {f'{entity} {mode}'.strip()} for {day}",
                        text=OTHER_CAPACITY if key in after else LAPSED,
                        path=f"/board/{day}",
                    )


def _capacities(entities: dict[str, Entity], day: date) -> dict[ModeKey, Decimal]:
    return {
        mode_key(mode): mode.characteristics.capacity_mw
        for entity in entities.values()
        for mode in entity.registrations(day)
    }
