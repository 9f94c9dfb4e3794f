"""Measurements through real servers. docs/performance.md has the figures."""
