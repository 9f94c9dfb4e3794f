"""Offers from a file of any format that we read: the one path for uploads and commands."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from django.conf import settings
from msgspec.structs import asdict

from market.errors import BadInput, Conflict, Refusal
from market.formats.archives import unpacked
from market.formats.entsoe import codes
from market.formats.entsoe.codes import Objection, Party, Reason
from market.formats.entsoe.reading import BidDocument, read_bid_document
from market.formats.entsoe.writing import MAX_TEXT, acknowledgement
from market.formats.files import Directory, File, ReadOffer
from market.formats.readings import Reading
from market.formats.tables.offers import read_offer_table
from market.formats.tables.sheets import is_table_in_markup
from market.formats.xml_documents import is_xml
from market.models import Actor, Channel, Entity, IrishUnit, Ownership, Participant, Submission
from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import Offer, Product
from market.rulebooks.proposals import BasedOn
from market.services.greece.registry import Parameters
from market.services.greece.replacing import hold_against_standing
from market.services.ireland.registry import IrishRegistry
from market.services.offers import revisions, submitting
from market.services.offers.verdicts import Verdict

MAX_OFFERS = 5_000


class Unreadable(BadInput):
    """An ENTSO-E document that cannot be taken, which is owed an acknowledgement all the same."""

    def __init__(self, document: BidDocument) -> None:
        super().__init__(
            *(f"series {o.series}, {o.text}" if o.series else o.text for o in document.objections)
        )
        self.document = document

    def acknowledgement(self, now: datetime) -> bytes:
        summary = ["Nothing was submitted."]
        return _acknowledgement(
            self.document, Reason.REJECTED, self.document.objections, summary, now
        )


@dataclass(frozen=True)
class OfferFile:
    file: File
    offers: list[ReadOffer]
    notes: Sequence[str] = ()
    bid_document: BidDocument | None = None
    # How it was read.
    account: Sequence[str] = ()

    @classmethod
    def read(cls, file: File, actor: Actor) -> "OfferFile":
        content = unpacked(file.content)
        if is_xml(content) and not is_table_in_markup(content):
            return cls.read_bids(file, actor)
        reading = Reading()
        offers, _ = read_offer_table(file.content, directory_of(actor), reading)
        return cls._of(file, offers, reading)

    @classmethod
    def read_bids(cls, file: File, actor: Actor) -> "OfferFile":
        document = read_bid_document(file.content, directory_of(actor))
        if not document.objections:
            document.objections += _party_objections(document, actor)
        if document.objections:
            raise Unreadable(document)
        return cls._of(file, document.offers, document.reading, document)

    @classmethod
    def _of(
        cls, file: File, offers: list[ReadOffer], reading: Reading, bids: BidDocument | None = None
    ) -> "OfferFile":
        if len(offers) > MAX_OFFERS:
            raise BadInput(f"The file holds more than the limit of {MAX_OFFERS:,} offers.")
        return cls(file, _capacity_first(offers), reading.notes, bids, reading.account)

    def narrowed_to(self, chosen: Mapping[int, BasedOn | None]) -> "OfferFile":
        """Only the offers at these places, each based on what is given, or else as in the file."""
        count = len(self.offers)
        if not chosen or not set(chosen) <= set(range(count)):
            raise BadInput(
                f"only: choose at least one offer, each with an index from 0 to {count - 1}."
            )
        if self.bid_document and len(chosen) < count:
            raise BadInput("only: a bid document is submitted whole.")
        offers = [
            replace(offer, based_on=chosen[index] or offer.based_on)
            for index, offer in enumerate(self.offers)
            if index in chosen
        ]
        choice = [f"Its sender chose {len(offers)} of its {count} offers."] * (len(offers) < count)
        return replace(self, offers=offers, account=[*self.account, *choice])

    def unguarded(self) -> "OfferFile":
        return replace(self, offers=[replace(offer, based_on=None) for offer in self.offers])

    def _final_reading(self, actor: Actor) -> Reading:
        """What a bid document would do depends on the offers that stand as it arrives."""
        if document := self.bid_document:
            party = document.subject or document.sender
            subjects = _participants(actor).get(code_key(party.code), []) if party else []
            hold_against_standing(document, actor, subjects)
            if document.objections:
                raise Unreadable(document)
        return Reading(list(self.account), list(self.notes))

    def check(self, *, actor: Actor, at: datetime | None) -> list[Verdict]:
        self._final_reading(actor)
        proposals, locators = [o.proposal for o in self.offers], [o.locate for o in self.offers]
        bases = [offer.based_on for offer in self.offers]
        return submitting.check(proposals, actor=actor, at=at, locators=locators, based_on=bases)

    def submit(
        self, *, actor: Actor, channel: Channel, at: datetime, idempotency_key: str | None = None
    ) -> list[Submission]:
        """A bid document is its own idempotency key: its sender, mRID and revision."""
        document = self.bid_document
        revision = revisions.Revision.of(document.header) if document else None

        def admitted_reading() -> Reading:
            if revision and not revisions.admit(revision):
                raise Conflict(submitting.KEY_REUSED)
            return self._final_reading(actor)

        try:
            return submitting.submit(
                [offer.proposal for offer in self.offers],
                actor=actor,
                channel=channel,
                received_at=at,
                idempotency_key=revision.idempotency_key if revision else idempotency_key,
                key_owner=revision.owner if revision else None,
                file=self.file,
                reading=admitted_reading,
                locators=[offer.locate for offer in self.offers],
                based_on=[offer.based_on for offer in self.offers],
            )
        except Conflict as conflict:
            if document is None or conflict.details:
                raise
            text = "Other bids came under this revision or a later one. Raise the revisionNumber."
            document.objections.append(Objection(Reason.VERSION_CONFLICT, text))
            raise Unreadable(document) from None

    def report(self, results: Sequence[Verdict | Submission]) -> dict[str, object]:
        """For programs, as JSON."""
        return {"offers": list(map(_facts, results)), "reading": self.account, "notes": self.notes}

    def acknowledgement(self, results: Sequence[Verdict | Submission], now: datetime) -> bytes:
        objections = [
            Objection(
                codes.GROUND_REASONS.get(ground.code, Reason.LOCAL_RULES),
                f"{ground.code} (Article {ground.article}) {ground}",
                series,
            )
            for offer, result in zip(self.offers, results, strict=True)
            # An offer falls whole, so each of its series does; the first carries all the grounds.
            for index, series in enumerate(offer.series)
            for ground in result.grounds[: 1 if index else None]
        ]
        rejected = sum(bool(result.grounds) for result in results)
        verdict = {0: Reason.ACCEPTED, len(results): Reason.REJECTED}.get(rejected)
        summary = f"Offers validated: {len(results) - rejected}. Rejected: {rejected}."
        if any(isinstance(result, Verdict) for result in results):
            summary += " This was a dry run, and nothing was submitted."
        # A program may expect a single reason, so notes get their own only when they must.
        for note in self.notes:
            if len(summary) + len(note) < MAX_TEXT:
                summary += f" {note}"
            else:
                objections.append(Objection(Reason.COMPLEMENT, note))
        document = self.bid_document or BidDocument()
        return _acknowledgement(
            document, verdict or Reason.PARTLY_REJECTED, objections, [summary], now
        )


def refusal_acknowledgement(refusal: Refusal, now: datetime) -> bytes:
    if isinstance(refusal, Unreadable):
        return refusal.acknowledgement(now)
    reason = (
        Reason.SENDER if refusal.code in ("UNAUTHENTICATED", "FORBIDDEN") else Reason.UNPROCESSABLE
    )
    objections = [Objection(reason, problem) for problem in refusal.problems]
    return Unreadable(BidDocument(objections=objections)).acknowledgement(now)


def _acknowledgement(
    document: BidDocument,
    verdict: Reason,
    objections: list[Objection],
    summary: list[str],
    now: datetime,
) -> bytes:
    operator = Party(settings.OPERATOR_EIC)
    return acknowledgement(
        document, verdict, objections, summary=summary, operator=operator, now=now
    )


def _facts(result: Verdict | Submission) -> dict[str, object]:
    return {
        "id": result.uid if isinstance(result, Submission) else None,
        "entity": result.entity,
        "mode": result.mode or None,
        "day": result.day,
        "kind": result.kind,
        "status": result.status,
        "grounds": list(map(asdict, result.grounds)),
        "warnings": list(map(asdict, result.warnings)),
    }


def _capacity_first(offers: list[ReadOffer]) -> list[ReadOffer]:
    """So that a portfolio's energy offer meets the capacity offer that comes with it."""

    def is_energy(offer: ReadOffer) -> bool:
        return not isinstance(offer.proposal, Offer) or offer.proposal.product is Product.ENERGY

    return sorted(offers, key=is_energy)


