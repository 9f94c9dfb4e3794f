"""Tell participants and operators, in the transaction of the event itself."""

from collections.abc import Sequence
from datetime import datetime

from market.models import Actor, Notification, NotificationRead


def notify(notifications: Sequence[Notification], *, at: datetime) -> None:
    for notification in notifications:
        notification.created_at = at
    Notification.objects.bulk_create(notifications)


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
