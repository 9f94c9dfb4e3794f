"""Submissions and verdicts, for both markets."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

import strawberry
from strawberry import ID

from market import models
from market.api import filters
from market.api.context import Context, Info
from market.api.declaring import column, described, field, output, row_id
from market.api.paging import Connection, Page, by_filter, newest_first
from market.api.values import CurveRange, Document, File, Ground, PriceCurve
from market.formats import files
from market.formats.receipts import write_receipt
from market.models import Channel, Kind
from market.models.packed import load_deferred
from market.models.submissions import GREEK_KINDS, UPDATE_KINDS
from market.plumbing import signing
from market.rulebooks.greece.availability import Declaration
from market.rulebooks.greece.curves import BalancingProcess, Basis, Curve, Offer
from market.rulebooks.greece.moving import moved_curves
from market.rulebooks.greece.repair import Repair
from market.rulebooks.grounds import Ground as RuleGround
from market.rulebooks.grounds import Status
from market.rulebooks.ireland.offer_data import OfferData
from market.rulebooks.numbers import Limits
from market.services.greece.notices import misfits_of
from market.services.offers import aftermaths, conflicts, documents, submitting, verdicts
from market.services.offers.standing import standing_for

Row = models.Submission


@output
class SentOffer:
    """A Greek offer as its sender typed it."""

    basis: Basis = described("How its downward energy quantities are given.")
    curves: list[CurveRange] = described("Its curves, in that basis.")
    process: BalancingProcess | None = column("process", "What it updates, if it is an update.")

    @field(list[CurveRange])
    def levels(root: Offer, info: Info, on_day: date | None = None) -> list[Curve]:
        """Its curves in levels. With `onDay`, moved by the clock onto that day's periods."""
        if on_day is None or on_day == root.day:
            return root.level_curves()
        day = info.context.parameters.day
        return moved_curves(root.level_curves(), day(root.day), day(on_day))


@output
class UnavailableRange:
    """What a mode lacks of its capacity, in a range of periods."""

    from_period: int = described("The first period.")
    to_period: int = described("The last period.")
    unavailable_mw: Decimal = described("The MW that are not available.")


@output
class SentDeclaration:
    """A non-availability declaration. One that came late has the warning DECLARED_LATE."""

    reason: str = described("The technical reason.")
    ranges: list[UnavailableRange] = described("Its figures; 0 MW revokes an earlier one.")


@output
class SentOfferData:
    """Irish offer data as its sender typed it, in the unit's currency."""

    inc: PriceCurve = described("The prices for more output.")
    dec: PriceCurve = described("The prices for less output.")
    from_period: int | None = column("from_period", "The first period of simple data.")
    to_period: int | None = column("to_period", "The last period of simple data.")
    no_load_cost: Decimal | None = column("no_load_cost", "The cost of an hour at no load.")
    hot_start_cost: Decimal | None = column("hot_start_cost", "The cost of a hot start.")
    warm_start_cost: Decimal | None = column("warm_start_cost", "The cost of a warm start.")
    cold_start_cost: Decimal | None = column("cold_start_cost", "The cost of a cold start.")
    shutdown_cost: Decimal | None = column("shutdown_cost", "A demand-side unit's shutdown cost.")
    cost_reflective: bool | None = column("cost_reflective", "The sender's declaration.")


@output
class PriceRange:
    """The ends of an offer's prices, in euro."""

    minimum: Decimal = described("The lowest.")
    maximum: Decimal = described("The highest.")


@output
class Suggestion:
    """The closest valid offer that mechanical changes reach. It is never submitted by itself."""

    changes: list[Ground] = described("What would change.")
    offer: SentOffer = described("The offer with those changes, in levels.")


