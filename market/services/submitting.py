"""Judge proposals and keep each attempt. Every channel and both markets come through here."""

import hashlib
from collections.abc import Sequence
from datetime import datetime

from django.db import IntegrityError

from market.errors import BadInput, Conflict, Forbidden
from market.models import Actor, Channel, Notification, Submission, Topic
from market.models.packed import pack
from market.models.submissions import Proposal
from market.rulebooks.codes import MAX_CODE_LENGTH
from market.rulebooks.grounds import Status
from market.services.greece.judging import judge_offers
from market.services.locks import market_shared
from market.services.notifications import notify
from market.services.verdicts import Verdict

MAX_KEY_LENGTH = 200
KEY_REUSED = "This idempotency key was already used for other input. Use a new key for a new offer."


def check(proposals: Sequence[Proposal], *, actor: Actor, at: datetime | None) -> list[Verdict]:
    """The verdicts that these would get at that time; with no time, the gate is left aside."""
    for proposal in proposals:
        for name, code in [("entity", proposal.entity), ("mode", proposal.mode)]:
            if len(code) > MAX_CODE_LENGTH:
                raise BadInput(f"{name}: a code has at most {MAX_CODE_LENGTH} characters.")
    return judge_offers(proposals, actor=actor, at=at)


def submit(
    proposals: Sequence[Proposal],
    *,
    actor: Actor,
    channel: Channel,
    received_at: datetime,
    idempotency_key: str | None = None,
) -> list[Submission]:
    """Store all of these with their verdicts, or none. They are durable when this returns."""
    if not any(map(actor.trades_for, actor.memberships)) and actor.user:
        raise Forbidden("Submitting needs the trader role.")
    keys = _idempotency_digests(idempotency_key, actor, len(proposals))
    with market_shared(proposal.entity for proposal in proposals):
        if earlier := _replayed(keys, proposals, actor):
            return earlier
        verdicts = check(proposals, actor=actor, at=received_at)
        rows = [_row(verdict, actor, channel, received_at) for verdict in verdicts]
        for row, key in zip(rows, keys, strict=False):
            row.idempotency_digest = key
        try:
            Submission.objects.bulk_create(rows)
        except IntegrityError:
            if not keys:
                raise
            raise Conflict(KEY_REUSED) from None
        rejections = [_rejection(row) for row in rows if row.status == Status.REJECTED]
        notify(rejections + [n for v in verdicts for n in v.notifications], at=received_at)
    return rows


def _idempotency_digests(key: str | None, actor: Actor, count: int) -> list[str]:
    """One per proposal and one to spare, which a longer batch under the same key would have."""
    if key is None:
        return []
    if not 1 <= len(key) <= MAX_KEY_LENGTH:
        raise BadInput(f"idempotencyKey: use 1 to {MAX_KEY_LENGTH} characters.")
    scope = actor.user.pk if actor.user else ""
    return [_sha256(f"{scope}:{index}:{key}") for index in range(count + 1)]


def _replayed(keys: list[str], proposals: Sequence[Proposal], actor: Actor) -> list[Submission]:
    earlier = sorted(Submission.objects.filter(idempotency_digest__in=keys), key=lambda r: r.pk)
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
    sent = pack(verdict.proposal)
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
        digest=_sha256(sent),
        warnings_json=pack(verdict.warnings),
        grounds_json=pack(verdict.grounds),
        proposal_json=sent,
    )


def _rejection(row: Submission) -> Notification:
    # Codes only: the grounds' messages quote prices, and this text may leave by e-mail.
    codes = dict.fromkeys(f"{ground.code} (Article {ground.article})" for ground in row.grounds)
    return Notification(
        participant_id=row.participant_id,
        user=None if row.participant_id else row.user,
        topic=Topic.REJECTION,
        day=row.day,
        title=f"Rejected: {row}",
        text=f"Grounds: {', '.join(codes)}. Whatever was validated before still counts.",
        path=f"/submissions/{row.uid}",
    )


def _sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
