"""Record events in the transaction of what they tell, and read them in one order for all.

On PostgreSQL a transaction may commit after one that took a higher id, and a reader who had passed
that id would miss it. So events get their positions only once they are committed, from whichever
reader comes first. SQLite has one writer at a time, and its ids are in order already.
"""

from collections.abc import Iterable
from datetime import date

from django.db import connection

from market.errors import BadInput
from market.models import Actor, Event, EventKind, Notification, Submission, sql
from market.models.events import EVERYONE, audience_of
from market.plumbing.locks import EVENTS

# The cursor of one who has had no event yet.
BEGINNING = "beginning"
# One message, so that a server which freezes cannot be left holding the lock.
_GIVE_POSITIONS = f"""
    SELECT pg_advisory_xact_lock({EVENTS});
    UPDATE market_event
    SET position = new.place + coalesce((SELECT max(position) FROM market_event), 0)
    FROM (
        SELECT id, row_number() OVER (ORDER BY id) AS place FROM market_event WHERE position IS NULL
    ) new
    WHERE market_event.id = new.id
"""


def of_submissions(rows: Iterable[Submission]) -> None:
    kind = EventKind.SUBMISSION
    sql.insert(
        [Event(kind=kind, audience=audience_of(s), day=s.day, submission_id=s.pk) for s in rows]
    )


def of_notifications(rows: Iterable[Notification]) -> None:
    Event.objects.bulk_create(
        Event(kind=EventKind.NOTIFICATION, audience=audience_of(n), day=n.day, notification_id=n.pk)
        for n in rows
    )


def of_days(kind: EventKind, days: Iterable[date]) -> None:
    Event.objects.bulk_create(Event(kind=kind, audience=EVERYONE, day=day) for day in days)


def last_position() -> int:
    """Every event that has been committed stands at this position or before, for good."""
    if connection.vendor == "postgresql" and Event.objects.filter(position=None).exists():
        with connection.cursor() as cursor:
            cursor.execute(_GIVE_POSITIONS)
    return int(sql.rows(f"SELECT max({_order()}) FROM market_event")[0][0] or 0)


def position_of(cursor: str | None) -> int:
    """With no cursor, that of now."""
    last = last_position()
    if cursor is None or cursor == BEGINNING:
        return 0 if cursor else last
    position: int | None = Event.objects.with_uid(cursor).values_list(_order(), flat=True).first()
    if position is None:
        raise BadInput(
            "after: this is no cursor of this market. Read what you need afresh, and subscribe "
            "from `eventCursor`."
        )
    return position


def latest_cursor(actor: Actor) -> str:
    own = Event.objects.visible_to(actor).filter(**_between(0, last_position()))
    return str(own.order_by(_order()).values_list("uid", flat=True).last() or BEGINNING)


def audiences_between(after: int, until: int) -> set[str]:
    return set(Event.objects.filter(**_between(after, until)).values_list("audience", flat=True))


def between(actor: Actor, after: int, until: int, most: int) -> tuple[list[Event], int]:
    """The actor's first events of these, and the position that they reach."""
    own = Event.objects.visible_to(actor).filter(**_between(after, until))
    found = list(own.order_by(_order())[:most])
    return found, getattr(found[-1], _order()) if len(found) == most else until


def _order() -> str:
    return "position" if connection.vendor == "postgresql" else "id"


def _between(after: int, until: int) -> dict[str, int]:
    return {f"{_order()}__gt": after, f"{_order()}__lte": until}
