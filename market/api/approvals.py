"""Applications for indivisible steps, and the operator's decisions on them."""

from datetime import date, datetime

from strawberry import ID

from market import models
from market.api import filters
from market.api.context import Context, Info
from market.api.declaring import column, described, field, output, row_id
from market.api.paging import Connection, Page, by_filter, newest_first
from market.api.values import Document, FileInput
from market.models import ApprovalStatus
from market.services.greece import approvals


@output
class Approval:
    """An entity's right to offer indivisible steps, under Article 12.2(6)."""

    id: ID = row_id()
    entity: str = column("entity_id", "The entity.")
    participant: str = column("participant_id", "Who applied.")
    status: ApprovalStatus = described("How far it has come.")
    applied_at: datetime | None = described("When; null if the operator entered it directly.")
    justification: str = described("Why the entity needs it.")
    valid_from: date | None = described("Its first Dispatch Day.")
    revoked_from: date | None = described("The first Dispatch Day without it.")
    reason: str = described("The operator's reason.")

    @field(list[Document])
    def documents(root: models.Approval) -> list[models.Document]:
        """The technical documents."""
        return list(root.documents.all())


@output
class ApprovalQueries:
    @field(Connection[Approval])
    def approvals(
        root: None,
        info: Info,
        filter: filters.ApprovalFilter | None = None,
        first: int | None = None,
        after: str | None = None,
    ) -> Page:
        """Your applications and approvals, newest first."""
        rows = models.Approval.objects.visible_to(info.context.actor).prefetch_related("documents")
        return newest_first(
            info.context, rows, "id", first, after, by_filter(filters.Approvals, filter)
        )


@output
class ApprovalMutations:
    @field(Approval)
    def apply_for_indivisible_steps(
        root: None, info: Info, entity: str, justification: str, documents: list[FileInput]
    ) -> models.Approval:
        """Apply for a load portfolio or pumped storage, with 1 to 5 documents of up to 10 MB."""
        sent = [document.as_file() for document in documents]
        return approvals.apply(
            entity, justification, sent, actor=info.context.actor, now=info.context.now
        )

    @field(Approval)
    def approve_indivisible_steps(
        root: None, info: Info, id: ID, valid_from: date
    ) -> models.Approval:
        """For the operator: approve an application from a Dispatch Day."""
        return _decided(info.context, id, ApprovalStatus.APPROVED, valid_from, "")

    @field(Approval)
    def refuse_indivisible_steps(root: None, info: Info, id: ID, reason: str) -> models.Approval:
        """For the operator: refuse an application."""
        return _decided(info.context, id, ApprovalStatus.REFUSED, None, reason)

    @field(Approval)
    def revoke_indivisible_steps(
        root: None, info: Info, id: ID, revoked_from: date, reason: str
    ) -> models.Approval:
        """For the operator: end an approval from a Dispatch Day."""
        return _decided(info.context, id, ApprovalStatus.REVOKED, revoked_from, reason)


def _decided(
    context: Context, uid: str, status: ApprovalStatus, since: date | None, reason: str
) -> models.Approval:
    actor = context.after_sealing()
    return approvals.decide(uid, status, since=since, reason=reason, actor=actor, now=context.now)
