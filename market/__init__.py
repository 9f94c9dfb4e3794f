"""Offerbook's server. docs/architecture.md is the map."""