@output
class Verdict:
    """What submitting would answer."""

    status: Status = described("The verdict.")
    grounds: list[Ground] = described("Every ground for rejection.")
    warnings: list[Ground] = described("What is valid, but looks like a slip.")
    entity: str = described("The entity or unit, as registered if it is yours.")
    mode: str = described("The mode; empty if it has no name.")
    day: date = described("The day that was read.")
    kind: Kind = described("What is offered.")

    @field(SentOffer | None)
    def offer(root: verdicts.Verdict) -> Offer | None:
        """The Greek offer that was understood."""
        return root.proposal if isinstance(root.proposal, Offer) else None

    @field(SentOfferData | None)
    def offer_data(root: verdicts.Verdict) -> OfferData | None:
        """The Irish data that was understood."""
        return root.proposal if isinstance(root.proposal, OfferData) else None

    @field(SentDeclaration | None)
    def declaration(root: verdicts.Verdict) -> Declaration | None:
        """The declaration that was understood."""
        return root.proposal if isinstance(root.proposal, Declaration) else None

    @field(Suggestion | None)
    def suggestion(root: verdicts.Verdict) -> Repair | None:
        """A repair of a rejected Greek offer, if one needs no new price."""
        return root.repair()

    @field(Annotated["Submission", strawberry.lazy(__name__)] | None)
    def replaces(root: verdicts.Verdict, info: Info) -> Row | None:
        """The latest validated submission that it would replace, whole or in some periods."""
        return info.context.load(root, _displaced)


@output
class Aftermath:
    """Where a rejected submission leaves its sender now."""

    state: aftermaths.Mending = described("Whether anything is left to do.")
    until: datetime | None = described("The next gate that concerns it, while one is open.")
    outlook: str = described("In words, what will count if nobody acts, or what did.")


@output
class Submission:
    """One attempt, kept for good."""

    id: ID = row_id()
    received_at: datetime = described("When the server had all of it.")
    status: Status = described("The verdict.")
    grounds: list[Ground] = described("Every ground for rejection.")
    warnings: list[Ground] = described("What is valid, but looks like a slip.")
    participant: str | None = column("participant_id", "Whose it is, where that is known.")
    entity: str = described("The entity or unit.")
    mode: str = described("The mode; empty if it has no name.")
    day: date = described("Its day; for Irish default data, the first.")
    kind: Kind = described("What it offers.")
    channel: Channel = described("How it came.")
    submitted_by: str = column("sender", "The name of its sender.")
    on_behalf: bool = described("Whether the operator sent it for the participant.")
    digest: str = described("The SHA-256 of what was sent and a salt, as in the receipt.")

    @field(SentOffer | None)
    def offer(root: Row, info: Info) -> Offer | None:
        """What was sent, for a Greek offer or update."""
        sent = info.context.load(root, _whole).proposal
        return sent if isinstance(sent, Offer) else None

    @field(SentOfferData | None)
    def offer_data(root: Row, info: Info) -> OfferData | None:
        """What was sent, for Irish data."""
        sent = info.context.load(root, _whole).proposal
        return sent if isinstance(sent, OfferData) else None

    @field(SentDeclaration | None)
    def declaration(root: Row, info: Info) -> Declaration | None:
        """What was sent, for a non-availability declaration."""
        sent = info.context.load(root, _whole).proposal
        return sent if isinstance(sent, Declaration) else None

    @field(PriceRange | None)
    def price_range(root: Row, info: Info) -> Limits | None:
        """The lowest and the highest price of a validated Greek offer or update with curves."""
        if not root.coverage:
            return None
        prices = [p for _, curve in info.context.load(root, _whole).rough_prices() for p in curve]
        # A validated price has at most 12 digits, which a float holds exactly.
        return Limits(*(Decimal(f"{price:.2f}") for price in (min(prices), max(prices))))

    @field(Document | None)
    def document(root: Row, info: Info) -> models.Document | None:
        """The file that it was read from."""
        return info.context.load(root, _documents)

    @field(File)
    def receipt(root: Row, info: Info) -> files.File:
        """Signed proof of who sent what, when, and the verdict; `verify_receipt` checks it."""
        receipt = signing.whole_receipt(info.context.load(root, _whole))
        return files.File(f"receipt-{root.uid}.json", write_receipt(receipt))

    @field(Annotated["Submission", strawberry.lazy(__name__)] | None)
    def standing(root: Row, info: Info) -> Row | None:
        """The one that counts for the same mode, kind and day.

        For simple data, updates and declarations, it goes by their periods. It may be this one.
        Null if there is none, or if the offer has lapsed.
        """
        return info.context.load(root, _standing)

    @field(Aftermath | None)
    def aftermath(root: Row, info: Info) -> aftermaths.Aftermath | None:
        """Null if it was validated."""
        return info.context.load(root, _aftermaths)

    @field(Suggestion | None)
    def suggestion(root: Row, info: Info) -> Repair | None:
        """A repair of a rejected Greek offer that would be validated now."""
        verdict = info.context.load(root, _verdicts_now)
        return verdict.repair() if verdict else None

    @field(list[Ground])
    def misfits(root: Row, info: Info) -> list[RuleGround]:
        """For a validated Greek offer, what no longer fits the registry, or did not at the seal."""
        return info.context.load(root, _misfits)


