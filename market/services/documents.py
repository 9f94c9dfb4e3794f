"""Keep uploaded files, and hand them only to those entitled to all that may be in them."""

import re

from market.errors import NotFound
from market.formats.files import File
from market.formats.receipts import sha256
from market.models import Actor, Approval, Document, Submission


def store_offers(file: File, sender: Actor) -> Document:
    sole = next(iter(sender.memberships)) if len(sender.memberships) == 1 else None
    return _store(file, participant_id=None if sender.is_operator else sole)


def store_evidence(file: File, approval: Approval) -> Document:
    return _store(file, approval=approval, participant_id=approval.participant_id)


def fetch(actor: Actor, uid: str) -> File:
    document = Document.objects.get_queryset().with_uid(uid).first()
    if document is None or not (actor.sees(document.participant_id) or _sent(actor, document)):
        raise NotFound("You have no such file. One that may hold others' offers is its sender's.")
    return File(document.name, bytes(document.content))


def _store(file: File, **owners: object) -> Document:
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", file.name)[-1]))[-200:]
    return Document.objects.create(
        name=name.strip() or "unnamed",
        size=len(file.content),
        digest=sha256(file.content),
        content=file.content,
        **owners,
    )


def _sent(actor: Actor, document: Document) -> bool:
    """And may still see every offer in it."""
    own = Submission.objects.visible_to(actor).filter(document=document, user=actor.user)
    return 0 < own.count() == document.submissions.count()
