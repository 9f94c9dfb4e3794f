"""Bytes to rulebook values and back. Nothing here knows of Django."""
