"""The sealed book, for the operator's scheduling and balancing programs."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

from strawberry import ID

from market import models
from market.api.books import Curve
from market.api.context import Context, Info
from market.api.declaring import column, described, field, output, row_id
from market.api.enums import TableFormat
from market.api.paging import Connection, Page, as_listed, newest_first
from market.api.values import File
from market.formats import files
from market.rulebooks.greece.curves import BalancingProcess, Product
from market.rulebooks.greece.feeds import FedCurve, RunKind
from market.services.greece import feeds
from market.services.greece.real_time import mode_key


class _Fed(NamedTuple):
    participant: str
    entity: str
    mode: str
    product: Product
    subject: feeds.Subject
    feed: feeds.Feed


@output
class FedOffer:
    """One offer, cut to a feed's periods."""

    participant: str = described("Whose it is.")
    entity: str = described("The entity.")
    mode: str = described("The mode; empty if it has no name.")
    product: Product = described("What is offered.")

    @field(list[Curve])
    def curves(root: _Fed, info: Info) -> list[FedCurve]:
        """One for each of the feed's periods, and each direction."""
        return info.context.load(root, _curves)


@output
class Feed:
    """Offers from a sealed book; for a balancing process, with their updates."""

    closed_periods: int | None = described(
        "For a balancing process: the curves of the periods up to this one are final."
    )

    @field()
    def book_digest(root: feeds.Feed) -> str:
        """The SHA-256 of the book."""
        return root.book.digest

    @field()
    def period_minutes(root: feeds.Feed) -> int:
        """The length of the feed's periods, which are numbered from the start of the day."""
        return root.selection.minutes

    @field(Connection[FedOffer])
    def offers(
        root: feeds.Feed, info: Info, first: int | None = None, after: str | None = None
    ) -> Page:
        """The offers."""
        rows = [
            (subject.id.hex, _Fed(*mode_key(subject.registration), subject.product, subject, root))
            for subject in sorted(root.subjects, key=lambda subject: -(subject.layers.entry or 0))
        ]
        return as_listed(info.context, rows, first, after)

    @field(File)
    def file(root: feeds.Feed, format: TableFormat = TableFormat.CSV) -> files.File:
        """All the offers as one table, with a row for each step."""
        return root.file(f"feed-{root.book.day}.{format.lower()}")


@output
class SchedulingRun:
    """A run of the Integrated Scheduling Process."""

    id: ID = row_id()
    day: date = column("book_id", "The Dispatch Day.")
    kind: RunKind = described("Which run it is.")
    from_period: int = described("Its first period.")
    to_period: int = described("Its last period.")
    book_digest: str = described("The SHA-256 of the book that it was given.")
    started_at: datetime = described("When it was recorded.")
    started_by: str = described("Who asked for it.")

    @field(Feed)
    def feed(root: models.SchedulingRun, info: Info) -> feeds.Feed:
        """The sealed offers for its periods, and what was available when it started."""
        return feeds.run_feed(root, info.context.parameters)


@output
class FeedQueries:
    @field(Connection[SchedulingRun])
    def scheduling_runs(
        root: None, info: Info, day: date, first: int | None = None, after: str | None = None
    ) -> Page:
        """For the operator: a day's runs, latest first."""
        info.context.actor.must_be_operator()
        rows = models.SchedulingRun.objects.filter(book=day).select_related("book")
        return newest_first(info.context, rows, "started_at", first, after)

    @field(Feed)
    def balancing_feed(
        root: None, info: Info, day: date, process: BalancingProcess, period: int | None = None
    ) -> feeds.Feed:
        """For the operator: a sealed day's energy offers for each 15 minutes, or for one."""
        actor, now = info.context.actor, info.context.moment
        return feeds.balancing_feed(day, process, actor=actor, now=now, period=period)


@output
class FeedMutations:
    @field(SchedulingRun)
    def start_scheduling_run(
        root: None,
        info: Info,
        day: date,
        kind: RunKind,
        from_period: int | None = None,
        to_period: int | None = None,
    ) -> models.SchedulingRun:
        """For the operator: record a run on a sealed day. Only an ad-hoc run takes periods."""
        actor, now = info.context.actor, info.context.moment
        return feeds.start_run(day, kind, actor=actor, now=now, first=from_period, last=to_period)


def _curves(context: Context, rows: Sequence[_Fed]) -> list[list[FedCurve]]:
    feed = rows[0].feed
    offers = feed.offers([row.subject for row in rows])
    return [feed.selection.of(offer.curves, offer.available_mw) for offer in offers]
