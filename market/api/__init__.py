"""The GraphQL API. schema.graphql is its committed form."""

# First of all: Strawberry would register an enum that it met earlier with no description.
from market.api import enums  # noqa: F401
