"""The Greek market's use cases."""
