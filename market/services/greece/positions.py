"""Where each mode stands on a day: what counts, what is owed, and what the gate will do."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from market.errors import BadInput
from market.models import Actor, BookEntry, Submission
from market.plumbing.clock import Moment
from market.rulebooks.greece.calendar import athens_time
from market.rulebooks.greece.curves import Origin, Product
from market.rulebooks.greece.entities import Entity, Registration
from market.rulebooks.grounds import Status
from market.services.greece import history
from market.services.greece.days import DayRegistry
from market.services.greece.drafting import Drafter
from market.services.greece.registry import Parameters, load_entities
from market.services.greece.sealing import close_gates
from market.services.greece.standing import OfferKey, offer_key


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
    # For a gate that has yet to open.
    opens_at: datetime | None = None
    will_be_due: bool = False

    @property
    def owing(self) -> bool:
        """Whether curves that the mode must offer have not been submitted."""
        return self.entry.is_breach or self.entry.is_automatic if self.entry else self.will_be_due

    @property
    def state(self) -> State:
        entry = self.entry
        if self.closed and entry and self.owing:
            return State.IN_BREACH if entry.is_breach else State.AUTOMATIC
        if not self.closed and self.last_attempt and self.last_attempt.status == Status.REJECTED:
            return State.REJECTED
        if self.owing:
            return State.MISSING
        return State.VALIDATED if entry else State.OPTIONAL

    @property
    def outlook(self) -> str:
        """In words, what the gate will do if nobody acts, or what it did."""
        entry, closed = self.entry, self.closed
        if entry is None and self.opens_at:
            duty = "due" if self.will_be_due else "optional"
            return f"The gate opens at {athens_time(self.opens_at)}. An offer will be {duty}."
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
    """What counts, or would have if the gate had closed at `as_of`, under the terms of that time.

    Callers filter nothing further: an entry of another participant is never returned.
    """
    if as_of and as_of > now.market:
        raise BadInput("asOf: that instant is still to come.")
    close_gates(now)
    drafter = Drafter(DayRegistry(), as_of, outline=outline)
    if as_of and not drafter.is_sealed(day):
        version = history.version_at(as_of, day)
        drafter = Drafter(Parameters(history.figures_at(version)), as_of, outline=outline)
        entities = list(history.entities_at(version, [e.code for e in entities]).values())
    return _entries(drafter, entities, day, actor, as_of or now.market)


def _entries(
    drafter: Drafter, entities: Sequence[Entity], day: date, actor: Actor, at: datetime
) -> list[BookEntry]:
    if not drafter.is_sealed(day):
        entities = _in_play(entities, drafter, day, at)
    return [entry for entry in drafter.entries(entities, day) if actor.sees(entry.participant_id)]


def _in_play(
    entities: Sequence[Entity], drafter: Drafter, day: date, at: datetime
) -> Sequence[Entity]:
    gate = drafter.parameters.day(day)
    if gate.gate_closes_at <= at:
        return entities if drafter.trades_on(day) else []
    if gate.gate_opens_at <= at:
        return entities
    # The gate may have been made to open later, after it had taken some offers.
    offers = drafter.attempts(entities, day).standing(drafter.as_of)
    offered = {row.entity for row in offers.values()}
    return [entity for entity in entities if entity.code in offered]


def positions(codes: Iterable[str], day: date, *, actor: Actor, now: Moment) -> list[Position]:
    entities = sorted(load_entities(codes).values(), key=lambda entity: entity.code)
    close_gates(now)
    registry = DayRegistry()
    drafter = Drafter(registry, outline=True)
    gate, sealed = registry.day(day), registry.sealed(day)
    attempts = drafter.attempts(entities, day).last(sealed.last_submission if sealed else None)
    entries = _entries(drafter, entities, day, actor, now.market)
    by_key: dict[OfferKey, BookEntry] = {
        (entry.participant_id, *entry.key): entry for entry in entries
    }
    closed = sealed is not None or gate.gate_closes_at <= now.market
    opens_at = gate.gate_opens_at if not closed and now.market < gate.gate_opens_at else None
    registrations = registry.registrations(entities, [day])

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
                    opens_at=opens_at,
                    will_be_due=bool(opens_at and registry.terms(registration, product, day).owed),
                )

    return [
        position
        for entity in entities
        for registration in registrations[day, entity.code]
        if actor.sees(registration.participant)
        for position in of(registration)
    ]
