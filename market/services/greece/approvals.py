"""Apply for indivisible steps, and decide. An approval stays with the participant that got it."""

from collections.abc import Sequence
from datetime import date, datetime
from itertools import chain

from market.errors import BadInput, Conflict, NotFound
from market.formats.files import File
from market.models import Actor, Approval, ApprovalStatus, Entity
from market.rulebooks.codes import code_key
from market.rulebooks.greece.calendar import dispatch_day_of
from market.services.greece.registry import owners_from
from market.services.offers import documents
from market.services.registry.editing import Editor, editing

MAX_DOCUMENTS = 5
MAX_DOCUMENT_BYTES = 10 * 1024 * 1024
MAX_JUSTIFICATION = 10_000
LIVE = ApprovalStatus.APPLIED, ApprovalStatus.APPROVED


def apply(
    code: str, justification: str, files: Sequence[File], *, actor: Actor, now: datetime
) -> Approval:
    """For whoever represents the entity now, or is to take it over."""
    entity = Entity.objects.filter(key=code_key(code)).first()
    owners = (
        list(filter(actor.sees, owners_from(entity.code, dispatch_day_of(now)))) if entity else []
    )
    if entity is None or not owners:
        raise NotFound(f"You represent no entity {code[:70]!r}.")
    owner = next(filter(actor.trades_for, owners), owners[0])
    actor.must_trade_for(owner)
    if problems := _problems(justification.strip(), files):
        raise BadInput(*problems)
    with editing(actor, now) as editor:
        own = entity.approvals.filter(participant=owner)
        if earlier := own.filter(status__in=LIVE).first():
            state = "an application waiting" if earlier.valid_from is None else "an approval"
            raise Conflict(f"{entity} already has {state}.")
        approval = Approval(
            entity=entity,
            participant_id=owner,
            status=ApprovalStatus.APPLIED,
            applied_at=now,
            justification=justification.strip(),
        )
        editor.save(approval)
        for file in files:
            documents.store_evidence(file, approval)
    return approval


def decide(
    uid: str,
    status: ApprovalStatus,
    *,
    since: date | None,
    reason: str,
    actor: Actor,
    now: datetime,
) -> Approval:
    actor.must_be_operator()
    with editing(actor, now) as editor:
        approval: Approval | None = Approval.objects.with_uid(uid).first()
        if approval is None:
            raise NotFound("There is no such application.")
        if approval.status == status:
            raise Conflict(f"It is {status.lower()} already.")
        approval.status, approval.reason = status, reason.strip()
        if status is ApprovalStatus.APPROVED:
            approval.valid_from = since
        elif status is ApprovalStatus.REVOKED:
            approval.revoked_from = since
        editor.save(approval)
    return approval


def enter(editor: Editor, entity: Entity, since: date) -> None:
    """The operator's word that the entity's owner on that day has an approval from it."""
    approvals = list(entity.approvals.order_by("pk"))
    if any(row.valid_from == since for row in approvals):
        return
    owner = next(iter(owners_from(entity.code, since)), None)
    own = [row for row in approvals if row.participant_id == owner]
    # The date is a correction of the approval that it falls in, if there is one.
    revoked = (row for row in own if row.revoked_from and since < row.revoked_from)
    live = (row for row in own if row.status in LIVE)
    approval = next(chain(revoked, live), Approval(entity=entity, participant_id=owner))
    approval.valid_from = since
    if approval.status != ApprovalStatus.REVOKED:
        approval.status = ApprovalStatus.APPROVED
    editor.save(approval)


def take_back(editor: Editor, entity: Entity) -> None:
    """Remove what `enter` gave to the present owner, or to a coming one."""
    for approval in entity.approvals.filter(status=ApprovalStatus.APPROVED):
        if approval.participant_id in owners_from(entity.code, dispatch_day_of(editor.now)):
            editor.delete(approval)


def _problems(justification: str, files: Sequence[File]) -> list[str]:
    problems = []
    if not 0 < len(justification) <= MAX_JUSTIFICATION:
        problems.append(f"justification: give one of 1 to {MAX_JUSTIFICATION:,} characters.")
    if not 0 < len(files) <= MAX_DOCUMENTS:
        problems.append(f"documents: attach 1 to {MAX_DOCUMENTS} technical documents.")
    for file in files:
        if not 0 < len(file.content) <= MAX_DOCUMENT_BYTES:
            fault = f"is larger than {MAX_DOCUMENT_BYTES >> 20} MB" if file.content else "is empty"
            problems.append(f"documents: {file.name[:200]!r} {fault}.")
    return problems
