"""Judge proposals and keep each attempt. Every channel and both markets come through here."""

import logging
from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import partial

from django.db import IntegrityError
from msgspec.structs import replace

from market.errors import BadInput, Conflict, Forbidden, Unavailable
from market.formats.files import File
from market.formats.readings import Reading
from market.formats.receipts import salted, sha256
from market.models import Actor, Channel, Notification, Submission, Topic, sql
from market.models.packed import insert_long, pack
from market.models.submissions import IRISH_KINDS
from market.plumbing import clock, events, ledger, signing
from market.plumbing.clock import Moment
from market.plumbing.locks import market_shared
from market.progress import counted
from market.rulebooks.codes import MAX_CODE_LENGTH
from market.rulebooks.greece import rules as greek_rules
from market.rulebooks.greece.curves import Offer, Update
from market.rulebooks.grounds import Ground, Status
from market.rulebooks.ireland import validation as irish_rules
from market.rulebooks.proposals import BasedOn, GreekProposal, Proposal, subject_code
from market.services.greece.judging import judge_offers
from market.services.greece.registry import Parameters
from market.services.greece.sealing import close_gates
from market.services.ireland.judging import judge_offer_data
from market.services.notices.notifications import notify
from market.services.offers import conflicts, documents
from market.services.offers.verdicts import Verdict

Locate = Callable[[Ground], str | None]

MAX_KEY_LENGTH = 200
KEY_REUSED = "This idempotency key was already used for other input. Use a new key for a new offer."
OVERTAKEN = (
    "This arrived in time, but the server was stalled, and the gate has been closed without it. "
    "Nothing was stored. Tell the operator."
)

log = logging.getLogger(__name__)


def check(
    proposals: Sequence[Proposal],
    *,
    actor: Actor,
    at: datetime | None,
    locators: Sequence[Locate] = (),
    based_on: Sequence[BasedOn | None] = (),
) -> list[Verdict]:
    """The verdicts that these would get at that time; with no time, the gate is left aside."""
    if at:
        _seal_for(proposals, at)
    verdicts = _verdicts(proposals, actor, at, locators)
    conflicts.refuse_unseen(verdicts, based_on)
    return verdicts


def _seal_for(proposals: Sequence[Proposal], at: datetime) -> None:
    """An update needs its book, which may be only a moment away."""
    if any(isinstance(proposal, Update) for proposal in proposals):
        now = clock.read()
        close_gates(Moment(min(now.real, now.real - (now.market - at)), at))


def _verdicts(
    proposals: Sequence[Proposal], actor: Actor, at: datetime | None, locators: Sequence[Locate]
) -> list[Verdict]:
    greek = [proposal for proposal in proposals if isinstance(proposal, GreekProposal)]
    irish = [proposal for proposal in proposals if not isinstance(proposal, GreekProposal)]
    codes = [*map(subject_code, proposals), *(offer.mode for offer in greek)]
    if any(len(code) > MAX_CODE_LENGTH for code in codes):
        raise BadInput(f"An entity, mode or unit has at most {MAX_CODE_LENGTH} characters.")
    offers = iter(judge_offers(greek, actor=actor, at=at))
    offer_data = iter(judge_offer_data(irish, actor=actor, at=at))
    verdicts = [next(offers if isinstance(p, GreekProposal) else offer_data) for p in proposals]
    for verdict, locate in zip(verdicts, locators, strict=False):
        for remarks in (verdict.grounds, verdict.warnings):
            remarks[:] = (replace(remark, rows=locate(remark)) for remark in remarks)
    return verdicts


def submit(
    proposals: Sequence[Proposal],
    *,
    actor: Actor,
    channel: Channel,
    received_at: datetime,
    idempotency_key: str | None = None,
    key_owner: str | None = None,
    superseded_by: Sequence[str] = (),
    file: File | None = None,
    locators: Sequence[Locate] = (),
    reading: Callable[[], Reading] = Reading,
    based_on: Sequence[BasedOn | None] = (),
) -> list[Submission]:
    """Store all of these with their verdicts, or none. They are durable when this returns.

    An idempotency key is its sender's own, unless `key_owner` says whose it is. Once one of the
    keys in `superseded_by` has been used, this comes too late. `reading` says how the file was
    read. It is asked under the lock, unless this is a replay, and may still refuse the file.
    """
    must_be_trader(actor)
    owner = key_owner or f"user {actor.user.pk if actor.user else ''}"
    keys = _idempotency_digests(idempotency_key, owner, len(proposals))
    signing_key = signing.current_key()
    _seal_for(proposals, received_at)
    days = {proposal.day for proposal in proposals if isinstance(proposal, GreekProposal)}
    is_late_for = partial(_are_late_offers, proposals, received_at)
    with market_shared(map(subject_code, proposals), days, is_late_for):
        if earlier := _replayed(keys, proposals, actor):
            return earlier
        if _sent_under([_idempotency_digests(key, owner, 0)[0] for key in superseded_by]):
            raise Conflict(KEY_REUSED)
        told = reading()
        verdicts = _verdicts(proposals, actor, received_at, locators)
        _refuse_if_overtaken(verdicts)
        rows = [_row(verdict, actor, channel, received_at) for verdict in verdicts]
        conflicts.refuse_unseen(verdicts, based_on)
        document = documents.store_offers(file, actor, told) if file else None
        for index, row in enumerate(counted("Signing offers", rows)):
            row.document = document
            row.idempotency_digest = keys[index] if keys else None
            row.receipt_json = signing.signed(row, signing_key)
        try:
            insert_long(rows)
        except IntegrityError:
            if not keys:
                raise
            raise Conflict(KEY_REUSED) from None
        ledger.enter(rows, signing_key)
        events.of_submissions(rows)
        rejections = [_rejection(row) for row in rows if row.status == Status.REJECTED]
        notify(rejections + [n for v in verdicts for n in v.notifications], at=received_at)
    return rows


