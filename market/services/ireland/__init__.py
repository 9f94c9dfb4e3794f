"""The Irish market's use cases."""
