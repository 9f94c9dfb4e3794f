"""What counts for a day: effective offers, automatic offers and breaches."""

from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from django.db.models import QuerySet
from strawberry import ID

from market import models
from market.api import filters
from market.api.context import Context, Info
from market.api.declaring import column, described, field, output
from market.api.paging import Connection, Page, by_filter, newest_first
from market.api.submissions import Submission, submissions_by_key
from market.api.values import CurveRange, Ground
from market.models import BookEntry
from market.models.books import BookEntryQuerySet
from market.models.packed import load_deferred
from market.rulebooks import grounds
from market.rulebooks.codes import code_key
from market.rulebooks.greece.curves import Curve as RuleCurve
from market.rulebooks.greece.curves import Origin, Product, by_slot, in_ranges
from market.rulebooks.greece.feeds import FedCurve, Selection
from market.rulebooks.greece.moving import moved_curves
from market.rulebooks.grounds import Direction
from market.services.greece import positions, reviews
from market.services.greece.registry import load_entities
from market.services.greece.sealing import why_automatic


@output
class Curve:
    """The steps of one period and direction."""

    period: int = described("The period, counted from 1.")
    starts_at: datetime = described("When it starts.")
    direction: Direction = described("The direction.")
    origin: Origin = described("Where the curve came from.")
    quantities: list[Decimal] = described("Levels in MW.")
    prices: list[Decimal] = described("The price of each step, in euro.")
    indivisible: list[Decimal] = described("The indivisible MW of each step; empty if none.")
    available_mw: Decimal | None = described(
        "In a feed: the mode's capacity, less what is declared unavailable. Otherwise null."
    )


@output
class Coverage:
    """A run of periods whose curves have one origin."""

    direction: Direction = described("The direction.")
    from_period: int = described("The first period.")
    to_period: int = described("The last period.")
    origin: Origin = described("Where the curves came from.")


@output
class Review:
    """A user's mark on an automatic offer."""

    reviewed_by: str = described("The user's name.")
    reviewed_at: datetime = described("When it was made.")


@output
class EffectiveOffer:
    """What counts for one mode, product and day; before the seal, what would count."""

    sealed: bool = column("is_sealed", "Whether it is in a sealed book, and final.")
    participant: str = column("participant_id", "Whose it is.")
    entity: str = described("The entity.")
    mode: str = described("The mode; empty if it has no name.")
    day: date = column("book_id", "The Dispatch Day.")
    product: Product = described("What is offered.")
    automatic: bool = column("is_automatic", "Whether the gate makes any of its curves.")
    coverage: list[Coverage] = described("Which periods have a curve, and from where.")
    breaches: list[Ground] = described("Where a curve is due and none can be made.")

    @field()
    def id(root: BookEntry) -> ID | None:
        """Its identifier, once it is sealed."""
        return ID(str(root.uid)) if root.is_sealed else None

    @field(list[Curve])
    def curves(root: BookEntry, info: Info) -> list[FedCurve]:
        """One for each period and direction."""
        shown, day = _shown(root, info.context), info.context.parameters.day(root.book_id)
        return Selection(day=day, periods=day.periods, minutes=day.period_minutes).of(shown)

    @field(list[CurveRange])
    def ranges(root: BookEntry, info: Info, on_day: date | None = None) -> list[RuleCurve]:
        """The same, with equal neighbours joined. With `onDay`, as a start for that day's offer."""
        shown, day = _shown(root, info.context), info.context.parameters.day
        if on_day:
            return moved_curves(shown, day(root.book_id), day(on_day))
        return in_ranges(by_slot(shown))

    @field()
    def prices_withheld(root: BookEntry, info: Info) -> bool:
        """Whether its curves are hidden because they copy the prices of a former owner."""
        return not root.shows_prices_to(info.context.actor)

    @field()
    def reason(root: BookEntry) -> str | None:
        """Why an automatic offer is made."""
        return why_automatic(root) if root.is_automatic else None

    @field(list[Ground])
    def adjustments(root: BookEntry, info: Info) -> Sequence[grounds.Ground]:
        """Every difference from `copiedFrom`, oldest first, through all the copies between."""
        entry = info.context.load(root, _whole)
        return entry.adjustments if entry.shows_prices_to(info.context.actor) else []

    @field(Submission | None)
    def submission(root: BookEntry, info: Info) -> models.Submission | None:
        """The validated submission that counts."""
        return info.context.load(root, _submissions)

    @field(Submission | None)
    def copied_from(root: BookEntry, info: Info) -> models.Submission | None:
        """The submission whose prices are copied, perhaps through other automatic offers."""
        return info.context.load(root, _sources)

    @field(Review | None)
    def review(root: BookEntry) -> models.Review | None:
        """Who has reviewed it."""
        return getattr(root, "review", None) if root.is_sealed else None


