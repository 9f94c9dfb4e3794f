"""Tell participants and operators, in the transaction of the event itself."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from django.conf import settings

from market.models import Actor, Notification, NotificationRead, User
from market.plumbing import events, outbox


def notify(notifications: Sequence[Notification], *, at: datetime) -> None:
    if not notifications:
        return
    for notification in notifications:
        notification.created_at = at
    Notification.objects.bulk_create(notifications)
    events.of_notifications(notifications)
    if outbox.is_configured():
        _mail(notifications)


def mark_read(actor: Actor, uids: Sequence[str] | None) -> None:
    """Mark these as read by the actor's user; with None, all."""
    unread = Notification.objects.visible_to(actor).filter(is_read=False)
    chosen = None if uids is None else set(uids)
    NotificationRead.objects.bulk_create(
        [
            NotificationRead(notification_id=pk, user=actor.user)
            for pk, uid in unread.values_list("pk", "uid")
            if chosen is None or str(uid) in chosen
        ],
        ignore_conflicts=True,
    )


def _mail(notifications: Sequence[Notification]) -> None:
    addresses: dict[tuple[str | None, int | None], set[str]] = defaultdict(set)
    users = User.objects.filter(is_active=True).exclude(email="")
    for pk, email, is_operator, participant in users.values_list(
        "pk", "email", "is_operator", "memberships__participant"
    ):
        addresses[None, pk].add(email)
        if participant:
            addresses[participant, None].add(email)
        if is_operator:
            addresses[None, None].add(email)
    outbox.post(
        (address, n.title, f"{n.text}\n\n{settings.PUBLIC_URL}{n.path}")
        for n in notifications
        for address in sorted(addresses[n.participant_id, n.user_id])
    )