def _are_late_offers(proposals: Sequence[Proposal], received_at: datetime, day: date) -> bool:
    own = (p for p in proposals if isinstance(p, GreekProposal) and p.day == day)
    return all(isinstance(p, Offer) for p in own) and (
        Parameters().day(day).gate_closes_at <= received_at
    )


def _refuse_if_overtaken(verdicts: Sequence[Verdict]) -> None:
    """A process that was taken for dead must not sign that an offer in time was late."""
    gates = [verdict.shut_out_by for verdict in verdicts if verdict.shut_out_by]
    # A gate that is closed and still ahead is that of a sandbox whose clock went back.
    if gates and min(gates) <= clock.read().market:
        log.error("an offer in time was shut out", extra={"facts": {"gate": min(gates)}})
        raise Unavailable(OVERTAKEN)


def must_be_trader(actor: Actor) -> None:
    if actor.read_only:
        raise Forbidden("This token is read-only.")
    if actor.user and not any(map(actor.trades_for, actor.memberships)):
        raise Forbidden("Submitting needs the trader role.")


def _idempotency_digests(key: str | None, owner: str, count: int) -> list[str]:
    """One per proposal and one to spare, which a longer batch under the same key would have."""
    if key is None:
        return []
    if not 1 <= len(key) <= MAX_KEY_LENGTH:
        raise BadInput(f"idempotencyKey: use 1 to {MAX_KEY_LENGTH} characters.")
    return [sha256(pack([owner, index, key])) for index in range(count + 1)]


def _sent_under(keys: list[str]) -> list[Submission]:
    statement = f"SELECT id FROM market_submission WHERE idempotency_digest IN ({sql.places(keys)})"
    found = [pk for (pk,) in sql.rows(statement, *keys)] if keys else []
    return list(Submission.objects.filter(pk__in=found).order_by("pk")) if found else []


def _replayed(keys: list[str], proposals: Sequence[Proposal], actor: Actor) -> list[Submission]:
    earlier = _sent_under(keys)
    if not all(row.participant_id is None or actor.sees(row.participant_id) for row in earlier):
        raise Conflict(KEY_REUSED)
    if earlier and [row.proposal for row in earlier] != list(proposals):
        raise Conflict(KEY_REUSED)
    return earlier


def _row(verdict: Verdict, actor: Actor, channel: Channel, received_at: datetime) -> Submission:
    participant = verdict.participant
    if participant:
        actor.must_trade_for(participant)
    elif len(actor.memberships) == 1:
        [participant] = actor.memberships
    sent = salted(pack(verdict.proposal))
    return Submission(
        received_at=received_at,
        participant_id=participant,
        user=actor.user,
        channel=channel,
        kind=verdict.kind,
        entity=verdict.entity,
        mode=verdict.mode,
        day=verdict.day,
        status=verdict.status,
        digest=sha256(sent),
        coverage_json=pack(verdict.coverage),
        warnings_json=pack(verdict.warnings),
        grounds_json=pack(verdict.grounds),
        proposal_json=sent,
    )


def _rejection(row: Submission) -> Notification:
    # The rules' own words: the grounds' messages quote prices, and this text may leave by e-mail.
    rules = irish_rules.Rule if row.kind in IRISH_KINDS else greek_rules.Rule
    causes = dict.fromkeys(rules[ground.code].when for ground in row.grounds)
    return Notification(
        participant_id=row.participant_id,
        user=None if row.participant_id else row.user,
        topic=Topic.REJECTION,
        day=row.day,
        title=f"Rejected: {row}",
        text=f"{' '.join(causes)} Whatever was validated before still counts.",
        path=f"/submissions/{row.uid}",
    )
