"""The GraphQL API. schema.graphql is its committed form."""
