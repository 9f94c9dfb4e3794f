"""Where each mode stands on a day: what counts, what is owed, and what the gate will do."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from market.errors import BadInput
from market.models import Actor, BookEntry, Submission
from market.rulebooks.greece.curves import Origin, Product
from market.rulebooks.greece.entities import Entity, Registration
from market.rulebooks.grounds import Status
from market.services.clock import Moment
from market.services.greece.drafting import Drafter
from market.services.greece.registry import Parameters, load_entities
from market.services.greece.sealing import close_gates
from market.services.greece.standing import OfferKey, last_attempts, offer_key


class State(StrEnum):
    """In the order of urgency."""

    IN_BREACH = "IN_BREACH"
    REJECTED = "REJECTED"
    MISSING = "MISSING"
    AUTOMATIC = "AUTOMATIC"
    VALIDATED = "VALIDATED"
    OPTIONAL = "OPTIONAL"


@dataclass(frozen=True, kw_only=True)
class Position:
    registration: Registration
    product: Product
    day: date
    closed: bool
    # Before the seal, only an outline.
    entry: BookEntry | None
    last_attempt: Submission | None

    @property
    def owing(self) -> bool:
        """Whether curves that the mode must offer have not been submitted."""
        return self.entry is not None and (self.entry.is_breach or self.entry.is_automatic)

    @property
    def state(self) -> State:
        entry = self.entry
        if self.closed and entry and self.owing:
            return State.IN_BREACH if entry.is_breach else State.AUTOMATIC
        if not self.closed and self.last_attempt and self.last_attempt.status == Status.REJECTED:
            return State.REJECTED
        if entry is None:
            return State.OPTIONAL
        return State.MISSING if self.owing else State.VALIDATED

    @property
    def outlook(self) -> str:
        """In words, what the gate will do if nobody acts, or what it did."""
        entry, closed = self.entry, self.closed
        if entry is None:
            return "No offer was made." if closed else "No offer is due, and none will be made."
        sentences = []
        if Origin.SUBMITTED in entry.origins:
            which = "earlier " if self.state is State.REJECTED else ""
            sentences.append(f"The {which}validated offer {'counts' if closed else 'will count'}.")
        be = "were" if closed else "will be"
        if Origin.PREVIOUS_DAY in entry.origins:
            sentences.append(f"The prices of the day before {be} copied, within this day's terms.")
        if Origin.PRICE_LIMIT in entry.origins:
            sentences.append(f"Periods with no curve {be} offered at the price limits.")
        if entry.is_breach:
            sentences += dict.fromkeys(breach.message for breach in entry.breaches)
            sentences.append(f"A breach {'was' if closed else 'will be'} recorded.")
        return " ".join(sentences)


def effective_entries(
    entities: Sequence[Entity],
    day: date,
    *,
    actor: Actor,
    now: Moment,
    as_of: datetime | None = None,
    outline: bool = False,
) -> list[BookEntry]:
    """What counts, or would if the gate closed at `as_of`; nothing before the gate opens.

    Callers filter nothing further: an entry of another participant is never returned.
    """
    if as_of and as_of > now.market:
        raise BadInput("asOf: that instant is still to come.")
    close_gates(now)
    drafter = Drafter(Parameters(), as_of, outline=outline)
    if not _has_entries(drafter, day, as_of or now.market):
        return []
    return [entry for entry in drafter.entries(entities, day) if actor.sees(entry.participant_id)]


def _has_entries(drafter: Drafter, day: date, at: datetime) -> bool:
    gate = drafter.parameters.day(day)
    if at < gate.gate_closes_at:
        return gate.gate_opens_at <= at or drafter.is_sealed(day)
    return drafter.trades_on(day)


def positions(codes: Iterable[str], day: date, *, actor: Actor, now: Moment) -> list[Position]:
    entities = sorted(load_entities(codes).values(), key=lambda entity: entity.code)
    entries = effective_entries(entities, day, actor=actor, now=now, outline=True)
    by_key: dict[OfferKey, BookEntry] = {
        (entry.participant_id, *entry.key): entry for entry in entries
    }
    closed = Parameters().day(day).gate_closes_at <= now.market or any(e.is_sealed for e in entries)
    attempts = last_attempts([entity.code for entity in entities], day)

    def of(registration: Registration) -> Iterator[Position]:
        for product in Product:
            key = offer_key(registration, product)
            if product in registration.products or key in by_key:
                yield Position(
                    registration=registration,
                    product=product,
                    day=day,
                    closed=closed,
                    entry=by_key.get(key),
                    last_attempt=attempts.get(key),
                )

    return [
        position
        for entity in entities
        for registration in entity.registrations(day)
        if actor.sees(registration.participant)
        for position in of(registration)
    ]
