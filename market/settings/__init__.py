"""`common` holds what never varies; `stored` adds a home and a database; `offline` has neither."""
