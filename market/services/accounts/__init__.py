"""Manage a participant's users, and their tokens."""
