"""Gather what Greek offers are judged against, and ask the rulebook."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from market.errors import BadInput
from market.models import Actor, Kind, Notification, Submission, Topic
from market.models.packed import pack
from market.progress import counted
from market.rulebooks.codes import code_key, look_alikes
from market.rulebooks.greece.availability import MAX_REASON, Declaration, ended_periods
from market.rulebooks.greece.closing import Breach
from market.rulebooks.greece.copying import DayBefore
from market.rulebooks.greece.curves import Offer, Product, Update, by_slot
from market.rulebooks.greece.entities import Duty, Entity, EntityKind, Registration
from market.rulebooks.greece.rules import Rule
from market.rulebooks.greece.slips import may_jump, slips
from market.rulebooks.greece.updates import update_gate_grounds
from market.rulebooks.greece.validation import (
    curve_grounds,
    gate_grounds,
    mode_ground,
    over_slots,
    unknown_entity,
)
from market.rulebooks.grounds import Ground
from market.rulebooks.periods import ONE_DAY
from market.rulebooks.proposals import GreekProposal
from market.services.greece.days import DayRegistry, Registrations
from market.services.greece.period_gates import closed_periods
from market.services.greece.real_time_judging import judge_declaration, judge_update
from market.services.greece.snapshot import Snapshot
from market.services.greece.standing import (
    OfferKey,
    capacity_offered,
    level_curves,
    offer_key,
    offers_before,
    outlines,
    standing_offers,
)
from market.services.offers.verdicts import Verdict

# Five times what the longest day can hold.
MAX_CURVES = 1000
PORTFOLIOS = tuple(kind for kind in EntityKind if Duty.PORTFOLIO in kind.traits.modes.values())


def judge_offers(
    offers: Sequence[GreekProposal], *, actor: Actor, at: datetime | None
) -> list[Verdict]:
    """In order: of offers that come together, a later one is judged with the earlier standing."""
    if not offers:
        return []
    for sent in offers:
        _check_size(sent)
    court = _Court(offers, actor)
    verdicts = [court.judge(offer, at) for offer in counted("Judging offers", offers)]
    for verdict in verdicts:
        verdict.notifications += court.energy_owed(verdict)
    return verdicts


def _check_size(sent: GreekProposal) -> None:
    if isinstance(sent, Offer) and len(sent.curves) > MAX_CURVES:
        raise BadInput(f"curves: an offer holds at most {MAX_CURVES} curves.")
    if isinstance(sent, Declaration) and len(sent.ranges) > MAX_CURVES:
        raise BadInput(f"ranges: a declaration holds at most {MAX_CURVES}.")
    if isinstance(sent, Declaration) and len(sent.reason) > MAX_REASON:
        raise BadInput(f"reason: use at most {MAX_REASON} characters.")


class _Court:
    def __init__(self, offers: Sequence[GreekProposal], actor: Actor) -> None:
        self.actor = actor
        registry, codes = Snapshot(), {offer.entity for offer in offers}
        self.parameters, self.sealed_days = registry.parameters(), DayRegistry()
        self.entities = registry.entities(codes)
        unknown = [code for code in codes if code_key(code) not in self.entities]
        self.entities |= registry.entities(twin for code in unknown for twin in look_alikes(code))
        self.sealed_until = registry.sealed_until
        self._sealed: dict[date, Registrations] = {}
        self._standing: dict[date, dict[OfferKey, Submission]] = {}
        self._earlier: dict[date, dict[OfferKey, Submission]] = {}

    def judge(self, offer: GreekProposal, at: datetime | None) -> Verdict:
        kind, day = Kind.of(offer), offer.day
        verdict = Verdict(proposal=offer, kind=kind, entity=offer.entity, mode=offer.mode, day=day)
        if at:
            verdict.grounds += self._gate_grounds(offer, at)
            if verdict.grounds and (gate := self._gate_of(offer, verdict.grounds)) and at < gate:
                verdict.shut_out_by = gate
        entity = self._own(offer.entity, day)
        if entity is None:
            twins = (self._own(twin, day) for twin in look_alikes(offer.entity))
            verdict.grounds.append(unknown_entity(offer, {twin.code for twin in twins if twin}))
            return verdict
        verdict.entity, verdict.participant = entity.code, self._owner(entity, day)
        mode = entity.mode_named(offer.mode)
        verdict.mode = offer.mode if mode is None else mode
        sealed_as = self._as_sealed(entity, verdict) if day <= self.sealed_until else None
        if not sealed_as and (ground := mode_ground(offer, entity)):
            verdict.grounds.append(ground)
            return verdict
        registration = sealed_as or entity.registration(verdict.mode, day)
        assert registration
        if not isinstance(offer, Update | Declaration):
            self._judge_curves(verdict, offer, registration, is_sealed=bool(sealed_as))
        elif not sealed_as and self.sealed_days.sealed(day):
            verdict.grounds.append(
                Rule.NOT_REGISTERED(f"It was not registered when {day} was sealed.")
            )
        elif isinstance(offer, Update):
            judge_update(verdict, offer, self.sealed_days, registration)
        else:
            judge_declaration(verdict, offer, self.sealed_days.day(day), registration, at)
        return verdict

    def _gate_grounds(self, offer: GreekProposal, at: datetime) -> list[Ground]:
        if isinstance(offer, Declaration):
            return ended_periods(offer, self.sealed_days.day(offer.day), at)
        if isinstance(offer, Update):
            closed = closed_periods(offer.day) if self.sealed_days.sealed(offer.day) else None
            return update_gate_grounds(offer, self.sealed_days.day(offer.day), at, closed=closed)
        sealed = offer.day <= self.sealed_until
        return gate_grounds(self.parameters.day(offer.day), at, sealed=sealed)

    def _gate_of(self, offer: GreekProposal, grounds: Sequence[Ground]) -> datetime | None:
        """The first gate that these grounds call closed."""
        if isinstance(offer, Declaration) or grounds[0].code != Rule.GATE_CLOSED.name:
            return None
        if isinstance(offer, Update):
            first = min(ground.from_period or 1 for ground in grounds)
            return self.sealed_days.day(offer.day).update_gate(first)
        return self.parameters.day(offer.day).gate_closes_at

    def energy_owed(self, verdict: Verdict) -> Iterator[Notification]:
        """Warn a portfolio whose capacity offer calls for energy curves that it has not sent."""
        terms = verdict.terms
        if verdict.grounds or not terms or terms.product is Product.ENERGY:
            return
        if terms.registration.duty is not Duty.PORTFOLIO:
            return
        standing = self._portfolios(verdict.day)
        energy = outlines(standing.get(offer_key(terms.registration, Product.ENERGY)))
        if owed := capacity_offered(terms.registration, standing) - by_slot(energy).keys():
            message = "You now owe an energy curve here. Without one, the gate records a breach."
            gaps = list(over_slots(Breach.ENERGY_OWED(message), owed))
            verdict.warnings += gaps
            yield Notification(
                participant_id=verdict.participant,
                topic=Topic.ENERGY_OWED,
                day=verdict.day,
                title=f"Energy offer owed: {verdict.entity} for {verdict.day}",
                text=f"Your capacity offer calls for energy: {'; '.join(g.place for g in gaps)}.",
                path=f"/board/{verdict.day}",
            )

    def _judge_curves(
        self, verdict: Verdict, offer: Offer, registration: Registration, *, is_sealed: bool
    ) -> None:
        if is_sealed:
            terms = self.sealed_days.terms(registration, offer.product, offer.day)
            verdict.grounds += curve_grounds(offer, terms)
            return
        standing = self._portfolios(offer.day) if registration.duty is Duty.PORTFOLIO else {}
        bound = capacity_offered(registration, standing)
        terms = self.parameters.terms(registration, offer.product, offer.day, bound)
        verdict.terms = None if verdict.grounds else terms
        verdict.grounds += curve_grounds(offer, terms)
        if verdict.grounds:
            return
        key = offer_key(registration, offer.product)
        if registration.duty is Duty.PORTFOLIO:
            standing[key] = Submission(coverage_json=pack(verdict.coverage))
        if offer.day not in self._earlier:
            codes = [entity.code for entity in self.entities.values()]
            self._earlier[offer.day] = offers_before(codes, offer.day)
        earlier = self._earlier[offer.day].get(key)
        # Pumping and portfolios are not copied forward, so an older offer is not yesterday's.
        if (
            earlier
            and registration.duty is not Duty.GENERATING
            and earlier.day < offer.day - ONE_DAY
        ):
            earlier = None
        before = None
        if earlier and may_jump(offer.curves, earlier.rough_prices()):
            before = DayBefore(self.parameters.day(earlier.day), level_curves(earlier))
        verdict.warnings += slips(offer.level_curves(), offer.product, terms.day, before)

    def _as_sealed(self, entity: Entity, verdict: Verdict) -> Registration | None:
        found = self._sealed_modes(entity, verdict.day)
        own = verdict.participant, verdict.mode
        return next((one for one in found if (one.participant, one.mode) == own), None)

    def _own(self, code: str, day: date) -> Entity | None:
        entity = self.entities.get(code_key(code))
        owner = self._owner(entity, day) if entity else None
        return entity if owner and self.actor.sees(owner) else None

    def _owner(self, entity: Entity, day: date) -> str | None:
        """A sealed day stays with whoever had it, whatever transfer is entered later."""
        sealed = self._sealed_modes(entity, day) if day <= self.sealed_until else ()
        return sealed[0].participant if sealed else entity.owner_on(day)

    def _sealed_modes(self, entity: Entity, day: date) -> Sequence[Registration]:
        if day not in self._sealed:
            self._sealed[day] = self.sealed_days.registrations(list(self.entities.values()), [day])
        return self._sealed[day][day, entity.code]

    def _portfolios(self, day: date) -> dict[OfferKey, Submission]:
        if day not in self._standing:
            codes = [entity.code for entity in self.entities.values() if entity.kind in PORTFOLIOS]
            self._standing[day] = standing_offers(codes, day)
        return self._standing[day]
