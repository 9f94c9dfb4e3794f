"""Keep uploaded files, and hand them only to those entitled to all that may be in them."""

import re
from collections import Counter
from collections.abc import Collection

import msgspec
from django.db import transaction

from market.errors import NotFound
from market.formats.files import File
from market.formats.readings import Reading
from market.formats.receipts import sha256
from market.models import Actor, Approval, Document, Submission
from market.models.packed import pack
from market.plumbing import ledger


def store_offers(file: File, sender: Actor, reading: Reading | None = None) -> Document:
    sole = next(iter(sender.memberships)) if len(sender.memberships) == 1 else None
    return _store(
        file,
        participant_id=None if sender.is_operator else sole,
        reading_json=pack(reading) if reading else None,
    )


def reading_of(document: Document) -> Reading:
    """Its notes quote the file, so they are only for those to whom it is `readable`."""
    return msgspec.json.decode(document.reading_json or "{}", type=Reading)


def store_evidence(file: File, approval: Approval) -> Document:
    return _store(file, approval=approval, participant_id=approval.participant_id)


def fetch(actor: Actor, uid: str) -> File:
    document = Document.objects.get_queryset().with_uid(uid).first()
    if document is None or not readable(actor, [document]):
        raise NotFound("You have no such file. One that may hold others' offers is its sender's.")
    return File(document.name, bytes(document.content))


def readable(actor: Actor, documents: Collection[Document]) -> set[Document]:
    own = {document for document in documents if actor.sees(document.participant_id)}
    return own | _sent(actor, [document for document in documents if document not in own])


@transaction.atomic
def _store(file: File, **columns: object) -> Document:
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", file.name)[-1]))[-200:]
    document = Document.objects.create(
        name=name.strip() or "unnamed",
        size=len(file.content),
        digest=sha256(file.content),
        content=file.content,
        **columns,
    )
    ledger.enter([document])
    return document


def _sent(actor: Actor, documents: Collection[Document]) -> set[Document]:
    """Those that the actor sent, and may still see every offer in."""
    own = Submission.objects.visible_to(actor).filter(user=actor.user)
    seen, held = (
        Counter(rows.filter(document__in=documents).values_list("document", flat=True))
        for rows in (own, Submission.objects.all())
    )
    return {document for document in documents if 0 < seen[document.pk] == held[document.pk]}
