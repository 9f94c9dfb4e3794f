"""Workbooks. calamine gives their values; each format's inspector sees what it hides."""