@output
class BookQueries:
    @field(EffectiveOffer | None)
    def effective_offer(
        root: None,
        info: Info,
        entity: str,
        day: date,
        mode: str | None = None,
        product: Product = Product.ENERGY,
        as_of: datetime | None = None,
    ) -> BookEntry | None:
        """The sealed offer; before the deadline, what would count if the gate closed now.

        With `asOf`, the answer from the submissions and the registry of that instant. Null if no
        curve counts.
        """
        context, actor = info.context, info.context.actor
        entities = list(load_entities([entity]).values())
        entries = positions.effective_entries(
            entities, day, actor=actor, now=context.moment, as_of=as_of
        )
        wanted = code_key(mode or ""), product
        return next(
            (e for e in entries if (code_key(e.mode), e.product) == wanted and e.coverage), None
        )

    @field(EffectiveOffer | None)
    def sealed_offer(root: None, info: Info, id: ID) -> BookEntry | None:
        """One of your offers in a sealed book."""
        entry: BookEntry | None = _sealed(info.context).with_uid(id).first()
        return entry

    @field(Connection[EffectiveOffer])
    def automatic_offers(
        root: None,
        info: Info,
        filter: filters.SealedOfferFilter | None = None,
        first: int | None = None,
        after: str | None = None,
    ) -> Page:
        """The offers that the gate made for you, latest day first."""
        return _page(
            info.context, _sealed(info.context).filter(is_automatic=True), filter, first, after
        )

    @field(Connection[EffectiveOffer])
    def breaches(
        root: None,
        info: Info,
        filter: filters.SealedOfferFilter | None = None,
        first: int | None = None,
        after: str | None = None,
    ) -> Page:
        """The offers that were due and could not be made, latest day first."""
        return _page(
            info.context, _sealed(info.context).filter(is_breach=True), filter, first, after
        )


@output
class BookMutations:
    @field(EffectiveOffer)
    def review_automatic_offer(root: None, info: Info, id: ID) -> BookEntry:
        """Mark an automatic offer as reviewed."""
        return reviews.review(id, actor=info.context.actor, now=info.context.now)


def _sealed(context: Context) -> BookEntryQuerySet:
    return BookEntry.objects.visible_to(context.after_sealing()).brief()


def _page(
    context: Context, rows: QuerySet[BookEntry], given: object, first: int | None, after: str | None
) -> Page:
    return newest_first(
        context, rows, "book_id", first, after, by_filter(filters.SealedOffers, given)
    )


def _shown(entry: BookEntry, context: Context) -> list[RuleCurve]:
    entry = context.load(entry, _whole)
    return list(entry.curves) if entry.shows_prices_to(context.actor) else []


def _whole(context: Context, entries: Sequence[BookEntry]) -> Sequence[BookEntry]:
    """Sealed entries come without their curves, and a position's forecast as an outline."""
    load_deferred(entries, "curves_json")
    context.parameters.expect(entry.book_id for entry in entries)
    outlined = [e for e in entries if not e.is_sealed and not all(c.prices for c in e.curves)]
    if not outlined:
        return entries
    entities = list(load_entities(entry.entity for entry in outlined).values())
    drafts = positions.effective_entries(
        entities, outlined[0].book_id, actor=context.actor, now=context.moment
    )
    load_deferred(drafts, "curves_json")
    by_key = {entry.key: entry for entry in drafts}
    return [by_key.get(entry.key, entry) for entry in entries]


def _submissions(context: Context, entries: Sequence[BookEntry]) -> list[models.Submission | None]:
    return submissions_by_key(context, (entry.submission_id for entry in entries))


def _sources(context: Context, entries: Sequence[BookEntry]) -> list[models.Submission | None]:
    return submissions_by_key(context, (entry.source_id for entry in entries))
