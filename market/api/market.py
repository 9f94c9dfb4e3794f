"""The market's clock, and its notifications."""

from collections.abc import Sequence
from datetime import date, datetime

from strawberry import ID

from market import models
from market.api import filters
from market.api.context import Context, Info
from market.api.declaring import column, described, field, output, row_id
from market.api.paging import Connection, Page, by_filter, newest_first
from market.api.registry import DispatchDay
from market.models import Topic
from market.plumbing import signing
from market.rulebooks.greece import calendar
from market.rulebooks.ireland.calendar import trading_day_of
from market.services.notices import notifications, settling
from market.services.operating import sandbox


@output
class Market:
    """The installation, and the time by its clock."""

    is_sandbox: bool = described("Whether it is for practice, with a clock that can be moved.")
    sealing_paused: bool = described("Whether the operator has paused sealing.")

    @field()
    def now(root: models.Installation, info: Info) -> datetime:
        """When this request arrived, in market time."""
        return info.context.now

    @field(DispatchDay)
    def next_dispatch_day(root: models.Installation, info: Info) -> calendar.DispatchDay:
        """The first Greek day whose deadline is still ahead."""
        return info.context.parameters.calendar.next_to_close(info.context.now)

    @field()
    def trading_day(root: models.Installation, info: Info) -> date:
        """The Irish Trading Day that is under way."""
        return trading_day_of(info.context.now)

    @field()
    def receipt_keys(root: models.Installation) -> str:
        """Every public key that has signed receipts, in PEM form."""
        return signing.public_keys()


@output
class Notification:
    """Something that happened to your offers. It never holds an offer's prices."""

    id: ID = row_id()
    created_at: datetime = described("When it happened.")
    topic: Topic = described("What it is about.")
    participant: str | None = column("participant_id", "Whom it is for.")
    day: date | None = described("The day that it concerns.")
    title: str = described("One line.")
    text: str = described("The rest.")
    path: str = described("Where the portal shows the matter.")
    read: bool = column("is_read", "Whether you have read it.")

    @field()
    def settled(root: models.Notification, info: Info) -> bool:
        """Whether its cause is gone: mended, reviewed, decided, or past its gate."""
        return info.context.load(root, _settled)


def _settled(context: Context, rows: Sequence[models.Notification]) -> list[bool]:
    found = settling.settled(rows, actor=context.actor, now=context.moment)
    return [row in found for row in rows]


@output
class MarketQueries:
    @field(Market)
    def market(root: None, info: Info) -> models.Installation:
        """The installation and its clock."""
        return models.Installation.objects.get()

    @field(Connection[Notification])
    def notifications(
        root: None,
        info: Info,
        filter: filters.NotificationFilter | None = None,
        first: int | None = None,
        after: str | None = None,
    ) -> Page:
        """Your notifications, newest first."""
        rows = models.Notification.objects.visible_to(info.context.after_sealing())
        narrowed = by_filter(filters.Notifications, filter)
        return newest_first(info.context, rows, "created_at", first, after, narrowed)


@output
class MarketMutations:
    @field()
    def mark_notifications_read(root: None, info: Info, ids: list[ID] | None = None) -> int:
        """Mark these as read by you, or with no ids, all. Returns how many stay unread."""
        actor = info.context.actor
        notifications.mark_read(actor, ids)
        return models.Notification.objects.visible_to(actor).filter(is_read=False).count()

    @field()
    def set_clock(root: None, info: Info, to: datetime) -> datetime:
        """For a sandbox's operator: market time runs on from this instant."""
        info.context.actor.must_be_operator()
        return sandbox.set_clock(to).market
