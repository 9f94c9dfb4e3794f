"""Which notifications need nobody any more, because their cause is gone.

This is worked out when it is asked, so that a submission has nothing more to write.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date

from market import models
from market.models import Actor, Notification, Submission, Topic
from market.plumbing.clock import Moment
from market.rulebooks.greece.calendar import dispatch_day_of
from market.rulebooks.ireland.calendar import trading_day_of
from market.rulebooks.periods import ONE_DAY
from market.services.greece.days import DayRegistry
from market.services.greece.notices import misfits_of
from market.services.greece.positions import Position, positions
from market.services.notices.reminders import default_data_title
from market.services.offers import aftermaths
from market.services.offers.standing import standing_for

Notifications = Sequence[Notification]

# Beyond so many that are unread, the older are counted without a look.
MOST_EXAMINED = 200


def settled(rows: Notifications, *, actor: Actor, now: Moment) -> set[Notification]:
    return {
        row
        for topic, find in _FINDERS.items()
        if (own := [row for row in rows if row.topic == topic])
        for row in find(own, actor, now)
    }


def pending(actor: Actor, now: Moment) -> int:
    """How many are neither read nor settled."""
    long_past = dispatch_day_of(now.market) - ONE_DAY
    unread = Notification.objects.visible_to(actor).filter(is_read=False)
    unread = unread.exclude(topic__in=_PASS_WITH_THEIR_DAY, day__lt=long_past)
    newest = list(unread.filter(topic__in=_FINDERS).order_by("-pk")[:MOST_EXAMINED])
    count: int = unread.count()
    return count - len(settled(newest, actor=actor, now=now))


def _uid(row: Notification) -> str:
    return row.path.rpartition("/")[2]


def _submissions(rows: Notifications) -> dict[str, Submission]:
    return {str(s.uid): s for s in Submission.objects.brief().filter(uid__in=set(map(_uid, rows)))}


def _rejections(rows: Notifications, actor: Actor, now: Moment) -> Iterable[Notification]:
    states = aftermaths.states(list(_submissions(rows).values()), now.market)
    long_past = dispatch_day_of(now.market) - ONE_DAY
    still_open = {
        str(row.uid)
        for row, (state, _) in states.items()
        if state is aftermaths.Mending.OPEN and row.day >= long_past
    }
    return (row for row in rows if _uid(row) not in still_open)


def _misfits(rows: Notifications, actor: Actor, now: Moment) -> Iterable[Notification]:
    registry = DayRegistry()
    offers = [offer for offer in _submissions(rows).values() if not registry.sealed(offer.day)]
    standing = zip(offers, standing_for(offers, now.market), strict=True)
    unfit = misfits_of([offer for offer, key in standing if key in (None, offer.pk)])
    uids = {str(offer.uid) for offer in unfit}
    return (row for row in rows if _uid(row) not in uids)


def _unless_any(is_cause: Callable[[Position], bool]) -> Callable[..., Iterator[Notification]]:
    def find(rows: Notifications, actor: Actor, now: Moment) -> Iterator[Notification]:
        registry = DayRegistry()
        causes: set[tuple[date | None, str | None]] = set()
        for day in {row.day for row in rows if row.day}:
            if registry.day(day).gate_closes_at > now.market:
                codes = registry.entities(actor, day).values_list("code", flat=True)
                found = filter(is_cause, positions(codes, day, actor=actor, now=now))
                causes.update((day, position.registration.participant) for position in found)
        return (row for row in rows if (row.day, row.participant_id) not in causes)

    return find


def _automatic_offers(rows: Notifications, actor: Actor, now: Moment) -> Iterable[Notification]:
    reviews = models.Review.objects.filter(entry__uid__in=set(map(_uid, rows)))
    reviewed = set(map(str, reviews.values_list("entry__uid", flat=True)))
    return (row for row in rows if _uid(row) in reviewed)


def _default_data(rows: Notifications, actor: Actor, now: Moment) -> Iterable[Notification]:
    sent = Submission.objects.validated().filter(
        kind=models.Kind.DAY_COMPLEX,
        day__in={row.day for row in rows},
        participant__in={row.participant_id for row in rows},
    )
    titles = {default_data_title(*given) for given in sent.values_list("entity", "day")}
    today = trading_day_of(now.market)
    return (row for row in rows if row.title in titles or (row.day and row.day < today))


def _applications(rows: Notifications, actor: Actor, now: Moment) -> Iterable[Notification]:
    waiting = models.Approval.objects.filter(status=models.ApprovalStatus.APPLIED)
    titles = {f"{approval}: applied for" for approval in waiting}
    return (row for row in rows if row.participant_id is None and row.title not in titles)


_FINDERS: dict[Topic, Callable[[Notifications, Actor, Moment], Iterable[Notification]]] = {
    Topic.REJECTION: _rejections,
    Topic.NO_LONGER_FITS: _misfits,
    Topic.REMINDER: _unless_any(lambda position: position.owing),
    Topic.ENERGY_OWED: _unless_any(
        lambda position: bool(position.entry and position.entry.is_breach)
    ),
    Topic.DEFAULT_DATA: _default_data,
    Topic.AUTOMATIC_OFFER: _automatic_offers,
    Topic.APPROVAL: _applications,
}
_PASS_WITH_THEIR_DAY = _FINDERS.keys() - {Topic.AUTOMATIC_OFFER, Topic.APPROVAL}
