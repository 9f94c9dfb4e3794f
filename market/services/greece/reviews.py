"""Mark an automatic offer as seen."""

from datetime import datetime

from market.errors import NotFound
from market.models import Actor, BookEntry, Review


def review(uid: str, *, actor: Actor, now: datetime) -> BookEntry:
    """The first review stays."""
    entries = BookEntry.objects.filter(participant__in=list(actor.memberships), is_automatic=True)
    entry: BookEntry | None = entries.with_uid(uid).first()
    if entry is None or actor.user is None:
        raise NotFound("You have no such automatic offer.")
    Review.objects.get_or_create(entry=entry, defaults={"user": actor.user, "reviewed_at": now})
    return entry
