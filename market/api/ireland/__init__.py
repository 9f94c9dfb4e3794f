"""The Irish part of the schema."""