@output
class SubmissionQueries:
    @field(Submission | None)
    def submission(root: None, info: Info, id: ID) -> Row | None:
        """One of your submissions."""
        row: Row | None = Row.objects.visible_to(info.context.actor).with_uid(id).brief().first()
        return row

    @field(Connection[Submission])
    def submissions(
        root: None,
        info: Info,
        filter: filters.SubmissionFilter | None = None,
        first: int | None = None,
        after: str | None = None,
    ) -> Page:
        """Your submissions, newest first. Filter by status for the rejections."""
        rows = Row.objects.visible_to(info.context.actor).brief()
        narrowed = by_filter(filters.Submissions, filter)
        return newest_first(info.context, rows, "received_at", first, after, narrowed)

    @field(File)
    def document(root: None, info: Info, id: ID) -> files.File:
        """The content of an uploaded file."""
        return documents.fetch(info.context.actor, id)


def submissions_by_key(context: Context, keys: Iterable[int | None]) -> list[Row | None]:
    """Whatever the keys, only the actor's own come back."""
    keys = list(keys)
    found = Row.objects.brief().filter(pk__in=set(filter(None, keys)))
    rows = {row.pk: row for row in found if context.actor.sees(row.participant_id)}
    context.together(rows.values())
    return [rows.get(key) for key in keys]


def _whole(context: Context, rows: Sequence[Row]) -> Sequence[Row]:
    load_deferred(rows, "proposal_json")
    context.parameters.expect(row.day for row in rows)
    return rows


def _documents(context: Context, rows: Sequence[Row]) -> list[models.Document | None]:
    found = models.Document.objects.in_bulk({row.document_id for row in rows if row.document_id})
    context.together(found.values())
    return [found.get(row.document_id) for row in rows]


def _standing(context: Context, rows: Sequence[Row]) -> list[Row | None]:
    return submissions_by_key(context, standing_for(rows, context.now))


def _displaced(context: Context, rows: Sequence[verdicts.Verdict]) -> list[Row | None]:
    return submissions_by_key(
        context, (row.pk if row else None for row in conflicts.displaced(rows))
    )


def _aftermaths(context: Context, rows: Sequence[Row]) -> list[aftermaths.Aftermath | None]:
    found = aftermaths.of(rows, actor=context.actor, now=context.moment)
    return [found.get(row) for row in rows]


def _verdicts_now(context: Context, rows: Sequence[Row]) -> list[verdicts.Verdict | None]:
    kinds = *GREEK_KINDS, *UPDATE_KINDS.values()
    rejected = [row for row in rows if row.status == Status.REJECTED and row.kind in kinds]
    sent = [row.proposal for row in _whole(context, rejected)]
    found = dict(
        zip(rejected, submitting.check(sent, actor=context.actor, at=context.now), strict=True)
    )
    return [found.get(row) for row in rows]


def _misfits(context: Context, rows: Sequence[Row]) -> list[list[RuleGround]]:
    validated = [row for row in rows if row.status == Status.VALIDATED and row.kind in GREEK_KINDS]
    found = misfits_of(validated)
    return [found.get(row, []) for row in rows]
