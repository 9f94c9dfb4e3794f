"""The schema, put together from its parts."""

import strawberry
from graphql import GraphQLSchema
from strawberry.schema.config import StrawberryConfig

from market.api import (
    accounts,
    approvals,
    books,
    feeds,
    market,
    offers,
    positions,
    real_time,
    registry,
    submissions,
)
from market.api.declaring import output
from market.api.ireland import calculations, dispatch, instructions, offer_data, units
from market.api.scalars import SCALARS
from market.api.variables import build_inputs_while_coercing


@output
class Query(
    market.MarketQueries,
    registry.RegistryQueries,
    offers.OfferQueries,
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
):
    """Every field needs a login or a token, and shows only what is yours."""


@output
class Mutation(
    offers.OfferMutations,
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


schema = strawberry.Schema(Query, Mutation, config=StrawberryConfig(scalar_map=SCALARS))
executable: GraphQLSchema = schema._schema
build_inputs_while_coercing(schema)
