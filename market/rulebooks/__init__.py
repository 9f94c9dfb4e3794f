"""The law as plain Python: no Django, no database, no clock."""
