"""The day board: where each offer stands, and who still owes what."""

from collections.abc import Sequence
from datetime import date

from market.api import filters
from market.api.books import EffectiveOffer
from market.api.context import Context, Info
from market.api.declaring import column, described, field, output
from market.api.paging import Connection, Page, filtered, in_order
from market.api.real_time import BalancingOffer
from market.api.registry import Registration
from market.api.submissions import Submission, UnavailableRange
from market.rulebooks.greece.availability import Outage
from market.rulebooks.greece.curves import Product
from market.services.greece import positions
from market.services.greece.balancing_offers import BalancingOffer as Counting
from market.services.greece.balancing_offers import balancing_offers
from market.services.greece.days import DayRegistry
from market.services.greece.positions import State
from market.services.greece.real_time import declared, mode_key


@output
class Position:
    """Where one mode's offer of one product stands on a day."""

    registration: Registration = described("The mode, as registered on that day.")
    product: Product = described("What is offered.")
    state: State = described("Its state.")
    owing: bool = described("Whether curves that are due have not been submitted.")
    outlook: str = described("In words, what the gate will do if nobody acts, or what it did.")
    effective_offer: EffectiveOffer | None = column("entry", "What counts, or would.")
    last_attempt: Submission | None = described("The latest submission, whatever its verdict.")

    @field(list[BalancingOffer])
    def balancing_offers(root: positions.Position, info: Info) -> list[Counting]:
        """For energy on a sealed day: what each process that the mode serves gets of it."""
        return info.context.load(root, _balancing_offers)

    @field(list[UnavailableRange])
    def unavailable(root: positions.Position, info: Info) -> list[Outage]:
        """What counts of the mode's declarations."""
        return info.context.load(root, _outages)


@output
class PositionQueries:
    @field(Connection[Position])
    def positions(
        root: None,
        info: Info,
        day: date,
        filter: filters.PositionFilter | None = None,
        first: int | None = None,
        after: str | None = None,
    ) -> Page:
        """Each of your modes and products on a day. Filter by `owing` for who still owes what."""
        context, actor = info.context, info.context.actor
        entities = filtered(context.parameters.entities(actor, day), filters.Entities, filter)
        found = [
            position
            for position in positions.positions(
                entities.values_list("code", flat=True), day, actor=actor, now=context.moment
            )
            if not filter
            or (filter.owing in (None, position.owing) and filter.state in (None, position.state))
        ]
        context.together(position.entry for position in found if position.entry)
        context.together(position.last_attempt for position in found if position.last_attempt)
        return in_order(context, found, _position_key, first, after)


def _position_key(position: positions.Position) -> str:
    registration = position.registration
    return f"{registration.entity}\n{registration.mode}\n{list(Product).index(position.product)}"


def _balancing_offers(context: Context, rows: Sequence[positions.Position]) -> list[list[Counting]]:
    # The context's registry may have looked at the day before this request sealed it.
    sealed = DayRegistry().sealed(rows[0].day)
    if sealed is None:
        return [[] for _ in rows]
    found = balancing_offers(rows, sealed.day, actor=context.actor, now=context.moment)
    context.together(offer for offers in found for offer in offers)
    return found


def _outages(context: Context, rows: Sequence[positions.Position]) -> list[list[Outage]]:
    found = declared(rows[0].day, {row.registration.entity for row in rows})
    return [found.get(mode_key(row.registration), []) for row in rows]
