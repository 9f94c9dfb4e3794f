"""Hold a bid document against the offers that stand.

Elsewhere each bid is placed and cancelled by itself. Here a document replaces whole offers, and
only those that it names. Where the two would differ, its sender must hear of it.
"""

from collections.abc import Collection, Iterator
from datetime import date
from itertools import chain

from market.formats.entsoe.codes import COMPLETE_SET, Objection, Reason
from market.formats.entsoe.reading import BidDocument, Scope
from market.formats.entsoe.series import LONGEST_INTERVAL
from market.formats.faults import quoted
from market.models import Actor, Entity, Ownership, Submission
from market.models.packed import load_deferred
from market.models.submissions import offer_name
from market.rulebooks.codes import code_key
from market.rulebooks.greece.calendar import dispatch_day_of
from market.rulebooks.greece.curves import Slot
from market.rulebooks.grounds import Direction
from market.rulebooks.periods import ONE_DAY, periods_in_words, runs
from market.services.greece.days import DayRegistry
from market.services.greece.registry import load_entities
from market.services.greece.standing import level_curves, outlines, registration_of, standing_offers

MOST_NAMED = 5


def hold_against_standing(document: BidDocument, actor: Actor, subjects: Collection[str]) -> None:
    """Add its objections and notes. `subjects` are the participants that it is sent for."""
    registry, is_complete = DayRegistry(), document.header["type"] == COMPLETE_SET
    scopes = {
        _key(s.offer.day, s.offer.entity, s.offer.mode, s.offer.product): s for s in document.scopes
    }
    days, products = {day for day, *_ in scopes}, {product for *_, product in scopes}
    codes = set(
        Entity.objects.filter(key__in={key[1] for key in scopes}).values_list("code", flat=True)
    )
    if is_complete:
        days.update(_days_in(document))
        codes.update(
            Ownership.objects.filter(participant__in=subjects).values_list("entity", flat=True)
        )
    standing = {
        _key(row.day, row.entity, row.mode, row.kind): row
        for row in _standing(registry, codes, days)
        if actor.sees(row.participant_id)
    }
    load_deferred(
        [row for key, row in standing.items() if key in scopes and scopes[key].cancellation],
        "proposal_json",
    )
    left = []
    for key, row in standing.items():
        slots = {(curve.direction, p) for curve in outlines(row) for p in curve.periods}
        spoken_for = {s for s in slots if is_complete and _covers(document, registry, row.day, s)}
        if key in scopes:
            _check_replacement(document, scopes[key], row, slots - spoken_for)
        elif spoken_for and row.participant_id in subjects and row.kind in products:
            left.append(_name(row))
    if left:
        text = (
            f"A document of type {COMPLETE_SET} is a complete set, but this one would leave "
            f"standing {', '.join(left[:MOST_NAMED])}{', …' * (len(left) > MOST_NAMED)}. Add the "
            "bids of each, or a series of zeros to withdraw it, or send type A37."
        )
        document.objections.append(Objection(Reason.LOCAL_RULES, text))


def _key(day: date, entity: str, mode: str, product: str) -> tuple[date, str, str, str]:
    return day, code_key(entity), code_key(mode), product


def _name(row: Submission) -> str:
    return f"the offer of {offer_name(row.entity, row.mode, row.kind)} for {row.day}"


def _days_in(document: BidDocument) -> Iterator[date]:
    if document.interval:
        first, last = map(dispatch_day_of, document.interval)
        yield from (
            first + n * ONE_DAY for n in range(min(last - first, LONGEST_INTERVAL).days + 1)
        )


def _covers(document: BidDocument, registry: DayRegistry, day: date, slot: Slot) -> bool:
    start = registry.day(day).period_start(slot[1])
    return not document.interval or document.interval[0] <= start < document.interval[1]


def _standing(registry: DayRegistry, codes: set[str], days: set[date]) -> Iterator[Submission]:
    registrations = registry.registrations(load_entities(codes).values(), days)
    for row in chain.from_iterable(standing_offers(codes, day).values() for day in sorted(days)):
        if registration_of(row, registrations[row.day, row.entity]):
            yield row


def _check_replacement(
    document: BidDocument, scope: Scope, row: Submission, slots: set[Slot]
) -> None:
    if scope.cancellation is None:
        if dropped := slots - scope.bids.keys():
            document.reading.note(
                f"a document replaces the whole of {_name(row)}, so if it is validated, the "
                f"earlier bids for {_in_words(dropped)} are withdrawn"
            )
        return
    steps = {(c.direction, p): len(c.prices) for c in level_curves(row) for p in c.periods}
    if dropped := {slot for slot in slots if steps[slot] > scope.bids.get(slot, 0)}:
        text = (
            f"The series {quoted(scope.cancellation)} cancels a bid, but that would withdraw the "
            f"whole of {_name(row)}, with its other bids for {_in_words(dropped)}. Send all the "
            "bids that stay with it, and zeros for all that go."
        )
        document.objections.append(Objection(Reason.LOCAL_RULES, text))


def _in_words(slots: set[Slot]) -> str:
    ranges = [
        f"{direction.lower()}ward {periods_in_words(*run)}"
        for direction in Direction
        for run in runs(period for side, period in slots if side == direction)
    ]
    return ", ".join(ranges[:MOST_NAMED]) + ", …" * (len(ranges) > MOST_NAMED)