def directory_of(actor: Actor) -> Directory:
    own = Ownership.objects.filter(actor.own()).values("entity")
    coded = Entity.objects.filter(code__in=own, eic__isnull=False).values_list("eic", "code")
    return Directory(
        dispatch_day=Parameters().day,
        trading_day=IrishRegistry().day,
        entities_by_eic={str(eic): code for eic, code in coded},
        currencies=dict(IrishUnit.objects.visible_to(actor).values_list("key", "currency")),
    )


def _participants(actor: Actor) -> dict[str, list[str]]:
    """Those that the actor acts for, by each name that a document may give them."""
    named = defaultdict(list)
    own = Participant.objects.filter(actor.own("code"))
    for code, key, eic in own.values_list("code", "key", "eic"):
        # A party's identifier holds 16 characters.
        for name in {key, key[:16].strip(), code_key(eic or key)}:
            named[name].append(code)
    return named


def _party_objections(document: BidDocument, actor: Actor) -> list[Objection]:
    names = {*_participants(actor), *[code_key(settings.OPERATOR_EIC)] * (actor.user is None)}
    for provider in document.providers:
        if code_key(provider.code) not in names:
            document.reading.note(
                f"the provider {provider.code[:20]!r} is not a participant that you act for; each "
                "offer is made for its entity's owner"
            )
    return [
        Objection(Reason.NO_CONTRACT, f"{party.code[:20]!r} is not a participant that you act for.")
        for party in dict.fromkeys([document.sender, document.subject])
        if party and code_key(party.code) not in names
    ]
