"""Keep uploaded files, and hand them only to those entitled to all that is in them."""

import re

from market.errors import NotFound
from market.formats.files import File
from market.formats.receipts import sha256
from market.models import Actor, Approval, Channel, Document, Submission


def store(file: File, approval: Approval | None = None) -> Document:
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", file.name)[-1]))[-200:]
    return Document.objects.create(
        approval=approval,
        name=name.strip() or "unnamed",
        size=len(file.content),
        digest=sha256(file.content),
        content=file.content,
    )


def fetch(actor: Actor, uid: str) -> File:
    document = Document.objects.get_queryset().with_uid(uid).first()
    if document is None or not _may_read(actor, document):
        raise NotFound("You have no such file. One that holds others' offers is the operator's.")
    return File(document.name, bytes(document.content))


def _may_read(actor: Actor, document: Document) -> bool:
    if actor.is_operator:
        return True
    if document.approval_id:
        return Approval.objects.visible_to(actor).filter(pk=document.approval_id).exists()
    # A file that the operator submitted may hold anything, on sheets that we never read.
    own = Submission.objects.visible_to(actor).exclude(channel=Channel.COMMAND_LINE)
    return own.filter(document=document).count() == document.submissions.count()
