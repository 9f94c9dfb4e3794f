"""The subscription. It is run once to open a stream, and then once for each event."""

from collections.abc import Sequence
from datetime import date

from market import models
from market.api.context import Context, Info
from market.api.declaring import described, field, output
from market.api.market import Notification
from market.api.registry import DispatchDay
from market.api.submissions import Submission
from market.models import EventKind
from market.plumbing import events
from market.rulebooks.greece import calendar


class Subscribed(Exception):
    """The request is sound, and its stream begins after this position."""

    def __init__(self, position: int) -> None:
        self.position = position


@output
class Event:
    """Something that happened in your sight."""

    kind: EventKind = described("What happened.")
    day: date | None = described("The day that it concerns.")

    @field()
    def cursor(root: models.Event) -> str:
        """Subscribe `after` it to get all that came later, and nothing twice."""
        return str(root.uid)

    @field(Submission | None)
    def submission(root: models.Event, info: Info) -> models.Submission | None:
        """Set when the event is a submission, validated or rejected."""
        return info.context.load(root, _submissions)

    @field(Notification | None)
    def notification(root: models.Event, info: Info) -> models.Notification | None:
        """Set when the event is a notification."""
        return info.context.load(root, _notifications)

    @field(DispatchDay | None)
    def dispatch_day(root: models.Event, info: Info) -> calendar.DispatchDay | None:
        """For a seal or a moved deadline, the day as it is now."""
        is_of_a_day = root.kind in (EventKind.SEAL, EventKind.DEADLINE)
        return info.context.parameters.day(root.day) if root.day and is_of_a_day else None


@output
class EventQueries:
    @field()
    def event_cursor(root: None, info: Info) -> str:
        """A cursor for now. Ask before you act, and no event that follows can be missed."""
        return events.latest_cursor(info.context.actor)


@output
class Subscription:
    """Ask with `Accept: text/event-stream`, as in GraphQL over Server-Sent Events."""

    @field(Event)
    def events(root: models.Event | None, info: Info, after: str | None = None) -> models.Event:
        """What happens in your sight from now on, or with `after`, what came after that cursor."""
        if root is None:
            raise Subscribed(events.position_of(info.context.last_event_id or after))
        return root


def _submissions(context: Context, rows: Sequence[models.Event]) -> list[models.Submission | None]:
    own = models.Submission.objects.visible_to(context.actor).brief()
    found = own.in_bulk({row.submission_id for row in rows if row.submission_id})
    context.together(found.values())
    return [found.get(row.submission_id) for row in rows]


def _notifications(
    context: Context, rows: Sequence[models.Event]
) -> list[models.Notification | None]:
    own = models.Notification.objects.visible_to(context.actor)
    found = own.in_bulk({row.notification_id for row in rows if row.notification_id})
    return [found.get(row.notification_id) for row in rows]
