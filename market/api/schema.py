"""The schema, put together from its parts."""

import strawberry
from strawberry.schema.config import StrawberryConfig

from market.api import (
    accounts,
    approvals,
    books,
    events,
    feeds,
    market,
    offers,
    pasting,
    portfolios,
    positions,
    real_time,
    registry,
    submissions,
)
from market.api.admission import EXTENSIONS
from market.api.declaring import output
from market.api.ireland import calculations, dispatch, instructions, offer_data, units
from market.api.mutations import remember_results
from market.api.scalars import SCALARS


@output
class Query(
    market.MarketQueries,
    registry.RegistryQueries,
    offers.OfferQueries,
    pasting.PastingQueries,
    portfolios.PortfolioQueries,
    real_time.RealTimeQueries,
    submissions.SubmissionQueries,
    books.BookQueries,
    positions.PositionQueries,
    approvals.ApprovalQueries,
    feeds.FeedQueries,
    units.UnitQueries,
    offer_data.OfferDataQueries,
    instructions.InstructionQueries,
    calculations.CalculationQueries,
    accounts.AccountQueries,
    events.EventQueries,
):
    """Every field needs a login or a token, and shows only what is yours."""


@output
class Mutation(
    offers.OfferMutations,
    portfolios.PortfolioMutations,
    real_time.RealTimeMutations,
    offer_data.OfferDataMutations,
    books.BookMutations,
    approvals.ApprovalMutations,
    feeds.FeedMutations,
    dispatch.DispatchMutations,
    market.MarketMutations,
    accounts.AccountMutations,
):
    """Each is all or nothing, and durable once answered."""


class Schema(strawberry.Schema):
    def process_errors(self, *_: object, **__: object) -> None:
        """Strawberry would log them, and with them the prices that they quote."""


remember_results(Mutation)
schema = Schema(
    Query,
    Mutation,
    events.Subscription,
    extensions=EXTENSIONS,
    config=StrawberryConfig(scalar_map=SCALARS),
)
