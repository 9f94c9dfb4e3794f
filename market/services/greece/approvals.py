"""Apply for indivisible steps, and decide on an application."""

from collections.abc import Sequence
from datetime import date, datetime

from market.errors import BadInput, Conflict, NotFound
from market.formats.files import File
from market.models import Actor, Approval, ApprovalStatus, Entity
from market.rulebooks.codes import code_key
from market.rulebooks.greece.calendar import dispatch_day_of
from market.services import documents
from market.services.editing import editing

MAX_DOCUMENTS = 5
MAX_DOCUMENT_BYTES = 10 * 1024 * 1024
MAX_JUSTIFICATION = 10_000


def apply(
    code: str, justification: str, files: Sequence[File], *, actor: Actor, now: datetime
) -> Approval:
    entity = (
        Entity.objects.visible_to(actor, dispatch_day_of(now)).filter(key=code_key(code)).first()
    )
    if entity is None:
        raise NotFound(f"You represent no entity {code[:70]!r}.")
    owner: str = entity.owner  # type: ignore[attr-defined]
    actor.must_trade_for(owner)
    if problems := _problems(justification.strip(), files):
        raise BadInput(*problems)
    with editing(actor, now) as editor:
        live = entity.approvals.filter(status__in=[ApprovalStatus.APPLIED, ApprovalStatus.APPROVED])
        if earlier := live.first():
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
