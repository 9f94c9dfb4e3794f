"""Spreadsheets and delimited text, as people really save them."""
